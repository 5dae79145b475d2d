"""How soon and how late each order can be reached, in the plans that a model has to hold."""

import math
from typing import Any, NamedTuple

import numpy as np

from mfisp.engine.problem import Legs, Problem
from mfisp.engine.timing import make

# Room on sums of costs and times, so that rounding cannot cut off a plan that meets one of them.
ROOM = 1e-4
# The same for the instance's own limits: far less than their tolerance, and far more than a float's error.
_ROUNDING = 1e-13


def past_rounding(limit: Any) -> Any:
    return limit + _ROUNDING * abs(limit)


class ProductionLine(NamedTuple):
    factory: int
    opens: float


def usable_lines(problem: Problem) -> list[ProductionLine]:
    """Factory by factory. No plan needs more lines than there are orders, so the last to open are dropped."""
    return [
        ProductionLine(factory, opens)
        for factory, openings in enumerate(problem.opens)
        for opens in openings[: problem.n_orders].tolist()
    ]


class Reach:
    """`spare` is the money that a plan may spend on lateness. An order is reached when unloading begins."""

    def __init__(self, problem: Problem, spare: float) -> None:
        self._problem, self._hours = problem, problem.hours
        self.factory_of: list[int] = problem.groups["factory"].tolist()
        self._pace: list[float] = problem.groups["pace"].tolist()
        self._turnaround: list[float] = problem.groups["turnaround"].tolist()
        self.shift_start: list[float] = problem.groups["shift_start"].tolist()
        self.shift_end: list[float] = past_rounding(problem.groups["shift_end"]).tolist()
        self._shortest = {pace: _shortest_times(problem, pace) for pace in set(self._pace)}
        self._earliest: dict[tuple[int, int], float] = {}
        self.deadline = [
            past_rounding(min(latest, due + spare / penalty if due < math.inf else due))
            for latest, due, penalty in zip(problem.latest, problem.due, problem.penalty, strict=True)
        ]

    def outward(self, order: int, group: int) -> float:
        return self._pace[group] * self._hours.outward[self.factory_of[group], order]

    def homeward(self, order: int, group: int) -> float:
        """From reaching the order to being back at the factory."""
        driving = self._pace[group] * self._hours.homeward[order, self.factory_of[group]]
        return self._problem.service[order] + driving

    def leg_hours(self, i: int, j: int, group: int) -> float:
        """From reaching i to the arrival at j, on one trip."""
        return self._problem.service[i] + self._pace[group] * self._hours.between[i, j]

    def link_hours(self, i: int, j: int, group: int) -> float:
        """From reaching i to the arrival at j, by way of the factory and without waiting there."""
        return self.homeward(i, group) + self._turnaround[group] + self.outward(j, group)

    def shortest_ride(self, order: int, group: int) -> float:
        return self._shortest[self._pace[group]].outward[self.factory_of[group], order]

    def done(self, line: ProductionLine, hours: float) -> float:
        """When a line has done so many hours of work, if it never stands idle."""
        return make(self._problem.pauses[line.factory], line.opens, hours)

    def earliest_departure(self, order: int, group: int) -> float:
        problem, factory = self._problem, self.factory_of[group]
        if problem.from_stock[factory, order]:
            ready = problem.release[factory, order]
        else:
            ready = self.done(
                ProductionLine(factory, problem.opens[factory][0]), problem.processing[factory, order]
            )
        return max(ready, self.shift_start[group])

    def earliest(self, order: int, group: int) -> float:
        if (order, group) not in self._earliest:
            arrival = self.earliest_departure(order, group) + self.shortest_ride(order, group)
            self._earliest[order, group] = max(arrival, self._problem.earliest[order])
        return self._earliest[order, group]

    def deadline_for(self, order: int, group: int) -> float:
        """The order's deadline, or sooner if the vehicle could then not be back within its shift."""
        way_home = self._shortest[self._pace[group]].homeward[order, self.factory_of[group]]
        if way_home == math.inf:
            return -math.inf
        return min(self.deadline[order], self.shift_end[group] - self._problem.service[order] - way_home)

    def is_in_time(self, moment: float, order: int, group: int) -> bool:
        return moment < math.inf and moment <= self.deadline_for(order, group)


def _shortest_times(problem: Problem, pace: float) -> Legs:
    """By way of any orders, since a detour can be quicker than the direct road."""
    hours = pace * problem.travel
    for via, service in enumerate(problem.service, problem.n_factories):
        hours = np.minimum(hours, hours[:, via, None] + service + hours[via])
    return Legs.of(hours, problem.n_factories)
