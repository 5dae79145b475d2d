"""Every trip that a group of vehicles could drive."""

import math
from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from mfisp.data.fleet import BasedGroup
from mfisp.data.limits import with_tolerance
from mfisp.data.plan import Trip
from mfisp.data.sites import Order, by_factory
from mfisp.validation.checker.lookup import Lookup


class Tour(NamedTuple):
    """A trip that breaks no rule whose keeping does not depend on the time."""

    trip: Trip
    orders: int
    cargo: list[Order]
    hours: list[float]  # for each leg, the way home included
    stays: list[float]  # for each stop
    cost: float  # of its kilometres
    goods_ready: np.ndarray  # [case]


def every_tour(lookup: Lookup, group: BasedGroup, ready: np.ndarray) -> Iterator[Tour]:
    """`ready` is [order, case]: when the order can leave."""
    instance, vehicle = lookup.instance, group.vehicle
    sites, fuel_price = np.arange(len(instance.sites)), instance.costs.fuel_price
    km = instance.distance(sites[:, None], sites).tolist()
    hours = (group.time_factor * instance.travel_time(sites[:, None], sites, vehicle.speed)).tolist()
    orders = by_factory(instance.factories, instance.orders)
    at_hand = [bit for bit, order in enumerate(orders) if order.can_come_from(group.factory)]
    for bits in (bits for size in range(len(at_hand)) for bits in permutations(at_hand, size + 1)):
        cargo = [orders[bit] for bit in bits]
        trip = Trip([order.id for order in cargo])
        locks = (lock for lock in instance.locked if set(lock.stops) & set(trip.stops))
        if not group.can_carry(cargo) or any(k.stops != trip.stops or not k.allows(group) for k in locks):
            continue
        legs = list(pairwise(lookup.route(group.factory, trip.stops)))[: len(bits) + (not group.one_way)]
        lengths = [km[a][b] for a, b in legs]
        if sum(lengths) == math.inf or sum(lengths) > with_tolerance(group.max_trip_km):
            continue
        cost = 0.0
        for leg, length in enumerate(lengths):
            tonnes = vehicle.curb_weight + sum(order.weight for order in cargo[leg:])
            litres = vehicle.load_fuel * tonnes + vehicle.drag_fuel * vehicle.speed**2
            cost += length * (fuel_price * litres + group.km_cost)
        moves_on = [*map(bool, lengths[1 : len(bits)]), True]
        stays = [
            order.service + order.stop_time * moves for order, moves in zip(cargo, moves_on, strict=True)
        ]
        driving = [hours[a][b] for a, b in legs] + [0.0] * group.one_way
        yield Tour(
            trip, sum(1 << bit for bit in bits), cargo, driving, stays, cost, ready[list(bits)].max(axis=0)
        )


def unload(lookup: Lookup, order: Order, clock: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """When unloading begins, at `clock` or later. `cost` gains the lateness, or becomes infinite."""
    if order.earliest is not None:
        clock = np.maximum(clock, order.earliest)
    for begins, ends in sorted(order.closed):
        clock = np.where((clock > with_tolerance(begins)) & (clock < ends), ends, clock)
    if order.latest is not None:
        cost[clock > with_tolerance(order.latest)] = np.inf
    if order.due is not None:
        cost += lookup.late_penalty(order) * np.maximum(clock - order.due, 0.0)
    return clock
