"""The decoder: from the jobs on each line and the trips of each vehicle to their times, lateness and warp."""

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.engine.timing import come_home, make, ready_again, setting_off, visit
from mfisp.heuristics.plus.common.records import NONE
from mfisp.heuristics.plus.common.sets import add, pop
from mfisp.heuristics.plus.common.stops import add_cost
from mfisp.heuristics.plus.general.links import edit_job, edit_trip, edit_vehicle, join_jobs
from mfisp.heuristics.plus.general.prices import set_excess
from mfisp.heuristics.plus.general.records import TIME_WARP, Trip, Vehicle, Workspace


@inline
def done_at(space: Workspace, factory: int, line_free: float, hours: float) -> float:
    return make(space.pauses[factory, : space.plants[factory].n_pauses], line_free, hours)


@inline
def free_after(space: Workspace, line: int, order: int) -> float:
    """When a line has made a job of its own, or opens if that is NONE."""
    return space.lines[line].opens if order == NONE else space.now.jobs[order].ready


@inline
def trip_of(space: Workspace, order: int) -> Trip:
    return space.now.trips[space.now.stops[order].trip]


@inline
def _ideal_departure(route: Trip) -> float:
    return min(route.leave_by, route.on_time_by)


@kernel
def retime(space: Workspace, resequence: bool) -> None:
    """Time the lines and vehicles that have changed, and the vehicles that wait for those lines."""
    while space.stale_lines.n:
        _time_line(space, pop(space.stale_lines), resequence)
    time_vehicles(space)


@inline
def _time_line(space: Workspace, line: int, resequence: bool) -> None:
    """To `resequence`, a job lets the next one pass if that is needed sooner and it can itself wait."""
    jobs, factory = space.now.jobs, space.lines[line].factory
    order, free = space.now.lines[line].first, space.lines[line].opens
    while order != NONE:
        job, route = jobs[order], trip_of(space, order)
        follower = job.next
        if (
            resequence
            and follower != NONE
            and _ideal_departure(trip_of(space, follower)) < _ideal_departure(route)
        ):
            passed = done_at(space, factory, free, jobs[follower].hours)
            if done_at(space, factory, passed, job.hours) <= route.needed_by:
                earlier, later = job.previous, jobs[follower].next
                join_jobs(space, line, earlier, follower)
                join_jobs(space, line, follower, order)
                join_jobs(space, line, order, later)
                order = follower if earlier == NONE else earlier
                free = free_after(space, line, jobs[order].previous)
                continue
        free = done_at(space, factory, free, job.hours)
        if free != job.ready:
            if free > route.departure or job.ready >= route.departure:
                add(space.stale_vehicles, route.vehicle)
            edit_job(space, order).ready = free
        order = follower


@kernel
def time_vehicles(space: Workspace) -> None:
    while space.stale_vehicles.n:
        day = edit_vehicle(space, pop(space.stale_vehicles))
        if space.timed and day.group != NONE:
            _drive(space, day)
            _look_ahead(space, day)


@inline
def _drive(space: Workspace, day: Vehicle) -> None:
    stops, vehicle, trip = space.now.stops, space.groups[day.group], day.first
    ready = vehicle.shift_start
    while trip != NONE:
        route = edit_trip(space, trip)
        order, release = route.first, 0.0
        while order != NONE:
            order, release = stops[order].next, max(release, space.now.jobs[order].ready)
        route.ready, route.release = ready, release
        route.departure = route.home.not_before = max(ready, release)
        order, clock, lateness, time_warp = route.first, setting_off(route.departure), 0.0, 0.0
        while order != NONE:
            stop = stops[order]
            call = visit(clock, vehicle, stop.travel, space.orders[order])
            clock, stop.arrival, stop.lateness = call.clock, call.arrival, call.lateness
            stop.hours, stop.not_before, stop.leave_by = clock
            order, lateness, time_warp = stop.next, lateness + call.lateness, time_warp + call.time_warp
        back = come_home(clock, vehicle, route.home.travel)
        route.home.arrival, route.home.leave_by = back.arrival, np.inf
        set_excess(space, route, TIME_WARP, time_warp + back.time_warp)
        add_cost(space, lateness - route.lateness)
        route.lateness, ready, trip = lateness, ready_again(vehicle, back.clock.not_before), route.next
    day.ready = ready


@inline
def _look_ahead(space: Workspace, day: Vehicle) -> None:
    """Work back from the end of the day, for how late each stop and trip could be."""
    vehicle, trip = space.groups[day.group], day.last
    limit, on_time = vehicle.shift_end, np.inf
    while trip != NONE:
        route = space.now.trips[trip]
        route.home.arrive_by, route.home.on_time_by = limit, on_time
        order, driving = route.last, vehicle.pace * route.home.travel
        while order != NONE:
            stop, customer = space.now.stops[order], space.orders[order]
            limit = max(customer.earliest, min(customer.latest, limit - driving - customer.service))
            late_from = max(customer.due, stop.not_before - customer.service)
            on_time = min(late_from, on_time - driving - customer.service)
            stop.arrive_by, stop.on_time_by = limit, on_time
            order, driving = stop.previous, vehicle.pace * stop.travel
        route.leave_by, route.on_time_by = limit - driving, on_time - driving
        route.needed_by = max(route.departure, min(route.leave_by, route.on_time_by))
        limit = min(vehicle.shift_end, max(route.leave_by, route.release) - vehicle.turnaround)
        on_time, trip = route.on_time_by - vehicle.turnaround, route.previous
