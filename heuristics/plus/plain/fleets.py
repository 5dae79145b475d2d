"""Moves that change how many vehicles a group has, or which group drives a trip."""

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.links import add_trip, can_take_trip, drop_trip, has_spare_vehicle, set_vehicles
from mfisp.heuristics.plus.measuring import may_ride
from mfisp.heuristics.plus.ruin import nearby_factory, remove_strings, remove_trips
from mfisp.heuristics.plus.specialising import has_rules, rules_kernel
from mfisp.heuristics.plus.timing import comes_back
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import below, uniform

_WITHDRAW_RATE = 0.4
_HAND_OVER_RATE = 0.2
_GROUP_DRAWS = 8
_SWAP_RATE = 0.25
_RUIN_RATE = 0.7


@inline
def group_for(space: Workspace, order: int, factory: int) -> int:
    """A random group of a factory that may carry the order. NONE if none turns up."""
    plant = space.plants[factory]
    for _ in range(_GROUP_DRAWS if plant.in_play else 0):
        if not has_rules(space):
            return factory
        group = plant.first_group + below(space.rng, plant.end_group - plant.first_group)
        if may_ride(space, order, group) and space.groups[group]["count"] > 0:
            return group
    return NONE


@kernel
def change_fleet(space: Workspace, seed: int, count: int) -> None:
    """Add, withdraw or hand over a vehicle, and take out orders that may want to follow it."""
    fleets, trip = space.now.fleets, space.now.stops[seed].trip
    giver, taker = space.now.trips[trip].group, group_for(space, seed, nearby_factory(space, seed))
    choice = uniform(space.rng)
    takes = choice > _WITHDRAW_RATE and taker != NONE and has_spare_vehicle(space, taker)
    if takes:
        set_vehicles(space, taker, fleets[taker].n_vehicles + 1)
    keeps = has_rules(space) and space.groups[giver].fixed_cost == 0 and comes_back(space, giver)
    if keeps or (takes and (choice < 1 - _HAND_OVER_RATE or giver == taker)):
        remove_strings(space, seed, count)
        return
    set_vehicles(space, giver, fleets[giver].n_vehicles - 1)
    if fleets[giver].n_vehicles == 0:
        remove_trips(space, trip, space.n_orders, giver)
    elif not comes_back(space, giver):
        remove_trips(space, trip, 0, giver)
        remove_strings(space, seed, count)
    elif not has_rules(space) or uniform(space.rng) < _RUIN_RATE:
        remove_trips(space, trip, count, giver)


@rules_kernel()
def change_group(space: Workspace, seed: int, count: int) -> None:
    """Give the seed's trip to another group of its factory, or swap groups with a trip of that group."""
    trips, trip = space.now.trips, space.now.stops[seed].trip
    old, new = trips[trip].group, group_for(space, seed, trips[trip].factory)
    if new in (NONE, np.int64(old)):
        return
    other = NONE
    if not can_take_trip(space, new) or uniform(space.rng) < _SWAP_RATE:
        other = _trip_of_group(space, trips[trip].factory, new)
    if other == NONE and not can_take_trip(space, new):
        return
    if uniform(space.rng) < _RUIN_RATE:
        remove_strings(space, seed, count)
    if other != NONE:
        follower = trips[other].next
        drop_trip(space, other)
    before = trips[trip].next
    drop_trip(space, trip)
    add_trip(space, trip, new, before)
    if other != NONE:
        add_trip(space, other, old, follower)
    elif space.sequenced and has_spare_vehicle(space, new) and uniform(space.rng) < _SWAP_RATE:
        set_vehicles(space, new, space.now.fleets[new].n_vehicles + 1)


@inline
def _trip_of_group(space: Workspace, factory: int, group: int) -> int:
    """A random one, or NONE."""
    trip, passes = space.now.factories[factory].first, below(space.rng, space.now.fleets[group].n_trips)
    while trip != NONE and (space.now.trips[trip].group != group or passes > 0):
        passes -= space.now.trips[trip].group == group
        trip = space.now.trips[trip].next
    return trip
