"""Whole plans, and the ways in which one learns from another."""

import random
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.engine.schedule import Schedule

Parts = Mapping[int, tuple[Schedule, float]]  # some factories' schedules, with their costs


class Country(NamedTuple):
    """A plan: each factory's schedule and its cost."""

    schedules: tuple[Schedule, ...]
    costs: tuple[float, ...]

    @classmethod
    def of(cls, parts: Parts) -> "Country":
        return cls(*zip(*(parts[factory] for factory in range(len(parts))), strict=True))

    def draft(self) -> "Draft":
        return Draft(dict(enumerate(self.schedules)))

    @property
    def cost(self) -> float:
        return sum(self.costs)

    def with_parts(self, parts: Parts) -> "Country":
        merged = [parts.get(factory, own) for factory, own in enumerate(zip(*self, strict=True))]
        return Country(*zip(*merged, strict=True))


class Draft(NamedTuple):
    """Schedules for the factories in play, and the orders that they still have to take."""

    schedules: Mapping[int, Schedule]
    missing: tuple[int, ...] = ()


def blank(problem: Problem, rng: random.Random) -> Draft:
    """No trips yet, and every order to be placed, the most urgent first."""
    by_due_date = np.lexsort((np.array([rng.random() for _ in problem.due]), problem.due))
    return Draft(dict.fromkeys(range(problem.n_factories), Schedule(0, ())), tuple(by_due_date.tolist()))


def orders_of(schedule: Schedule) -> list[int]:
    return [order for trip in schedule.trips for order in trip]


def best_of_both(one: Country, other: Country) -> Country:
    """For each group of factories that shares out the same orders in both plans, the cheaper schedules."""
    maker = {
        order: factory for factory, schedule in enumerate(one.schedules) for order in orders_of(schedule)
    }
    groups = [{factory} for factory in range(len(one.schedules))]
    for factory, schedule in enumerate(other.schedules):
        for partner in {maker[order] for order in orders_of(schedule)} - groups[factory]:
            joined = groups[factory] | groups[partner]
            for member in joined:
                groups[member] = joined
    saving = [own - theirs for own, theirs in zip(one.costs, other.costs, strict=True)]
    return one.with_parts(
        {
            factory: (other.schedules[factory], other.costs[factory])
            for factory, group in enumerate(groups)
            if sum(saving[member] for member in group) > 0
        }
    )


def neighbouring_factories(problem: Problem, rng: random.Random, count: int) -> list[int]:
    """A random factory and, roughly, the nearest to it."""
    centre = rng.randrange(problem.n_factories)
    apart = [km * rng.uniform(1, 1.5) for km in problem.distance[centre, : problem.n_factories].tolist()]
    return sorted(range(problem.n_factories), key=apart.__getitem__)[:count]


def assimilate_factories(problem: Problem, rng: random.Random, colony: Country, elite: Country) -> Draft:
    """The colony, with the elite's whole schedules at a few neighbouring factories."""
    count = rng.randint(1, max(1, min(problem.n_factories - 1, round(0.7 * problem.n_factories))))
    adopted = {factory: elite.schedules[factory] for factory in neighbouring_factories(problem, rng, count)}
    taken = {order for schedule in adopted.values() for order in orders_of(schedule)}
    schedules = {
        factory: adopted.get(factory) or Schedule(own.fleet, tuple(filter(None, _without(own, taken))))
        for factory, own in enumerate(colony.schedules)
    }
    return _with_missing(problem, rng, schedules)


def assimilate_trips(problem: Problem, rng: random.Random, colony: Country, elite: Country) -> Draft:
    """The colony, with the elite's trips around one order, each at its relative place in the sequence."""
    n = problem.n_orders
    apart = problem.km.between[rng.randrange(n)]
    region = set(np.argsort(apart, kind="stable")[: max(1, int(n * rng.uniform(0.05, 0.5)))].tolist())
    adopted = [
        [(index / len(trips), trip) for index, trip in enumerate(trips) if not region.isdisjoint(trip)]
        for _, trips in elite.schedules
    ]
    taken = {order for trips in adopted for _, trip in trips for order in trip}
    schedules = {}
    for factory, own in enumerate(colony.schedules):
        kept = [
            (index / len(own.trips), rest)
            for index, (trip, rest) in enumerate(zip(own.trips, _without(own, taken), strict=True))
            if 2 * len(rest) > len(trip)
        ]
        trips = tuple(trip for _, trip in sorted(kept + adopted[factory]))
        schedules[factory] = Schedule(own.fleet or elite.schedules[factory].fleet, trips)
    return _with_missing(problem, rng, schedules)


def _without(schedule: Schedule, orders: set[int]) -> list[tuple[int, ...]]:
    return [tuple(order for order in trip if order not in orders) for trip in schedule.trips]


def _with_missing(problem: Problem, rng: random.Random, schedules: dict[int, Schedule]) -> Draft:
    placed = {order for schedule in schedules.values() for order in orders_of(schedule)}
    missing = [order for order in range(problem.n_orders) if order not in placed]
    rng.shuffle(missing)
    return Draft(schedules, tuple(missing))
