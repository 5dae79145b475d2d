"""The arcs that the model has, and the limits on time and load that its linearisations need."""

import math
from collections import defaultdict
from itertools import permutations

import numpy as np

from mfisp.engine.problem import Legs, Problem

Arc = tuple[int, int, int]  # order, next order, factory
Pair = tuple[int, int]
# Room on every limit that is worked out here, so that rounding cannot cut off a plan that meets it.
_ROOM = 1e-4


class Network:
    """With no `ceiling` every feasible plan fits. With one, every plan that costs no more than it."""

    def __init__(self, problem: Problem, ceiling: float = math.inf) -> None:
        self.problem, self._km, self._hours = problem, problem.km, problem.hours
        self.orders = range(problem.n_orders)
        self.factories = range(problem.n_factories)
        self.capacity = min(problem.vehicle.max_load, float(problem.weight.sum()) * (1 + _ROOM))
        self._spare = ceiling * (1 + _ROOM) - _unavoidable_cost(problem)
        self._shortest = _shortest_times(problem)
        self.makers = [[f for f in self.factories if self._can_make(j, f)] for j in self.orders]
        self.jobs = [(j, f) for j in self.orders for f in self.makers[j]]
        self.shared: dict[Pair, list[int]] = {
            (i, j): both
            for i, j in permutations(self.orders, 2)
            if (both := [f for f in self.makers[i] if f in self.makers[j]])
        }
        self.links: list[Arc] = [(i, j, f) for (i, j), both in self.shared.items() for f in both]
        self.roads = {pair: both for pair, both in self.shared.items() if self._can_follow(*pair)}
        self.legs: list[Arc] = [(i, j, f) for (i, j), both in self.roads.items() for f in both]
        self.peers = _neighbours(list(self.shared))
        self.next_stops = _neighbours(list(self.roads))
        self.previous_stops = _neighbours([(j, i) for i, j in self.roads])
        self.horizon = self._horizon() * (1 + _ROOM)
        self.latest = [min(self.horizon, self._latest_affordable(j)) for j in self.orders]

    def shortest_ride(self, order: int, factory: int) -> float:
        return self._shortest.outward[factory, order]

    def earliest(self, order: int, factory: int) -> float:
        return self.problem.processing[factory, order] + self.shortest_ride(order, factory)

    def leg_hours(self, i: int, j: int) -> float:
        """From the arrival at i to the arrival at j, on one trip."""
        return self.problem.service[i] + self._hours.between[i, j]

    def link_hours(self, i: int, j: int, factory: int) -> float:
        """From the arrival at i to the arrival at j, by way of the factory and without waiting there."""
        problem, hours = self.problem, self._hours
        return (
            problem.service[i]
            + hours.homeward[i, factory]
            + problem.vehicle.turnaround
            + hours.outward[factory, j]
        )

    def _can_make(self, order: int, factory: int) -> bool:
        problem = self.problem
        hours = problem.processing[factory, order]
        return math.isfinite(hours) and self.earliest(order, factory) <= self._latest_affordable(order)

    def _can_follow(self, i: int, j: int) -> bool:
        problem = self.problem
        fits = problem.weight[i] + problem.weight[j] <= problem.vehicle.max_load
        return fits and self._km.between[i, j] * problem.vehicle.empty_rate <= self._spare

    def _latest_affordable(self, order: int) -> float:
        due, penalty = self.problem.due[order], self.problem.penalty[order]
        return due + self._spare / penalty if math.isfinite(due) else math.inf

    def _horizon(self) -> float:
        """No arrival is later: all production first, then the slowest way into every order in turn."""
        problem = self.problem
        production = np.zeros(problem.n_factories)
        slowest = np.zeros(problem.n_orders)
        for j, f in self.jobs:
            production[f] += problem.processing[f, j]
            slowest[j] = max(slowest[j], self._hours.outward[f, j])
        for i, j, f in self.links:
            slowest[j] = max(slowest[j], self.link_hours(i, j, f))
        for i, j in self.roads:
            slowest[j] = max(slowest[j], self.leg_hours(i, j))
        return float(production.max() + slowest.sum())


def _neighbours(pairs: list[Pair]) -> defaultdict[int, list[int]]:
    neighbours = defaultdict(list)
    for i, j in pairs:
        neighbours[i].append(j)
    return neighbours


def _unavoidable_cost(problem: Problem) -> float:
    """The cheapest energy for each order, and one vehicle."""
    able = np.isfinite(problem.processing)
    energy = np.where(able, problem.processing, 0.0) * problem.energy_rate[:, None]
    return float(np.where(able, energy, np.inf).min(axis=0).sum()) + problem.vehicle.fixed_cost


def _shortest_times(problem: Problem) -> Legs:
    """By way of any orders, since a detour can be quicker than the direct road."""
    hours = problem.travel
    for via, service in enumerate(problem.service, problem.n_factories):
        hours = np.minimum(hours, hours[:, via, None] + service + hours[via])
    return Legs.of(hours, problem.n_factories)
