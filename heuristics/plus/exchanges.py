"""Moves that rearrange trips or their parts without taking any order out."""

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.journal import touch_trip
from mfisp.heuristics.plus.links import add_stop, add_trip, drop_stop, drop_trip, join_stops
from mfisp.heuristics.plus.ruin import nearby_factory, trip_leaving_near
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import uniform


@kernel
def _trip_some_way_off(space: Workspace, trip: int) -> int:
    """Another trip of the same factory, most often a close one in time; NONE past the last."""
    trips = space.now.trips
    reach = space.now.factories[trips[trip].factory].n_trips
    forwards = trips[trip].previous == NONE or uniform(space.rng) < 0.5
    for _ in range(1 + int(uniform(space.rng) ** 3 * min(reach, 40))):
        step = trips[trip].next if forwards else trips[trip].previous
        if step == NONE:
            return NONE if forwards else trip
        trip = step
    return trip


@kernel
def shift_trip(space: Workspace, seed: int) -> None:
    """Move the seed's trip to another time or factory, or swap it with the trip that is there."""
    trips, trip = space.now.trips, space.now.stops[seed].trip
    origin = trips[trip].factory
    factory = origin if uniform(space.rng) < 0.6 else nearby_factory(space, seed)
    if space.fleet_limit[factory] == 0:
        return
    if factory == origin:
        other = _trip_some_way_off(space, trip)
    else:
        other = trip_leaving_near(space, factory, trips[trip].departure)
        if other != NONE and uniform(space.rng) < 0.5:
            other = _trip_some_way_off(space, other)
    vacated = trips[trip].next
    if other != NONE and other == vacated:
        other, vacated = trips[other].next, other
        drop_trip(space, trip)
        add_trip(space, trip, factory, other)
        return
    drop_trip(space, trip)
    add_trip(space, trip, factory, other)
    if other != NONE and uniform(space.rng) < 0.5:
        drop_trip(space, other)
        add_trip(space, other, origin, vacated)


@inline
def _partner(space: Workspace, seed: int) -> int:
    """A placed order near the seed, or NONE."""
    rank = int(uniform(space.rng) ** 2 * min(space.n_neighbours - 1, 24))
    order = space.orders[seed].neighbours[min(1 + rank, space.n_neighbours - 1)]
    return NONE if order == seed or space.now.stops[order].trip == NONE else order


@kernel
def exchange_tails(space: Workspace, seed: int) -> None:
    """Drive on from the seed to a neighbour. Two trips swap their tails; one reverses the stretch between."""
    stops, trips = space.now.stops, space.now.trips
    order = _partner(space, seed)
    if order == NONE:
        return
    trip, other = stops[seed].trip, stops[order].trip
    if trip == other:
        _reverse(space, seed, order)
        return
    head = stops[seed].unloaded + space.orders[seed].weight
    other_head = stops[order].unloaded
    if max(head - other_head + trips[other].load, other_head - head + trips[trip].load) > space.max_load:
        return
    touch_trip(space, trip)
    touch_trip(space, other)
    tail, last, other_last, other_end = (
        stops[seed].next,
        trips[trip].last,
        trips[other].last,
        stops[order].previous,
    )
    join_stops(space, trip, seed, order)
    trips[trip].last = other_last
    join_stops(space, other, other_end, tail)
    if tail != NONE:
        trips[other].last = last


@kernel
def _reverse(space: Workspace, one: int, another: int) -> None:
    """Reverse the stops from `one` to `another`, or to the trip's end if `another` comes earlier."""
    stops = space.now.stops
    trip, after, order = stops[one].trip, stops[one].previous, one
    while order != another and stops[one].next != NONE:
        order = stops[one].next
        drop_stop(space, order)
        add_stop(space, order, trip, after)
