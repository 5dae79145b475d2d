"""What a solve returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.data.timetable import CostParts, FactoryTimetable

OPTIMALITY_GAP = 1e-6


def relative_gap(cost: float | None, lower_bound: float | None) -> float | None:
    if cost is None or lower_bound is None:
        return None
    return max(0.0, (cost - lower_bound) / cost) if cost > 0 else 0.0


def is_proven(cost: float | None, lower_bound: float | None) -> bool:
    gap = relative_gap(cost, lower_bound)
    return gap is not None and gap <= OPTIMALITY_GAP


class Progress(NamedTuple):
    """The best cost and the best lower bound at one moment of a solve."""

    seconds: float
    cost: float | None
    lower_bound: float | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """A plan that has passed the checker, with what is known about it."""

    instance: Instance
    plan: Plan = field(repr=False)
    factories: tuple[FactoryTimetable, ...] = field(repr=False)
    lower_bound: float | None = None
    bound_source: str | None = None
    method: str | None = None
    seed: int | None = None
    seconds: float | None = None
    iterations: int | None = None
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    history: tuple[Progress, ...] = field(default=(), repr=False)

    @property
    def costs(self) -> CostParts:
        return CostParts.sum(factory.costs for factory in self.factories)

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def gap(self) -> float | None:
        """(cost − lower bound) / cost, or None where no bound is known."""
        return relative_gap(self.cost, self.lower_bound)

    @property
    def status(self) -> str:
        """`optimal` with a proven gap of at most 1e-6, otherwise `feasible`."""
        return "optimal" if is_proven(self.cost, self.lower_bound) else "feasible"

    def __str__(self) -> str:
        bound = "" if self.gap is None else f", lower bound {self.lower_bound:,.2f}, gap {self.gap:.2%}"
        return f"{self.status} plan, cost {self.cost:,.2f}{bound}"
