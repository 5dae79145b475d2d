"""Ways to take orders out of a plan, around a seed order."""

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.links import drop_stop, set_fleet
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import below, uniform

_LONGEST_STRING = 10


@inline
def remove(space: Workspace, order: int) -> None:
    drop_stop(space, order)
    space.removed[space.n_removed] = order
    space.n_removed += 1


@kernel
def remove_strings(space: Workspace, seed: int, count: int) -> None:
    """A run of stops from each of the trips nearest the seed, after Christiaens and Vanden Berghe (2020)."""
    stops = space.now.stops
    for index in range(space.n_neighbours):
        order = space.orders[seed].neighbours[index]
        trip = stops[order].trip
        if trip == NONE or space.journal.has_trip[trip]:
            continue
        size = space.now.trips[trip].size
        length = 1 + below(space.rng, min(size, _LONGEST_STRING))
        spared = 0
        if 1 < length < size and uniform(space.rng) < 0.5:
            spared = size - length if uniform(space.rng) < 0.7 else 1 + below(space.rng, size - length)
        first = _start_of_window(space, order, length + spared)
        gap_at = 1 + below(space.rng, length - 1) if spared else 0
        for step in range(length + spared):
            following = stops[first].next
            if not gap_at <= step < gap_at + spared:
                remove(space, first)
            first = following
        if space.n_removed >= count:
            return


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
def remove_trips(space: Workspace, trip: int, count: int) -> None:
    """Whole trips of one factory, spreading out in time from `trip`, until `count` orders are out."""
    trips = space.now.trips
    earlier, later = trips[trip].previous, trips[trip].next
    while trip != NONE:
        while trips[trip].first != NONE:
            remove(space, trips[trip].first)
        if space.n_removed >= count:
            return
        if later == NONE or (earlier != NONE and uniform(space.rng) < 0.5):
            trip, earlier = earlier, (trips[earlier].previous if earlier != NONE else NONE)
        else:
            trip, later = later, trips[later].next


@kernel
def nearby_factory(space: Workspace, order: int) -> int:
    """A factory that can make the order, most often one of the cheapest for it."""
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
        remove_trips(space, other, count // 2)
    remove_trips(space, trip, count)


@kernel
def change_fleet(space: Workspace, seed: int, count: int) -> None:
    """Add, withdraw or hand over a vehicle, and take out orders that may want to follow it."""
    trip = space.now.stops[seed].trip
    giver, taker = space.now.trips[trip].factory, nearby_factory(space, seed)
    choice = uniform(space.rng)
    takes = choice > 0.4 and space.now.factories[taker].fleet < space.fleet_limit[taker]
    if takes:
        set_fleet(space, taker, space.now.factories[taker].fleet + 1)
    if takes and (choice < 0.8 or giver == taker):
        remove_strings(space, seed, count)
        return
    set_fleet(space, giver, space.now.factories[giver].fleet - 1)
    remove_trips(space, trip, count if space.now.factories[giver].fleet else space.n_orders)
