"""The decoder: from each factory's sequence of trips to their departures and their lateness."""

from typing import Any

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.engine.timing import reached, ready_again, take_first_ready
from mfisp.heuristics.plus.journal import touch_factory
from mfisp.heuristics.plus.links import add_cost, drop_trip, empty_trip, remove
from mfisp.heuristics.plus.measuring import lateness_at, may_ride, measure_trip
from mfisp.heuristics.plus.production import done_at, goods_ready, has_several_lines, time_lines
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.specialising import has_rules, rules_kernel
from mfisp.heuristics.plus.workspace import MAX_TRIPS, NONE, Workspace
from mfisp.heuristics.randomness import below


@inline
def comes_back(space: Workspace, group: int) -> bool:
    """Whether the group's vehicles can make more than one trip."""
    return not (has_rules(space) and space.groups[group].single_trip)


@inline
def vehicle_free(space: Workspace, route: Any, departure: float) -> float:
    """When a trip's vehicle is ready for another, if it leaves at `departure`."""
    return ready_again(space.groups[route.group], reached(route, departure))


@kernel
def time_factory(space: Workspace, factory: int) -> None:
    """Make the trips in sequence, and give each the vehicle of its group that is ready first."""
    if not space.sequenced:
        return
    now, plant, groups = space.now, space.now.factories[factory], space.plants[factory]
    _line_up_vehicles(space, factory)
    several_lines, line_free = has_several_lines(space, factory), 0.0
    if has_rules(space):
        line_free = (
            time_lines(space, factory, NONE, NONE, False) if several_lines else space.opens[factory, 0]
        )
    lateness, position, trip = 0.0, 0, plant.first
    plant.overdue = NONE
    while trip != NONE:
        route = now.trips[trip]
        if several_lines:
            route.line_free, route.made = space.trial_start[trip], space.trial_made[trip]
        else:
            route.line_free, route.made = line_free, done_at(space, factory, line_free, route.processing)
            line_free = route.made
        route.position = position
        _dispatch(space, trip)
        route.lateness, route.departure_price = lateness_at(space, route, route.departure)
        lateness += route.lateness
        if has_rules(space) and route.departure > route.leave_by and plant.overdue == NONE:
            plant.overdue = trip
        position, trip = position + 1, route.next
    for group in range(groups.first_group, groups.end_group):
        now.fleets[group].ready = space.ready[space.first_vehicle[group]]
    add_cost(space, lateness - plant.lateness)
    plant.lateness, plant.line_free = lateness, line_free
    _price_delays(space, plant)


@inline
def _line_up_vehicles(space: Workspace, factory: int) -> None:
    slot = 0
    for group in range(space.plants[factory].first_group, space.plants[factory].end_group):
        space.first_vehicle[group] = slot
        for _ in range(max(1, space.now.fleets[group].n_vehicles * comes_back(space, group))):
            space.ready[slot], space.ready_after[slot] = space.groups[group].shift_start, NONE
            slot += 1


@inline
def _dispatch(space: Workspace, trip: int) -> None:
    route, driven_last = space.now.trips[trip], space.ready_after
    first = space.first_vehicle[route.group] if has_rules(space) else 0
    route.ready, route.vehicle_from, route.vehicle_until = space.ready[first], driven_last[first], MAX_TRIPS
    route.departure, route.return_price = max(goods_ready(space, route, route.made), route.ready), 0.0
    if route.vehicle_from != NONE:
        space.now.trips[route.vehicle_from].vehicle_until = route.position
    if comes_back(space, route.group):
        count = space.now.fleets[route.group].n_vehicles
        slot = take_first_ready(space.ready, first, count, vehicle_free(space, route, route.departure))
        for earlier in range(np.uint32(first), np.uint32(slot)):
            driven_last[earlier] = driven_last[earlier + 1]
        driven_last[slot] = trip


@inline
def _price_delays(space: Workspace, plant: Any) -> None:
    """Pass each trip's marginal cost of delay back to whatever it waited for."""
    production_price, slack, production_room, line_free = 0.0, np.inf, np.inf, plant.line_free
    trip = plant.last
    while trip != NONE:
        route = space.now.trips[trip]
        route.departure_price += route.return_price * (route.departure + route.hours >= route.not_before)
        route.ready_price = route.departure_price * (route.ready > goods_ready(space, route, route.made))
        if route.vehicle_from != NONE:
            space.now.trips[route.vehicle_from].return_price = route.ready_price
        slack = min(slack, route.on_time_until - route.departure)
        if not has_rules(space) or (route.uses_line and route.made >= route.release):
            production_price += route.departure_price - route.ready_price
        if has_rules(space):
            slack = min(slack, route.leave_by - route.departure)
            production_room = min(production_room, route.leave_by - route.made if route.uses_line else np.inf)
            line_free = route.line_free = min(line_free, route.line_free)
            route.production_room = production_room
        route.production_price, route.slack = production_price, slack
        trip = route.previous


@kernel
def settle(space: Workspace, roads: Roads) -> bool:
    """Bring all that the step has touched up to date.

    Under rules, whatever no longer fits is removed too, for the step to put back. Without, that is False.
    """
    journal, index = space.journal, 0
    while index < journal.n_trips:
        trip, index = journal.trips[index], index + 1
        route = space.now.trips[trip]
        if route.factory == NONE:
            continue
        touch_factory(space, route.factory)
        while not measure_trip(space, roads, trip):
            if not has_rules(space):
                return False
            _lighten(space, trip)
        if route.n_stops == 0:
            drop_trip(space, trip)
    for index in range(journal.n_factories):
        factory = journal.factories[index]
        time_factory(space, factory)
        while has_rules(space) and space.now.factories[factory].overdue != NONE:
            trip = space.now.factories[factory].overdue
            empty_trip(space, trip)
            measure_trip(space, roads, trip)
            drop_trip(space, trip)
            time_factory(space, factory)
    return True


@rules_kernel()
def _lighten(space: Workspace, trip: int) -> None:
    """Remove an order that may not ride on the trip, or else any. A locked trip goes as a whole."""
    route = space.now.trips[trip]
    if space.orders[route.first].first_in_lock != NONE:
        empty_trip(space, trip)
        return
    order = chosen = route.first
    drawn = below(space.rng, route.n_stops)
    for index in range(route.n_stops):
        if not may_ride(space, order, route.group):
            chosen = order
            break
        chosen, order = order if index == drawn else chosen, space.now.stops[order].next
    remove(space, chosen)
