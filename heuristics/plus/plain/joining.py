"""What it would cost to add an order to a trip that is already there."""

from typing import Any

import numpy as np

from mfisp.engine.jit import inline
from mfisp.engine.timing import driving_cost, late_cost, reached
from mfisp.heuristics.plus.delays import knock_on, least_slip, vehicles_before
from mfisp.heuristics.plus.measuring import may_ride
from mfisp.heuristics.plus.production import done_at, has_several_lines, is_made, time_lines
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.specialising import has_rules
from mfisp.heuristics.plus.timing import vehicle_free
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import uniform


@inline
def try_joining(space: Workspace, roads: Roads, order: int, trip: int) -> None:
    """Note the trip's cheapest place for the order in `space.insertion`, if it is the cheapest so far."""
    place, job, route = space.insertion, space.orders[order], space.now.trips[trip]
    if route.factory == NONE or not may_ride(space, order, route.group):
        return
    if has_rules(space) and job.volume > route.volume_room:
        return
    vehicle, home, site = space.groups[route.group], route.factory, space.n_factories + order
    energy = space.plants[home].energy_rate * space.processing[order, home]
    departure = least_lateness = 0.0
    if space.timed:
        departure = _earliest_departure(space, order, route)
        if has_rules(space) and departure > route.leave_by and not space.careful:
            return
        least_lateness = _cost_of_slipping(space, order, route)
        least_lateness += route.departure_price * (departure - route.departure)
        least_lateness += late_cost(job.penalty, job.due, departure + vehicle.pace * roads.travel[home, site])
    if space.careful:
        least_lateness = -np.inf
    if energy + least_lateness >= place.added:
        return

    lines_are_untimed = space.sequenced and has_several_lines(space, home) and is_made(space, order, home)
    earlier, later, origin, driven = NONE, route.first, home, 0.0
    for _ in range(route.n_stops + 1):
        if later == NONE:
            target, leg, aboard = home, route.home_leg, 0.0
        else:
            target, leg = space.n_factories + later, space.now.stops[later].leg
            aboard = route.load - space.now.stops[later].unloaded
        approach = roads.inbound[site, origin]
        detour = approach + roads.distance[site, target] - leg
        added = energy + driving_cost(vehicle, detour, detour * aboard + job.weight * (driven + approach))
        is_short_enough = not has_rules(space) or detour <= route.km_room
        if (
            added + least_lateness < place.added
            and is_short_enough
            and uniform(space.rng) >= space.blink_rate
        ):
            if lines_are_untimed:
                time_lines(space, home, order, trip, False)
                departure, lines_are_untimed = max(departure, space.trial_made[trip]), False
            if space.timed:
                enough = place.added - added
                added += _added_lateness(space, roads, order, route, earlier, later, departure, enough)
            if added < place.added:
                place.added, place.group, place.trip = added, route.group, trip
                place.after, place.opens_trip, place.adds_vehicle = earlier, False, False
        if later != NONE:
            earlier, origin = later, target
            driven, later = space.now.stops[later].driven, space.now.stops[later].next


@inline
def _earliest_departure(space: Workspace, order: int, route: Any) -> float:
    """When the trip would leave with the order on board. With several lines it may be later still."""
    if not is_made(space, order, route.factory):
        return max(route.departure, space.stock[order, route.factory])
    start = route.line_free if has_several_lines(space, route.factory) else route.made
    return max(route.departure, done_at(space, route.factory, start, space.processing[order, route.factory]))


@inline
def _cost_of_slipping(space: Workspace, order: int, route: Any) -> float:
    """An estimate of what it costs the later trips if the order is made along with this one."""
    if route.next == NONE or not space.sequenced:
        return 0.0
    following = space.now.trips[route.next]
    slip = least_slip(space, route.factory, space.processing[order, route.factory])
    return (
        np.inf if has_rules(space) and slip > following.production_room else slip * following.production_price
    )


@inline
def _added_lateness(
    space: Workspace,
    roads: Roads,
    order: int,
    route: Any,
    earlier: int,
    later: int,
    departure: float,
    enough: float,
) -> float:
    """What a stop between two others adds in lateness: infinity if it breaks a limit, or adds `enough`."""
    job, stops, vehicle = space.orders[order], space.now.stops, space.groups[route.group]
    origin, site, setting_off = route.factory, space.n_factories + order, departure
    if earlier != NONE:
        origin = space.n_factories + earlier
        setting_off = reached(stops[earlier], departure) + space.orders[earlier].service
    unloading = setting_off + vehicle.pace * roads.travel[origin, site]
    if has_rules(space):
        unloading = max(unloading, job.earliest)
        if unloading > job.latest or (departure > route.leave_by and earlier != NONE):
            return np.inf
    # The rest of the trip runs as if it had left at `shifted`, without the order.
    target = route.factory if later == NONE else space.n_factories + later
    shifted = unloading + job.service + vehicle.pace * roads.travel[site, target]
    shifted -= route.hours if later == NONE else stops[later].hours
    if has_rules(space) and shifted > (
        vehicle.shift_end - route.hours if later == NONE else stops[later].leave_by
    ):
        return np.inf
    added = late_cost(job.penalty, job.due, unloading) - route.lateness
    added += _lateness_with_detour(space, route, departure, later, shifted)
    if route.next == NONE or not space.sequenced:
        return added
    slip = reached(route, shifted) - reached(route, route.departure)
    if added + _cost_of_slipping(space, order, route) + slip * route.return_price >= enough:
        return np.inf
    hours = space.processing[order, route.factory]
    may_meet_pause = has_rules(space) and hours > 0 and space.plants[route.factory].n_pauses > 0
    if max(hours, slip) <= space.now.trips[route.next].slack and not may_meet_pause:
        return added
    count = vehicles_before(space, route.group, route.previous, route.position, False)
    free_at = vehicle_free(space, route, shifted)
    return added + knock_on(space, route.next, route.group, count, free_at, hours, enough - added)


@inline
def _lateness_with_detour(
    space: Workspace, route: Any, departure: float, later: int, shifted: float
) -> float:
    """A trip's lateness if it leaves at `departure`, but reaches `later` as if it had left at `shifted`."""
    cost = 0.0
    order = route.first if max(departure, shifted) > route.on_time_until else NONE
    while order != NONE:
        departure = shifted if order == later else departure
        stop = space.now.stops[order]
        cost += late_cost(space.orders[order].penalty, stop.on_time_until, departure)
        order = stop.next
    return cost
