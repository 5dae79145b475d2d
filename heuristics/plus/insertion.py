"""The cheapest place for one order.

Each place gets an O(1) estimate from the marginal costs of delay. Lateness is close to convex in delay, so
the estimate is seldom too high, and only a place that it cannot rule out is timed exactly.
"""

from typing import Any

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.delays import displacement, knock_on, vehicles_before
from mfisp.heuristics.plus.journal import touch_factory
from mfisp.heuristics.plus.links import add_stop, open_trip
from mfisp.heuristics.plus.timing import measure_trip, time_factory
from mfisp.heuristics.plus.workspace import NONE, Roads, Workspace
from mfisp.heuristics.randomness import below, uniform

_NEIGHBOURS_TRIED = 16
_CHANGED_TRIPS_TRIED = 16
_EXACT_TRIES_PER_FACTORY = 4


@kernel
def insert_cheapest(space: Workspace, roads: Roads, order: int, at_most: float) -> bool:
    """Insert an order where it adds least. False if no place that was tried adds less than `at_most`."""
    place, job, journal = space.insertion, space.orders[order], space.journal
    place.added, place.factory = at_most, NONE
    space.visit += 1
    room = space.max_load - job.weight
    # Trips that this step has changed come first: they are the likeliest, and set a bar for the others.
    n_changed = min(journal.n_trips, _CHANGED_TRIPS_TRIED)
    for index in range(n_changed + min(space.n_neighbours, _NEIGHBOURS_TRIED)):
        if index < n_changed:
            trip = journal.trips[journal.n_trips - 1 - index]
        else:
            trip = space.now.stops[job.neighbours[index - n_changed]].trip
        if trip != NONE and space.now.trips[trip].load <= room and space.visited[trip] != space.visit:
            space.visited[trip] = space.visit
            _try_joining(space, roads, order, trip)

    n_near = job.n_factories
    for index in range(n_near + 1):
        # One factory at random, so that none is out of reach where there are many.
        factory = job.factories[index] if index < n_near else below(space.rng, space.n_factories)
        if space.fleet_limit[factory] > 0 and (index < n_near or space.n_factories > n_near):
            _try_new_trip(space, roads, order, factory)
    if place.factory == NONE:
        return False

    trip = open_trip(space, place.factory, place.trip) if place.opens_trip else place.trip
    touch_factory(space, place.factory)
    add_stop(space, order, trip, place.after)
    measure_trip(space, roads, trip)
    time_factory(space, place.factory)
    return True


@inline
def _try_joining(space: Workspace, roads: Roads, order: int, trip: int) -> None:
    place, job, route = space.insertion, space.orders[order], space.now.trips[trip]
    if route.factory == NONE or space.processing[order, route.factory] == np.inf:
        return
    hours, home = space.processing[order, route.factory], space.n_orders + route.factory
    energy = space.energy_rate[route.factory] * hours
    least_lateness = 0.0
    if space.careful:
        least_lateness = -np.inf
    elif space.timed:
        departure = max(route.made + hours, route.ready)
        least_lateness = _cost_of_slipping(space, route, hours)
        least_lateness += (route.late_rate + route.return_price) * (departure - route.departure)
        least_lateness += job.penalty * max(0.0, departure + roads.travel[home, order] - job.due)
        if energy + least_lateness >= place.added:
            return

    earlier, later, origin, driven = NONE, route.first, home, 0.0
    for _ in range(route.size + 1):
        if later == NONE:
            target, leg, aboard = home, route.home_leg, 0.0
        else:
            target, leg = later, space.now.stops[later].leg
            aboard = route.load - space.now.stops[later].unloaded
        approach = roads.inbound[order, origin]
        detour = approach + roads.distance[order, target] - leg
        added = energy + detour * (space.empty_rate + space.load_rate * aboard)
        added += space.load_rate * job.weight * (driven + approach)
        if added + least_lateness < place.added and uniform(space.rng) >= space.blink_rate:
            if space.timed:
                added += _lateness_of_joining(space, roads, order, route, origin, target, place.added - added)
            if added < place.added:
                place.added, place.factory, place.trip = added, route.factory, trip
                place.after, place.opens_trip = earlier, False
        if later != NONE:
            earlier = origin = later
            driven, later = space.now.stops[later].driven, space.now.stops[later].next


@inline
def _cost_of_slipping(space: Workspace, route: Any, hours: float) -> float:
    """To first order, what it costs the later trips if this one takes `hours` longer to make."""
    return 0.0 if route.next == NONE else hours * space.now.trips[route.next].production_price


