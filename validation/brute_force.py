"""The optimum of a tiny instance, from trying every plan.

Nothing here knows what an optimal plan looks like: any production sequence goes with any trips on any
vehicles. The work is shared only where the rules themselves keep things apart. Factories do not affect each
other, and nor do vehicles once the production sequence is given. That is practical up to six orders.

A set of orders is a number, with one bit for each order. No code is shared with a solver, and the checker
confirms the plan and its cost.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from mfisp.data.fleet import BasedGroup
from mfisp.data.instance import Instance
from mfisp.data.limits import with_tolerance
from mfisp.data.plan import FactoryPlan, Plan, Trip, Unserved, VehiclePlan
from mfisp.data.sites import Factory, Order
from mfisp.errors import SolverFault
from mfisp.validation.checker import check
from mfisp.validation.checker.lookup import Lookup
from mfisp.validation.checker.timetabling import timetable


def brute_force(instance: Instance) -> tuple[Plan, float]:
    """The best plan and its cost: of those that leave the fewest required orders unserved, the cheapest."""
    lookup = Lookup(instance)
    plants = [_EveryFactoryPlan(lookup, factory) for factory in instance.factories]
    sharing = _Sharing([plant.least[:, None] for plant in plants], (2 ** len(instance.orders), 1))
    locked = {stop for lock in instance.locked for stop in lock.stops}

    def outcome(served: int) -> tuple[int, float, int, list[str], list[Unserved]]:
        left = [order for bit, order in enumerate(instance.orders) if not served >> bit & 1]
        skipped = {o.id: o.skip_cost for o in left if o.skip_cost is not None and o.id not in locked}
        unserved = [Unserved(order.id) for order in left if order.id not in skipped]
        return len(unserved), sharing.least[served, 0] + sum(skipped.values()), served, [*skipped], unserved

    _, least, served, skipped, unserved = min(
        map(outcome, np.flatnonzero(np.isfinite(sharing.least)).tolist())
    )
    parts = [plant.best(orders) for plant, orders in zip(plants, sharing.shares(served, 0), strict=True)]
    plan = Plan(parts, skipped, unserved)
    verdict = check(instance, plan)
    if verdict.total_cost is None or not math.isclose(verdict.total_cost, least, rel_tol=1e-9):
        raise SolverFault(f"brute force prices a plan at {least}, and the checker finds {verdict}")
    return plan, verdict.total_cost


class _Sharing:
    """Every way to share out each set of orders among workers, whose costs are given as [set, case]."""

    def __init__(self, workers: Sequence[np.ndarray], shape: tuple[int, ...]) -> None:
        self._workers, self._sets = workers, np.arange(shape[0])
        self.least = _only_nothing(shape)
        self._before = []
        for costs in workers:
            before, self.least = self.least, self.least.copy()
            self._before.append(before)
            for own in np.flatnonzero(np.isfinite(costs).any(axis=1))[1:]:
                others = self._sets[self._sets & own == 0]
                self.least[others | own] = np.minimum(self.least[others | own], before[others] + costs[own])

    def shares(self, orders: int, case: int) -> list[int]:
        """Each worker's set, in a cheapest way."""
        shares: list[int] = []
        for costs, before in zip(self._workers[::-1], self._before[::-1], strict=True):
            own = self._sets[self._sets & ~orders == 0]
            shares.insert(0, int(own[np.argmin(before[orders ^ own, case] + costs[own, case])]))
            orders ^= shares[0]
        return shares


def _only_nothing(shape: tuple[int, ...]) -> np.ndarray:
    """[set, case] costs by which the empty set is free, and no other is possible."""
    costs = np.full(shape, np.inf)
    costs[0] = 0.0
    return costs


class _EveryFactoryPlan:
    """One factory's least cost for each set of orders. The cases are its production sequences."""

    def __init__(self, lookup: Lookup, factory: Factory) -> None:
        orders, self._factory = lookup.instance.orders, factory
        bits = {order.id: bit for bit, order in enumerate(orders) if factory.id in order.processing}
        self._sequences = [made for size in range(len(bits) + 1) for made in permutations(bits, size)]
        ready = np.array([[order.stock.get(factory.id, 0.0)] * len(self._sequences) for order in orders])
        made = np.zeros(len(self._sequences), int)
        for case, sequence in enumerate(self._sequences):
            for job in timetable(lookup, factory, FactoryPlan(factory.id, sequence)).jobs:
                ready[bits[job.order], case] = job.end
                made[case] |= 1 << bits[job.order]

        shape = 2 ** len(orders), len(self._sequences)
        self._vehicles: list[_EveryVehiclePlan] = []
        for group in lookup.instance.groups[factory.id]:
            if count := int(min(group.count, len(orders))):
                self._vehicles += [_EveryVehiclePlan(lookup, group, ready, shape)] * count
        self._sharing = _Sharing([vehicle.least for vehicle in self._vehicles], shape)
        makes_what_it_sends = (np.arange(shape[0]) & made[-1])[:, None] == made
        self._costs = np.where(makes_what_it_sends, self._sharing.least, np.inf)
        self.least = self._costs.min(axis=1)

    def best(self, orders: int) -> FactoryPlan:
        case = int(self._costs[orders].argmin())
        shares = zip(self._vehicles, self._sharing.shares(orders, case), strict=True)
        vehicles = [vehicle.best(own, case) for vehicle, own in shares if own]
        return FactoryPlan(self._factory.id, self._sequences[case], vehicles)


