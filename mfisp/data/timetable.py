"""What the checker finds out about a plan: its violations, or else its times, loads and costs."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class CostParts:
    """The four terms of equation 21, in money."""

    energy: float = 0.0
    fuel: float = 0.0
    vehicles: float = 0.0
    lateness: float = 0.0

    @property
    def total(self) -> float:
        return self.energy + self.fuel + self.vehicles + self.lateness

    @classmethod
    def sum(cls, parts: Iterable["CostParts"]) -> "CostParts":
        rows = [(part.energy, part.fuel, part.vehicles, part.lateness) for part in parts]
        return cls(*map(sum, zip(*rows, strict=True)))


@dataclass(frozen=True)
class Violation:
    """A broken rule. `equation` is the paper's number, where it has one; vehicles and trips count from 1."""

    message: str
    equation: str | None = None
    order: str | None = None
    factory: str | None = None
    vehicle: int | None = None
    trip: int | None = None

    def __str__(self) -> str:
        places = {"order": self.order, "factory": self.factory, "vehicle": self.vehicle, "trip": self.trip}
        place = ", ".join(f"{kind} {name}" for kind, name in places.items() if name is not None)
        return f"{place}: {self.message}" + (f" (equation {self.equation})" if self.equation else "")


@dataclass(frozen=True)
class Job:
    """An order on its factory's machine."""

    order: str
    start: float
    end: float


@dataclass(frozen=True)
class Delivery:
    """`load` is what the vehicle carries on the leg that ends here; `lateness` is in hours."""

    order: str
    arrival: float
    load: float
    lateness: float

    @property
    def is_late(self) -> bool:
        """Late by more than rounding."""
        return self.lateness > 1e-9


@dataclass(frozen=True)
class TimedTrip:
    """`back` is the return to the factory, before the turnaround; `fuel` is in litres.

    `costs` has the energy for the trip's orders and, on a vehicle's first trip, its fixed cost.
    """

    departure: float
    back: float
    load: float
    distance: float
    fuel: float
    deliveries: tuple[Delivery, ...]
    costs: CostParts


@dataclass(frozen=True)
class FactoryTimetable:
    """`vehicles` holds each vehicle's trips, as the plan lists them."""

    id: str
    jobs: tuple[Job, ...]
    vehicles: tuple[tuple[TimedTrip, ...], ...]
    costs: CostParts


@dataclass(frozen=True)
class Check:
    """A plan with violations has no costs and no timetables."""

    violations: tuple[Violation, ...]
    factories: tuple[FactoryTimetable, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def costs(self) -> CostParts | None:
        return CostParts.sum(factory.costs for factory in self.factories) if self.feasible else None

    @property
    def total_cost(self) -> float | None:
        costs = self.costs
        return None if costs is None else costs.total
