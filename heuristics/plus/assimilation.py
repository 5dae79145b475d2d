"""The ways in which a colony takes over a part of a better plan."""

import random

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.engine.schedule import Schedule, left_out
from mfisp.heuristics.plus.country import Country, Draft

_MOST_FACTORIES_SHARE = 0.7
_REGION_SHARES = (0.05, 0.5)  # the least and the most of all orders
_NEARNESS_NOISE = 1.5


def assimilate_factories(rng: random.Random, colony: Country, elite: Country) -> Draft:
    """The colony, with the elite's whole schedules at a few neighbouring factories."""
    problem = colony.problem
    most = min(problem.n_factories - 1, round(_MOST_FACTORIES_SHARE * problem.n_factories))
    adopted = _neighbouring_factories(problem, rng, rng.randint(1, max(1, most)))
    taken = {order for factory in adopted for order in elite.schedules[factory].orders}
    schedules = [
        elite.schedules[factory] if factory in adopted else own.without(taken)
        for factory, own in enumerate(colony.schedules)
    ]
    return _with_missing(problem, rng, schedules)


def _neighbouring_factories(problem: Problem, rng: random.Random, count: int) -> list[int]:
    """A random factory and, roughly, the nearest to it."""
    from_centre = problem.distance[rng.randrange(problem.n_factories), : problem.n_factories]
    apart = [km * rng.uniform(1, _NEARNESS_NOISE) for km in from_centre.tolist()]
    return sorted(range(problem.n_factories), key=apart.__getitem__)[:count]


def assimilate_trips(rng: random.Random, colony: Country, elite: Country) -> Draft:
    """The colony, with the elite's trips around one order, each at its relative place in the sequence."""
    problem, n = colony.problem, colony.problem.n_orders
    nearest = np.argsort(problem.km.between[rng.randrange(n)], kind="stable")
    region = set(nearest[: max(1, int(n * rng.uniform(*_REGION_SHARES)))].tolist())
    adopted = [
        [trip for trip in _placed(theirs) if not region.isdisjoint(trip[1])] for theirs in elite.schedules
    ]
    taken = {order for trips in adopted for _, stops, _ in trips for order in stops}
    schedules = []
    for own, theirs, trips in zip(colony.schedules, elite.schedules, adopted, strict=True):
        for place, stops, group in _placed(own):
            rest = tuple(order for order in stops if order not in taken)
            if 2 * len(rest) > len(stops):
                trips.append((place, rest, group))
        trips.sort()
        fleet = {**theirs.fleet, **own.fleet}
        schedules.append(Schedule(fleet, tuple(trip[1] for trip in trips), tuple(trip[2] for trip in trips)))
    return _with_missing(problem, rng, schedules)


def _placed(schedule: Schedule) -> list[tuple[float, tuple[int, ...], int]]:
    """Each trip's place in the sequence from 0 to 1, its stops, and its group."""
    trips = enumerate(zip(schedule.trips, schedule.groups, strict=True))
    return [(index / len(schedule.trips), stops, group) for index, (stops, group) in trips]


def _with_missing(problem: Problem, rng: random.Random, schedules: list[Schedule]) -> Draft:
    missing = left_out(problem, schedules)
    rng.shuffle(missing)
    missing.sort(key=lambda order: problem.skip_cost[order] < np.inf)
    return Draft(dict(enumerate(schedules)), tuple(missing))