class _Tour(NamedTuple):
    """A trip that breaks no rule whose keeping does not depend on the time."""

    trip: Trip
    orders: int
    cargo: list[Order]
    hours: list[float]  # for each leg, the way home included
    cost: float  # lateness aside
    goods_ready: np.ndarray  # [case]


class _EveryVehiclePlan:
    """One vehicle's least cost, as [set, case]. `ready` is [order, case]: when the order can leave."""

    def __init__(self, lookup: Lookup, group: BasedGroup, ready: np.ndarray, shape: tuple[int, int]) -> None:
        self._instance, self._group = lookup.instance, group
        self._tours = list(_every_tour(lookup, group, ready))
        self.least = _only_nothing(shape)
        self._days: list[tuple[Trip, ...]] = []
        self._best_day = np.zeros(shape, int)
        self._go_on((), 0, np.full(shape[1], group.shift_start), np.full(shape[1], group.vehicle.fixed_cost))

    def best(self, orders: int, case: int) -> VehiclePlan:
        return VehiclePlan(self._days[self._best_day[orders, case]], self._group.id)

    def _go_on(self, trips: tuple[Trip, ...], done: int, free: np.ndarray, spent: np.ndarray) -> None:
        """Try every further trip after `trips`, which delivered `done`."""
        for tour in self._tours:
            if tour.orders & done:
                continue
            back, cost = self._drive(tour, np.maximum(free, tour.goods_ready), spent + tour.cost)
            day, served = (*trips, tour.trip), done | tour.orders
            if (better := cost < self.least[served]).any():
                self.least[served, better], self._best_day[served, better] = cost[better], len(self._days)
                self._days.append(day)
            if not self._group.single_trip and served < len(self.least) - 1 and cost.min() < np.inf:
                self._go_on(day, served, back + self._group.vehicle.turnaround, cost)

    def _drive(self, tour: _Tour, clock: np.ndarray, cost: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """When the vehicle is back, and the cost so far: infinite where it misses a window or its shift."""
        for order, hours in zip(tour.cargo, tour.hours, strict=False):
            clock = clock + hours
            if order.earliest is not None:
                clock = np.maximum(clock, order.earliest)
            if order.latest is not None:
                cost[clock > with_tolerance(order.latest)] = np.inf
            if order.due is not None:
                own = order.late_penalty
                penalty = self._instance.costs.late_penalty if own is None else own
                cost += penalty * np.maximum(clock - order.due, 0.0)
            if order.service:
                clock += order.service
        clock += tour.hours[-1]
        if self._group.shift_end < math.inf:
            cost[clock > with_tolerance(self._group.shift_end)] = np.inf
        return clock, cost


def _every_tour(lookup: Lookup, group: BasedGroup, ready: np.ndarray) -> Iterator[_Tour]:
    instance, vehicle, factory = lookup.instance, group.vehicle, lookup.factories[group.factory]
    sites, prices = np.arange(len(instance.sites)), instance.costs
    km = instance.distance(sites[:, None], sites).tolist()
    hours = instance.travel_time(sites[:, None], sites, vehicle.speed).tolist()
    power = prices.power if factory.power is None else factory.power
    price = prices.electricity_price if factory.electricity_price is None else factory.electricity_price
    at_hand = [bit for bit, order in enumerate(instance.orders) if order.can_come_from(factory.id)]
    for bits in (bits for size in range(len(at_hand)) for bits in permutations(at_hand, size + 1)):
        cargo = [instance.orders[bit] for bit in bits]
        trip = Trip([order.id for order in cargo])
        locks = (lock for lock in instance.locked if set(lock.stops) & set(trip.stops))
        if not group.can_carry(cargo) or any(k.stops != trip.stops or not k.allows(group) for k in locks):
            continue
        route = lookup.route(factory.id, trip.stops)
        legs = list(pairwise(route))
        lengths = [km[a][b] for a, b in legs]
        if sum(lengths) == math.inf or sum(lengths) > with_tolerance(group.max_trip_km):
            continue
        cost = price * power * sum(order.processing.get(factory.id, 0.0) for order in cargo)
        for leg, length in enumerate(lengths):
            tonnes = vehicle.curb_weight + sum(order.weight for order in cargo[leg:])
            litres = vehicle.load_fuel * tonnes + vehicle.drag_fuel * vehicle.speed**2
            cost += length * (prices.fuel_price * litres + group.km_cost)
        orders, goods_ready = sum(1 << bit for bit in bits), ready[list(bits)].max(axis=0)
        yield _Tour(trip, orders, cargo, [hours[a][b] for a, b in legs], cost, goods_ready)
