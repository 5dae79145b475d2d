"""Placing several orders as one trip.

A locked trip has to be placed so. And under hard limits two orders may fit together although neither fits
alone, as when the only road from one leads to the other.
"""

import numpy as np

from mfisp.heuristics.plus.links import (
    add_cost,
    add_stop,
    add_trip,
    can_take_trip,
    drop_stop,
    drop_trip,
    has_spare_vehicle,
    new_trip,
    set_vehicles,
)
from mfisp.heuristics.plus.measuring import measure_trip
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.specialising import rules_kernel
from mfisp.heuristics.plus.timing import time_factory
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import below, uniform

_POSITIONS_WITHOUT_GAIN = 3
_LARGEST_BUNDLE = 5  # unless it has to go on for want of a road home
_DRAWS = 20


@rules_kernel(False)
def insert_lock(space: Workspace, roads: Roads, order: int, at_most: float) -> bool:
    """Insert the locked trip that begins with `order`."""
    job, trip = space.orders[order], new_trip(space)
    while order != NONE:
        add_stop(space, order, trip, space.now.trips[trip].last)
        order = space.orders[order].next_in_lock
    return _insert_trip(space, roads, trip, job.factories[0], at_most)


@rules_kernel(False)
def insert_bundle(space: Workspace, roads: Roads, at_most: float) -> bool:
    """Try some of the removed orders as one trip, by a random way along the roads from a random factory."""
    job = space.orders[space.removed[below(space.rng, space.n_removed)]]
    trip, factory = new_trip(space), job.factories[below(space.rng, job.n_factories)]
    route, here, wanted = space.now.trips[trip], factory, 2 + below(space.rng, _LARGEST_BUNDLE - 1)
    for _ in range(_DRAWS):
        order = space.removed[below(space.rng, space.n_removed)]
        is_free = space.now.stops[order].trip == NONE and space.orders[order].first_in_lock == NONE
        can_follow = (
            roads.distance[here, space.n_factories + order] + space.processing[order, factory] < np.inf
        )
        if is_free and can_follow and (wanted > 0 or roads.distance[here, factory] == np.inf):
            add_stop(space, order, trip, route.last)
            here, wanted = space.n_factories + order, wanted - 1
    return route.first != NONE and _insert_trip(space, roads, trip, factory, at_most)


@rules_kernel(False)
def _insert_trip(space: Workspace, roads: Roads, trip: int, factory: int, at_most: float) -> bool:
    """Try a trip with each group, in the plan itself, and leave it where it is cheapest. Or else undo it."""
    place, plant, route = space.insertion, space.plants[factory], space.now.trips[trip]
    place.added, place.group = at_most, NONE
    cost = space.now.cost
    for group in range(plant.first_group, plant.end_group if plant.in_play else 0):
        for adds_vehicle in range(1 + (space.sequenced and has_spare_vehicle(space, group))):
            if can_take_trip(space, group):
                _try_group(space, roads, trip, group, adds_vehicle, cost)
    if place.group == NONE:
        while route.first != NONE:
            drop_stop(space, route.first)
        add_cost(space, -route.cost)
        route.cost, route.n_stops = 0.0, 0
    else:
        set_vehicles(space, place.group, space.now.fleets[place.group].n_vehicles + place.adds_vehicle)
        add_trip(space, trip, place.group, place.trip)
        measure_trip(space, roads, trip)
    if space.journal.has_factory[factory]:
        time_factory(space, factory)
    return place.group != NONE


@rules_kernel()
def _try_group(space: Workspace, roads: Roads, trip: int, group: int, adds_vehicle: int, cost: float) -> None:
    """Move the trip forward from the end of the sequence for as long as that may pay."""
    place, route, n_vehicles = space.insertion, space.now.trips[trip], space.now.fleets[group].n_vehicles
    set_vehicles(space, group, n_vehicles + adds_vehicle)
    add_trip(space, trip, group, NONE)
    tries_left = _POSITIONS_WITHOUT_GAIN * measure_trip(space, roads, trip)
    while tries_left:
        time_factory(space, route.factory)
        overdue, added = space.now.factories[route.factory].overdue, space.now.cost - cost
        if overdue == NONE and added < place.added and uniform(space.rng) >= space.blink_rate:
            place.added, place.group, place.trip, place.adds_vehicle = added, group, route.next, adds_vehicle
        elif overdue != trip and not space.careful:
            tries_left -= 1
        before = route.previous
        if before == NONE or not space.sequenced:
            break
        drop_trip(space, trip)
        add_trip(space, trip, group, before)
    drop_trip(space, trip)
    set_vehicles(space, group, n_vehicles)
