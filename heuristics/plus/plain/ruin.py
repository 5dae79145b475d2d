"""Ways to take orders out of a plan, around a seed order."""

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.links import empty_trip, remove
from mfisp.heuristics.plus.omissions import is_required, recall
from mfisp.heuristics.plus.specialising import has_rules, rules_kernel
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import below, uniform

_LONGEST_STRING = 10
_SPLIT_RATE = 0.5  # how often some stops in the middle of a string are spared
_WHOLE_SPLIT_RATE = 0.7  # and how often the string then runs from the first stop to the last


@kernel
def remove_strings(space: Workspace, seed: int, count: int) -> None:
    """A run of stops from each of the trips nearest the seed, after Christiaens and Vanden Berghe (2020).

    Skipped orders that lie on the way get another chance, as do unserved ones if the seed is one.
    """
    stops, is_rescue = space.now.stops, space.now.n_unserved < space.saved.n_unserved
    for index in range(space.n_neighbours):
        order = space.orders[seed].neighbours[index]
        trip = stops[order].trip
        if has_rules(space) and stops[order].left_out and (is_rescue or not is_required(space, order)):
            recall(space, order)
        elif trip != NONE and not space.journal.has_trip[trip] and space.orders[order].first_in_lock == NONE:
            _remove_string(space, order)
        if space.n_removed >= count:
            return


@inline
def _remove_string(space: Workspace, order: int) -> None:
    size = space.now.trips[space.now.stops[order].trip].n_stops
    length = 1 + below(space.rng, min(size, _LONGEST_STRING))
    spared = 0
    if 1 < length < size and uniform(space.rng) < _SPLIT_RATE:
        whole = uniform(space.rng) < _WHOLE_SPLIT_RATE
        spared = size - length if whole else 1 + below(space.rng, size - length)
    first = _start_of_window(space, order, length + spared)
    gap_at = 1 + below(space.rng, length - 1) if spared else 0
    for step in range(length + spared):
        following = space.now.stops[first].next
        if not gap_at <= step < gap_at + spared:
            remove(space, first)
        first = following


@inline
def _start_of_window(space: Workspace, order: int, length: int) -> int:
    """The first of `length` consecutive stops that include `order`."""
    stops = space.now.stops
    first = last = order
    wanted_before = below(space.rng, length)
    for step in range(length - 1):
        if stops[first].previous != NONE and (step < wanted_before or stops[last].next == NONE):
            first = stops[first].previous
        else:
            last = stops[last].next
    return first


@kernel
def remove_trips(space: Workspace, trip: int, count: int, group: int) -> None:
    """Whole trips of one factory, spreading out in time from `trip`, until `count` orders are out.

    Only those of one `group` are taken, unless that is NONE.
    """
    trips = space.now.trips
    earlier, later = trips[trip].previous, trips[trip].next
    while trip != NONE:
        if group in (NONE, np.int64(trips[trip].group)):
            empty_trip(space, trip)
        if space.n_removed >= count:
            return
        if later == NONE or (earlier != NONE and uniform(space.rng) < 0.5):
            trip, earlier = earlier, (trips[earlier].previous if earlier != NONE else NONE)
        else:
            trip, later = later, trips[later].next


@kernel
def nearby_factory(space: Workspace, order: int) -> int:
    """A factory that can send the order, most often one of the cheapest for it."""
    job = space.orders[order]
    return job.factories[int(uniform(space.rng) ** 3 * job.n_factories)]


@kernel
def trip_leaving_near(space: Workspace, factory: int, moment: float) -> int:
    """The factory's first trip that leaves at or after `moment`; NONE if all leave before."""
    trip = space.now.factories[factory].first
    while trip != NONE and space.now.trips[trip].departure < moment:
        trip = space.now.trips[trip].next
    return trip


@kernel
def remove_from_two_factories(space: Workspace, seed: int, count: int) -> None:
    """Trips that leave at about the same time from the seed's factory and from one nearby."""
    trip = space.now.stops[seed].trip
    route, factory = space.now.trips[trip], nearby_factory(space, seed)
    other = NONE
    if factory != route.factory:
        other = trip_leaving_near(space, factory, route.departure)
        other = space.now.factories[factory].last if other == NONE else other
    if other != NONE:
        remove_trips(space, other, count // 2, NONE)
    remove_trips(space, trip, count, NONE)


@rules_kernel(NONE)
def rival_of(space: Workspace, order: int) -> int:
    """A placed order that may stand in an unplaced one's way: a neighbour, or any at a factory near it."""
    if uniform(space.rng) < 0.5:
        for index in range(1 + int(uniform(space.rng) ** 3 * space.n_neighbours / 2), space.n_neighbours):
            if space.now.stops[space.orders[order].neighbours[index]].trip != NONE:
                return space.orders[order].neighbours[index]
    plant = space.now.factories[nearby_factory(space, order)]
    trip = plant.first
    for _ in range(below(space.rng, plant.n_trips)):
        trip = space.now.trips[trip].next
    return NONE if trip == NONE else space.now.trips[trip].first
