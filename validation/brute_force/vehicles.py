"""Every day that one vehicle could have."""

import math

import numpy as np

from mfisp.data.fleet import BasedGroup
from mfisp.data.limits import with_tolerance
from mfisp.data.plan import VehiclePlan
from mfisp.validation.brute_force.sharing import only_nothing
from mfisp.validation.brute_force.tours import Tour, every_tour, unload
from mfisp.validation.checker.lookup import Lookup

Day = tuple[Tour, ...]


class EveryVehiclePlan:
    """One vehicle's least cost, as [set, case]. `ready` is [order, case]: when the order can leave."""

    def __init__(self, lookup: Lookup, group: BasedGroup, ready: np.ndarray, shape: tuple[int, int]) -> None:
        self._lookup, self._group = lookup, group
        self._tours = list(every_tour(lookup, group, ready))
        self.least = only_nothing(shape)
        self._days: list[Day] = []
        self._best_day = np.zeros(shape, int)
        self._go_on((), 0, np.full(shape[1], group.shift_start), np.full(shape[1], group.vehicle.fixed_cost))

    def best(self, orders: int, case: int) -> VehiclePlan:
        return VehiclePlan([tour.trip for tour in self._days[self._best_day[orders, case]]], self._group.id)

    def _go_on(self, earlier: Day, done: int, free: np.ndarray, spent: np.ndarray) -> None:
        """Try every further trip after the `earlier` ones, which delivered `done`."""
        for tour in self._tours:
            if tour.orders & done:
                continue
            back, spent_then = self._drive(tour, np.maximum(free, tour.goods_ready), spent + tour.cost)
            if spent_then.min() == np.inf:
                continue
            day, served = (*earlier, tour), done | tour.orders
            cost = self._cost_of(day, spent_then, self.least[served])
            if (better := cost < self.least[served]).any():
                self.least[served, better], self._best_day[served, better] = cost[better], len(self._days)
                self._days.append(day)
            if not self._group.single_trip and served < len(self.least) - 1:
                self._go_on(day, served, back + self._group.vehicle.turnaround, spent_then)

    def _cost_of(self, day: Day, at_the_earliest: np.ndarray, to_beat: np.ndarray) -> np.ndarray:
        """[case], given what the day costs with no traffic, breaks or wages. Exact only below `to_beat`."""
        return at_the_earliest

    def _drive(self, tour: Tour, clock: np.ndarray, cost: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """When the vehicle is back, and the cost so far: infinite where it misses a window or its shift."""
        for order, hours, stay in zip(tour.cargo, tour.hours, tour.stays, strict=False):
            clock = unload(self._lookup, order, clock + hours, cost)
            if stay:
                clock += stay
        clock += tour.hours[-1]
        if self._group.shift_end < math.inf:
            cost[clock > with_tolerance(self._group.shift_end)] = np.inf
        return clock, cost