@inline
def _lateness_of_joining(
    space: Workspace, roads: Roads, order: int, route: Any, origin: int, target: int, enough: float
) -> float:
    """The lateness added by a stop between two sites of a trip. It stops counting at `enough`."""
    job, hours = space.orders[order], space.processing[order, route.factory]
    departure = max(route.made + hours, route.ready)
    arrival = roads.travel[origin, order]
    delay = arrival + job.service + roads.travel[order, target] - roads.travel[origin, target]
    if origin < space.n_orders:
        arrival += space.now.stops[origin].offset + space.orders[origin].service
    added = job.penalty * max(0.0, departure + arrival - job.due)
    added += _lateness_with_detour(space, route, departure, target, delay) - route.lateness
    slip = departure + delay - route.departure
    if added + _cost_of_slipping(space, route, hours) + slip * route.return_price >= enough:
        return np.inf
    if route.next == NONE or max(hours, slip) <= space.now.trips[route.next].slack:
        return added
    back = route.departure + route.duration + slip
    return added + knock_on(space, route, route.next, hours, back, enough - added)


@inline
def _lateness_with_detour(
    space: Workspace, route: Any, departure: float, delayed: int, delay: float
) -> float:
    """The cost of lateness on a trip whose stops from `delayed` on are reached `delay` later."""
    cost = 0.0
    order = route.first if departure + max(delay, 0.0) > route.on_time_until else NONE
    while order != NONE:
        if order == delayed:
            departure += delay
        stop, job = space.now.stops[order], space.orders[order]
        cost += job.penalty * max(0.0, departure + stop.offset - job.due)
        order = stop.next
    return cost


@inline
def _try_new_trip(space: Workspace, roads: Roads, order: int, factory: int) -> None:
    place, job, plant = space.insertion, space.orders[order], space.now.factories[factory]
    hours, home = space.processing[order, factory], space.n_orders + factory
    outward = roads.inbound[order, home]
    added = space.energy_rate[factory] * hours + space.load_rate * job.weight * outward
    added += space.empty_rate * (outward + roads.distance[order, home]) + space.fixed_cost * (
        plant.fleet == 0
    )
    if not added < place.added:  # also where it cannot be made
        return
    if space.timed:
        arrival = roads.travel[home, order]
        duration = arrival + job.service + roads.travel[order, home] + space.turnaround
        _try_positions(space, order, factory, added, arrival, duration)
    elif uniform(space.rng) >= space.blink_rate:
        _note_new_trip(space, added, factory, NONE)


@inline
def _note_new_trip(space: Workspace, added: float, factory: int, before: int) -> None:
    place = space.insertion
    place.added, place.factory, place.trip, place.after, place.opens_trip = added, factory, before, NONE, True


@kernel
def _try_positions(
    space: Workspace, order: int, factory: int, base: float, arrival: float, duration: float
) -> None:
    """A trip for the order alone, at each position in a factory's sequence."""
    place, job, trips = space.insertion, space.orders[order], space.now.trips
    plant, hours = space.now.factories[factory], space.processing[order, factory]
    latest = job.due - arrival

    # Last of all, it delays nobody.
    departure = hours
    if plant.last != NONE:
        vehicles_before(space, plant.last, plant.n_trips, plant.fleet)
        departure = max(trips[plant.last].made + hours, space.ready[0])
    added = base + job.penalty * max(0.0, departure - latest)
    if added < place.added and uniform(space.rng) >= space.blink_rate:
        _note_new_trip(space, added, factory, NONE)

    count, before, on_time = 0, plant.last, int(departure <= latest)
    while before != NONE and on_time < 2:
        route = trips[before]
        departure = max(route.made - route.processing + hours, route.ready)
        estimate = base + hours * route.production_price
        if estimate >= place.added:
            break
        estimate += job.penalty * max(0.0, departure - latest)
        if estimate < place.added:
            estimate += displacement(space, before, plant.fleet, departure + duration)
            space.estimates[count], space.estimated_before[count] = estimate, before
            count += estimate < place.added
        # Where it is on time, going earlier still mostly delays more of the others.
        on_time += departure <= latest and not space.careful
        before = route.previous

    for _ in range(min(count, _EXACT_TRIES_PER_FACTORY)):
        least = 0
        for index in range(1, count):
            if space.estimates[index] < space.estimates[least]:
                least = index
        if space.estimates[least] >= place.added:
            return
        space.estimates[least] = np.inf
        before = space.estimated_before[least]
        route = trips[before]
        departure = max(route.made - route.processing + hours, route.ready)
        added = base + job.penalty * max(0.0, departure - latest)
        added += knock_on(space, route, before, hours, departure + duration, place.added - added)
        if added < place.added and uniform(space.rng) >= space.blink_rate:
            _note_new_trip(space, added, factory, before)
