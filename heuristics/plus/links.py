"""Edits to the chains of stops and trips. They change no cached figure: see `timing` for that."""

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.journal import touch_factory, touch_trip
from mfisp.heuristics.plus.workspace import NONE, Workspace


@inline
def join_stops(space: Workspace, trip: int, earlier: int, later: int) -> None:
    """Make `later` follow `earlier`. NONE stands for the factory."""
    if earlier == NONE:
        space.now.trips[trip].first = later
    else:
        space.now.stops[earlier].next = later
    if later == NONE:
        space.now.trips[trip].last = earlier
    else:
        space.now.stops[later].previous = earlier


@kernel
def add_stop(space: Workspace, order: int, trip: int, after: int) -> None:
    touch_trip(space, trip)
    later = space.now.trips[trip].first if after == NONE else space.now.stops[after].next
    join_stops(space, trip, after, order)
    join_stops(space, trip, order, later)
    space.now.stops[order].trip = trip


@kernel
def drop_stop(space: Workspace, order: int) -> None:
    stop = space.now.stops[order]
    touch_trip(space, stop.trip)
    join_stops(space, stop.trip, stop.previous, stop.next)
    stop.trip = NONE


@kernel
def _join_trips(space: Workspace, factory: int, earlier: int, later: int) -> None:
    if earlier == NONE:
        space.now.factories[factory].first = later
    else:
        space.now.trips[earlier].next = later
    if later == NONE:
        space.now.factories[factory].last = earlier
    else:
        space.now.trips[later].previous = earlier
    if not space.timed:  # Otherwise the journal copies all of the factory's trips anyway.
        if earlier != NONE:
            touch_trip(space, earlier)
        if later != NONE:
            touch_trip(space, later)


@kernel
def add_trip(space: Workspace, trip: int, factory: int, before: int) -> None:
    """Put a trip into a factory's sequence; NONE for `before` puts it last."""
    plant = space.now.factories[factory]
    touch_trip(space, trip)
    touch_factory(space, factory)
    earlier = plant.last if before == NONE else space.now.trips[before].previous
    _join_trips(space, factory, earlier, trip)
    _join_trips(space, factory, trip, before)
    space.now.trips[trip].factory = factory
    plant.n_trips += 1
    if plant.fleet == 0:
        set_fleet(space, factory, plant.fleet + 1)


@kernel
def drop_trip(space: Workspace, trip: int) -> None:
    route = space.now.trips[trip]
    touch_trip(space, trip)
    touch_factory(space, route.factory)
    _join_trips(space, route.factory, route.previous, route.next)
    space.now.factories[route.factory].n_trips -= 1
    route.factory = NONE


@kernel
def open_trip(space: Workspace, factory: int, before: int) -> int:
    space.journal.n_free -= 1
    trip = space.journal.free[space.journal.n_free]
    route = space.now.trips[trip]
    route.first = route.last = NONE
    route.size = space.saved.trips[trip].size = 0
    route.cost = 0.0
    add_trip(space, trip, factory, before)
    return trip


@inline
def set_fleet(space: Workspace, factory: int, fleet: int) -> None:
    touch_factory(space, factory)
    space.now.cost += space.fixed_cost * (fleet - space.now.factories[factory].fleet)
    space.now.factories[factory].fleet = fleet
