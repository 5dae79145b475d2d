"""Edits to the chains of stops and trips, and to the fleets. They re-time nothing: see `timing` for that."""

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.journal import touch_factory, touch_trip
from mfisp.heuristics.plus.specialising import has_rules
from mfisp.heuristics.plus.workspace import NONE, Workspace


@inline
def _join_stops(space: Workspace, trip: int, earlier: int, later: int) -> None:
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
    _join_stops(space, trip, after, order)
    _join_stops(space, trip, order, later)
    space.now.stops[order].trip = trip
    if has_rules(space):
        space.now.stops[order].lead = 0


@kernel
def drop_stop(space: Workspace, order: int) -> None:
    stop = space.now.stops[order]
    touch_trip(space, stop.trip)
    _join_stops(space, stop.trip, stop.previous, stop.next)
    stop.trip = NONE


@inline
def note_removed(space: Workspace, order: int) -> None:
    space.removed[space.n_removed] = order
    space.n_removed += 1


@inline
def remove(space: Workspace, order: int) -> None:
    """Take an order off its trip, for the step to put back."""
    drop_stop(space, order)
    note_removed(space, order)


@kernel
def empty_trip(space: Workspace, trip: int) -> None:
    while space.now.trips[trip].first != NONE:
        remove(space, space.now.trips[trip].first)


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
    if not space.sequenced:  # Otherwise the journal copies all of the factory's trips anyway.
        if earlier != NONE:
            touch_trip(space, earlier)
        if later != NONE:
            touch_trip(space, later)


@inline
def lacks_vehicle(space: Workspace, group: int) -> bool:
    """Whether one more trip would need one more vehicle."""
    fleet = space.now.fleets[group]
    if has_rules(space) and space.groups[group].single_trip:
        return fleet.n_vehicles <= fleet.n_trips
    return fleet.n_vehicles == 0


@inline
def has_spare_vehicle(space: Workspace, group: int) -> bool:
    return space.now.fleets[group].n_vehicles < space.groups[group]["count"]


@inline
def can_take_trip(space: Workspace, group: int) -> bool:
    return has_spare_vehicle(space, group) or not lacks_vehicle(space, group)


@kernel
def add_trip(space: Workspace, trip: int, group: int, before: int) -> None:
    """Give a trip to a group that can take it, `before` another in its factory's sequence or else last."""
    factory = space.groups[group].factory
    plant, route = space.now.factories[factory], space.now.trips[trip]
    touch_trip(space, trip)
    touch_factory(space, factory)
    earlier = plant.last if before == NONE else space.now.trips[before].previous
    _join_trips(space, factory, earlier, trip)
    _join_trips(space, factory, trip, before)
    route.factory, route.group = factory, group
    if lacks_vehicle(space, group):
        set_vehicles(space, group, space.now.fleets[group].n_vehicles + 1)
    plant.n_trips += 1
    space.now.fleets[group].n_trips += 1


@kernel
def drop_trip(space: Workspace, trip: int) -> None:
    route = space.now.trips[trip]
    touch_trip(space, trip)
    touch_factory(space, route.factory)
    _join_trips(space, route.factory, route.previous, route.next)
    space.now.factories[route.factory].n_trips -= 1
    space.now.fleets[route.group].n_trips -= 1
    route.factory = NONE


@kernel
def new_trip(space: Workspace) -> int:
    """An empty trip that belongs to no factory yet."""
    space.journal.n_free -= 1
    trip = space.journal.free[space.journal.n_free]
    route = space.now.trips[trip]
    route.factory = route.first = route.last = NONE
    route.n_stops = space.saved.trips[trip].n_stops = 0
    route.cost = 0.0
    touch_trip(space, trip)
    return trip


@inline
def add_cost(space: Workspace, amount: float) -> None:
    space.now.cost += amount
    space.peak = max(space.peak, space.now.cost)


@kernel
def set_vehicles(space: Workspace, group: int, count: int) -> None:
    fleet, vehicle = space.now.fleets[group], space.groups[group]
    touch_factory(space, vehicle.factory)
    add_cost(space, vehicle.fixed_cost * (count - fleet.n_vehicles))
    fleet.n_vehicles = count


@kernel
def idle_vehicles(space: Workspace, release: bool) -> float:
    """The cost of the vehicles that have no trip, in the factories that the step has touched."""
    cost = 0.0
    for index in range(space.journal.n_factories):
        plant = space.plants[space.journal.factories[index]]
        for group in range(plant.first_group, plant.end_group):
            fleet = space.now.fleets[group]
            if fleet.n_vehicles > fleet.n_trips:
                cost += space.groups[group].fixed_cost * (fleet.n_vehicles - fleet.n_trips)
                if release:
                    set_vehicles(space, group, fleet.n_trips)
    return cost
