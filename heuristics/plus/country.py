"""Whole plans, and how the better parts of two are put together."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.engine.schedule import IDLE, Schedule, left_out

Parts = Mapping[int, tuple[Schedule, float]]  # some factories' schedules, with their costs


class Draft(NamedTuple):
    """Schedules for the factories in play, and the orders that they still have to take."""

    schedules: Mapping[int, Schedule]
    missing: tuple[int, ...] = ()
    fleet_budget: float = np.inf  # the most that the vehicles' fixed costs may be, in the general form


@dataclass(frozen=True)
class Country:
    """A plan: each factory's schedule and its cost."""

    problem: Problem = field(compare=False, repr=False)
    schedules: tuple[Schedule, ...]
    costs: tuple[float, ...]

    @classmethod
    def of(cls, problem: Problem, parts: Parts) -> "Country":
        return cls(problem, *zip(*(parts[factory] for factory in range(len(parts))), strict=True))

    @cached_property
    def left_out(self) -> tuple[int, ...]:
        return tuple(left_out(self.problem, self.schedules))

    @cached_property
    def rank(self) -> tuple[int, float]:
        """Lower is better: first the number of unserved orders, and then the cost."""
        skip_costs = self.problem.skip_cost[list(self.left_out)]
        is_required = np.isinf(skip_costs)
        return int(is_required.sum()), sum(self.costs) + float(skip_costs[~is_required].sum())

    @property
    def cost(self) -> float:
        return self.rank[1]

    def draft(self) -> Draft:
        return Draft(dict(enumerate(self.schedules)), self.left_out)

    def with_parts(self, parts: Parts) -> "Country":
        return Country.of(
            self.problem, {**dict(enumerate(zip(self.schedules, self.costs, strict=True))), **parts}
        )


def blank(problem: Problem, rng: random.Random) -> Draft:
    """No trips yet. Locked orders are placed first, then the required ones, each kind by urgency."""
    is_free = np.ones(problem.n_orders, bool)
    is_free[[order for stops in problem.locks for order in stops]] = False
    chance, urgency = np.array([rng.random() for _ in problem.due]), np.minimum(problem.due, problem.latest)
    in_turn = np.lexsort((chance, urgency, np.isfinite(problem.skip_cost), is_free))
    return Draft(dict.fromkeys(range(problem.n_factories), IDLE), tuple(in_turn.tolist()))


def best_of_both(one: Country, other: Country) -> Country:
    """For each set of factories that trades orders only within itself, the better plan's schedules."""
    maker = {order: factory for factory, schedule in enumerate(one.schedules) for order in schedule.orders}
    circles = [{factory} for factory in range(len(one.schedules))]
    for factory, schedule in enumerate(other.schedules):
        for partner in {maker.get(order, factory) for order in schedule.orders} - circles[factory]:
            joined = circles[factory] | circles[partner]
            for member in joined:
                circles[member] = joined
    saving = np.array([np.zeros(len(circles)), np.subtract(one.costs, other.costs)]).T
    if one.left_out or other.left_out:
        saving += _served_only_by(other, one) - _served_only_by(one, other)
    return one.with_parts(
        {
            factory: (other.schedules[factory], other.costs[factory])
            for factory, circle in enumerate(circles)
            if saving[list(circle)].sum(axis=0).tolist() > [0, 0]
        }
    )


def _served_only_by(one: Country, other: Country) -> np.ndarray:
    """[factory, (required orders, skip costs)] for what `one` delivers from there, and `other` leaves out."""
    worth, missed = np.zeros((len(one.schedules), 2)), set(other.left_out)
    for factory, schedule in enumerate(one.schedules):
        for skip_cost in one.problem.skip_cost[list(missed.intersection(schedule.orders))].tolist():
            worth[factory] += (1, 0) if skip_cost == np.inf else (0, skip_cost)
    return worth
