"""The decoder: from chains of stops and trips to loads, times and costs."""

from typing import Any

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.journal import touch_factory
from mfisp.heuristics.plus.links import drop_trip, set_fleet
from mfisp.heuristics.plus.workspace import MAX_TRIPS, NONE, Roads, Workspace


@kernel
def measure_trip(space: Workspace, roads: Roads, trip: int) -> None:
    """All that does not depend on when the trip leaves."""
    now = space.now
    route = now.trips[trip]
    home = space.n_orders + route.factory
    here, size = home, 0
    driven = load = tonne_km = processing = clock = 0.0
    on_time_until = np.inf
    order = route.first
    while order != NONE:
        stop, job = now.stops[order], space.orders[order]
        stop.trip = trip
        stop.leg = roads.distance[here, order]
        driven += stop.leg
        stop.driven = driven
        stop.unloaded = load
        load += job.weight
        tonne_km += job.weight * driven
        processing += space.processing[order, route.factory]
        if space.timed:
            clock += roads.travel[here, order]
            stop.offset = clock
            on_time_until = min(on_time_until, job.due - clock)
            clock += job.service
        size += 1
        here, order = order, stop.next
    route.home_leg = roads.distance[here, home]
    cost = space.empty_rate * (driven + route.home_leg) + space.load_rate * tonne_km
    cost += space.energy_rate[route.factory] * processing
    now.cost += cost - route.cost
    route.size, route.load, route.cost, route.processing = size, load, cost, processing
    if space.timed:
        route.duration = clock + roads.travel[here, home] + space.turnaround
        route.on_time_until = on_time_until


@inline
def lateness_at(space: Workspace, route: Any, departure: float) -> tuple[float, float]:
    """A trip's cost of lateness if it leaves at `departure`, and the rate at which that grows."""
    cost = rate = 0.0
    order = route.first if departure > route.on_time_until else NONE
    while order != NONE:
        stop, job = space.now.stops[order], space.orders[order]
        late = max(0.0, departure + stop.offset - job.due)
        cost += job.penalty * late
        rate += job.penalty * (late > 0)
        order = stop.next
    return cost, rate


@kernel
def time_factory(space: Workspace, factory: int) -> None:
    """Make the trips in sequence, and give each the vehicle that is ready first."""
    if not space.timed:
        return
    now, ready, ready_after = space.now, space.ready, space.ready_after
    plant = now.factories[factory]
    for vehicle in range(plant.fleet):
        ready[vehicle], ready_after[vehicle] = 0.0, NONE
    made = lateness = 0.0
    position, trip = 0, plant.first
    while trip != NONE:
        route = now.trips[trip]
        made += route.processing
        route.made, route.ready, route.departure = made, ready[0], max(made, ready[0])
        route.lateness, route.late_rate = lateness_at(space, route, route.departure)
        lateness += route.lateness
        route.position, route.vehicle_from, route.vehicle_until = position, ready_after[0], MAX_TRIPS
        route.return_price = 0.0
        if route.vehicle_from != NONE:
            now.trips[route.vehicle_from].vehicle_until = position
        back = route.departure + route.duration
        slot = 1
        while slot < plant.fleet and ready[slot] <= back:
            ready[slot - 1], ready_after[slot - 1] = ready[slot], ready_after[slot]
            slot += 1
        ready[slot - 1], ready_after[slot - 1] = back, trip
        position, trip = position + 1, route.next
    now.cost += lateness - plant.lateness
    plant.lateness = lateness
    _price_delays(space, plant.last)


@inline
def _price_delays(space: Workspace, last: int) -> None:
    """Pass each trip's marginal cost of delay back to whatever it waited for."""
    production_price, slack = 0.0, np.inf
    trip = last
    while trip != NONE:
        route = space.now.trips[trip]
        price = route.late_rate + route.return_price
        route.ready_price = price * (route.ready > route.made)
        production_price += price - route.ready_price
        if route.vehicle_from != NONE:
            space.now.trips[route.vehicle_from].return_price = route.ready_price
        slack = min(slack, route.on_time_until - route.departure)
        route.production_price, route.slack = production_price, slack
        trip = route.previous


@kernel
def settle(space: Workspace, roads: Roads) -> bool:
    """Bring all that the step has touched up to date. False if a trip is overloaded or cannot be made."""
    journal = space.journal
    for index in range(journal.n_trips):
        trip = journal.trips[index]
        route = space.now.trips[trip]
        if route.factory == NONE:
            continue
        touch_factory(space, route.factory)
        measure_trip(space, roads, trip)
        if route.load > space.max_load or route.processing == np.inf:
            return False
        if route.size == 0:
            drop_trip(space, trip)
    for index in range(journal.n_factories):
        time_factory(space, journal.factories[index])
    return True


@kernel
def release_idle_vehicles(space: Workspace) -> None:
    for index in range(space.journal.n_factories):
        factory = space.journal.factories[index]
        plant = space.now.factories[factory]
        if plant.fleet > plant.n_trips:
            set_fleet(space, factory, plant.n_trips)
