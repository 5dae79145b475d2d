"""What a delay at one trip costs a factory's later trips, worked out without changing the plan."""

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.engine.timing import take_first_ready
from mfisp.heuristics.plus.measuring import lateness_at
from mfisp.heuristics.plus.production import done_at, goods_ready, has_several_lines
from mfisp.heuristics.plus.specialising import has_rules
from mfisp.heuristics.plus.timing import comes_back, vehicle_free
from mfisp.heuristics.plus.workspace import NONE, Workspace


@inline
def _in_group(space: Workspace, trip: int, group: int) -> int:
    """The first trip of the group from `trip` on, or NONE."""
    while has_rules(space) and trip != NONE and space.now.trips[trip].group != group:
        trip = space.now.trips[trip].next
    return trip


@inline
def displacement(space: Workspace, trip: int, group: int, free_at: float) -> float:
    """An estimate of what it costs to keep a vehicle busy until `free_at`, by a new trip before `trip`.

    With three vehicles, the group's next trip has to wait for the second vehicle instead of the first, the
    one after it for the third, and the one after that for the new trip's return. Each wait is priced at
    that trip's cost per hour. It is infinite if one of them could then not leave in time.
    """
    cost, count = 0.0, space.now.fleets[group].n_vehicles
    trip = _in_group(space, trip, group)
    for rank in range(count if trip != NONE else 0):
        route = space.now.trips[trip]
        trip = _in_group(space, route.next, group)
        if trip == NONE and rank < count - 1:
            break
        ready = free_at if rank == count - 1 else min(free_at, space.now.trips[trip].ready)
        if has_rules(space) and ready > route.leave_by:
            return np.inf
        cost += route.ready_price * max(0.0, ready - route.ready)
    return cost


@kernel
def vehicles_before(space: Workspace, group: int, trip: int, position: int, one_more: bool) -> int:
    """Fill `space.ready` for a group as it stands at `position`, given the trip just before that.

    Returns the number of vehicles, which is `one_more` than the group has now if so asked.
    """
    ready, idle_since = space.ready, space.groups[group].shift_start
    missing = space.now.fleets[group].n_vehicles * comes_back(space, group)
    count = max(1, missing + one_more)
    for vehicle in range(count):
        ready[vehicle] = idle_since
    while trip != NONE and missing > 0:
        route = space.now.trips[trip]
        if route.group == group and route.vehicle_until >= position:
            missing -= 1
            slot = missing + one_more
            take_first_ready(ready, slot, count - slot, vehicle_free(space, route, route.departure))
            if one_more:  # The added vehicle could take the last trip, and free the one that drives it now.
                ready[0] = max(ready[0], route.ready)
        trip = route.previous
    return count


@kernel
def knock_on(
    space: Workspace, trip: int, group: int, count: int, free_at: float, hours: float, enough: float
) -> float:
    """The lateness added from `trip` on, or infinity if a trip could no longer leave in time.

    Production takes `hours` longer, and the first of the `count` vehicles that `vehicles_before` has lined
    up is busy until `free_at`. With several lines, `time_lines` has been run. Counting stops at `enough`.
    """
    ready, trips = space.ready, space.now.trips
    factory, position = trips[trip].factory, trips[trip].position
    retimed = has_several_lines(space, factory) and hours > 0
    shares_vehicles = comes_back(space, group)
    added = 0.0
    while trip != NONE and added < enough:
        route = trips[trip]
        is_own = not has_rules(space) or (route.group == group and shares_vehicles)
        vehicle_ready = route.ready
        if is_own:
            take_first_ready(ready, 0, count, free_at)
            vehicle_ready = ready[0]
        elif route.vehicle_from != NONE and trips[route.vehicle_from].position >= position:
            vehicle_ready = space.trial_ready_again[route.vehicle_from]
        made = space.trial_made[trip] if retimed else done_at(space, factory, route.made, hours)
        departure = max(goods_ready(space, route, made), vehicle_ready)
        if has_rules(space) and departure > route.leave_by:
            return np.inf
        added += lateness_at(space, route, departure)[0] - route.lateness
        if is_own:
            free_at = vehicle_free(space, route, departure)
        else:
            space.trial_ready_again[trip] = vehicle_free(space, route, departure)
        trip = route.next
    return added


@inline
def least_slip(space: Workspace, factory: int, hours: float) -> float:
    """Roughly how much later a factory's following orders are done, for `hours` more work."""
    if has_several_lines(space, factory):
        return 0.0 if space.careful else hours / space.plants[factory].n_lines
    return hours
