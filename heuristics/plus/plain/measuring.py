"""All that is known of a trip by itself: its load, its cost, and how its times follow from its departure."""

from typing import Any

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.engine.timing import after, at_departure, driving_cost, in_window, late_cost, on_time_until
from mfisp.heuristics.plus.links import add_cost
from mfisp.heuristics.plus.production import is_made
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.specialising import has_rules, rules_kernel
from mfisp.heuristics.plus.workspace import NONE, Workspace


@inline
def may_ride(space: Workspace, order: int, group: int) -> bool:
    """Whether the order allows the group, and the group's factory can supply it."""
    allowed = not has_rules(space) or space.permits[space.orders[order].permit, group] != 0
    return allowed and space.processing[order, space.groups[group].factory] < np.inf


@kernel
def measure_trip(space: Workspace, roads: Roads, trip: int) -> bool:
    """False if the trip breaks a rule whenever it leaves. Its cost then stays what it was."""
    route = space.now.trips[trip]
    vehicle, home = space.groups[route.group], route.factory
    here, n_stops, clock = home, 0, at_departure()
    driven = load = tonne_km = processing = lateness = 0.0
    route.on_time_until = np.inf
    order = route.first
    while order != NONE:
        stop, job, site = space.now.stops[order], space.orders[order], space.n_factories + order
        stop.leg = roads.distance[here, site]
        driven += stop.leg
        stop.driven, stop.unloaded = driven, load
        load += job.weight
        tonne_km += job.weight * driven
        processing += space.processing[order, home]
        if space.timed:
            clock = after(clock, vehicle.pace * roads.travel[here, site])
            if has_rules(space):
                clock = in_window(clock, job.earliest, job.latest)
            stop.hours, stop.not_before = clock.hours, clock.not_before
            stop.on_time_until = on_time_until(clock, job.due)
            route.on_time_until = min(route.on_time_until, stop.on_time_until)
            lateness += late_cost(job.penalty, job.due, clock.not_before)
            clock = after(clock, job.service)
        n_stops += 1
        here, order = site, stop.next
    route.home_leg = roads.distance[here, home]
    route.n_stops, route.load, route.room, route.processing = (
        n_stops,
        load,
        vehicle.max_load - load,
        processing,
    )
    if space.timed:
        clock = after(clock, vehicle.pace * roads.travel[here, home])
        route.hours, route.not_before = clock.hours, clock.not_before
    if load > vehicle.max_load or processing == np.inf:
        return False
    if has_rules(space):
        route.leave_by = in_window(clock, 0.0, vehicle.shift_end).leave_by
        if not _keeps_to_rules(space, route, driven + route.home_leg):
            return False
        if space.timed and not space.sequenced:
            route.ready, route.departure = vehicle.shift_start, max(vehicle.shift_start, route.release)
            route.lateness = lateness_at(space, route, route.departure)[0]
            lateness += route.lateness
    cost = driving_cost(vehicle, driven + route.home_leg, tonne_km) + lateness
    cost += space.plants[home].energy_rate * processing
    add_cost(space, cost - route.cost)
    route.cost = cost
    return True


@rules_kernel(True)
def _keeps_to_rules(space: Workspace, route: Any, km: float) -> bool:
    vehicle = space.groups[route.group]
    route.volume_room, route.km_room, route.release, route.uses_line = vehicle.max_volume, 0.0, 0.0, False
    leave_by, order = vehicle.shift_end - route.hours, route.last
    while order != NONE:
        stop, job = space.now.stops[order], space.orders[order]
        if not space.permits[job.permit, route.group]:
            return False
        route.volume_room -= job.volume
        route.release = max(route.release, space.stock[order, route.factory])
        route.uses_line |= is_made(space, order, route.factory)
        leave_by = stop.leave_by = min(leave_by, job.latest - stop.hours)
        order = stop.previous
    if route.first == NONE:
        return True
    if space.orders[route.first].first_in_lock != NONE:
        route.room = -1.0
    route.km_room = vehicle.max_km - km
    in_time = max(vehicle.shift_start, route.release) <= route.leave_by
    return km < np.inf and route.km_room >= 0 and route.volume_room >= 0 and in_time


@inline
def lateness_at(space: Workspace, route: Any, departure: float) -> tuple[float, float]:
    """What leaving at `departure` adds to a trip's cost, and the rate at which that grows."""
    cost = rate = 0.0
    order = route.first if departure > route.on_time_until else NONE
    while order != NONE:
        stop, penalty = space.now.stops[order], space.orders[order].penalty
        cost += late_cost(penalty, stop.on_time_until, departure)
        rate += penalty * (departure > stop.on_time_until)
        order = stop.next
    return cost, rate
