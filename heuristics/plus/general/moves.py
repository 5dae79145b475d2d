"""The ways in which a step changes a plan around a seed order, before it puts the removed orders back."""

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.common.records import NONE
from mfisp.heuristics.plus.common.steps import nearby_factory
from mfisp.heuristics.plus.common.stops import drop_stop, empty_trip, note_removed, remove
from mfisp.heuristics.plus.common.strings import remove_strings
from mfisp.heuristics.plus.common.tables import Roads
from mfisp.heuristics.plus.general.links import (
    add_trip,
    add_vehicle,
    drop_trip,
    give_up_vehicle,
    has_spare_vehicle,
)
from mfisp.heuristics.plus.general.measuring import may_ride, measure_trip
from mfisp.heuristics.plus.general.omissions import recall
from mfisp.heuristics.plus.general.records import Workspace
from mfisp.heuristics.plus.general.timing import trip_of
from mfisp.heuristics.randomness import below, uniform

_GROUP_DRAWS = 8


@kernel
def ruin_near(space: Workspace, seed: int, count: int) -> None:
    """Remove strings, and give the orders among them that are left out another chance."""
    for index in range(remove_strings(space, seed, count)):
        order = space.orders[seed].neighbours[index]
        if space.now.jobs[order].left_out and space.n_removed < 2 * count:
            recall(space, order)


@inline
def job_near(space: Workspace, factory: int, moment: float) -> int:
    """On a random line, the first job that is done at or after `moment`, or else its last."""
    plant = space.plants[factory]
    line = space.now.lines[plant.first_line + below(space.rng, plant.end_line - plant.first_line)]
    order = line.first
    while order != line.last and space.now.jobs[order].ready < moment:
        order = space.now.jobs[order].next
    return order


@kernel
def _ruin_line(space: Workspace, order: int, count: int, how: int) -> None:
    """Spread out along a line from one job, until `count` orders are removed."""
    jobs = space.now.jobs
    if order == NONE:
        return
    earlier, later = jobs[order].previous, jobs[order].next
    while order != NONE and space.n_removed < count:
        trip = space.now.stops[order].trip
        if trip != NONE:
            if how == 0:
                note_removed(space, order)
            elif how == 1 or space.orders[order].first_in_lock != NONE:
                empty_trip(space, trip)
            else:
                remove(space, order)
        if later == NONE or (earlier != NONE and uniform(space.rng) < 0.5):
            order, earlier = earlier, (jobs[earlier].previous if earlier != NONE else NONE)
        else:
            order, later = later, jobs[later].next


@kernel
def ruin_production(space: Workspace, seed: int, count: int, how: int) -> None:
    """Orders that are made at about the same time, on the seed's line and on another."""
    job = space.now.jobs[seed]
    if job.line == NONE:
        return
    other = job_near(space, nearby_factory(space, seed) if how else space.lines[job.line].factory, job.ready)
    if other != NONE and space.now.jobs[other].line != job.line:
        _ruin_line(space, other, count // 2, how)
    _ruin_line(space, seed, count, how)


@inline
def _group_for(space: Workspace, order: int, factory: int) -> int:
    """A random group of a factory that may carry the order. NONE if none turns up."""
    plant = space.plants[factory]
    for _ in range(_GROUP_DRAWS if space.factory_in_play[factory] else 0):
        group = plant.first_group + below(space.rng, plant.end_group - plant.first_group)
        if may_ride(space, order, group) and space.groups[group].count > 0:
            return group
    return NONE


@kernel
def change_fleet(space: Workspace, roads: Roads, seed: int, count: int) -> None:
    """Add, withdraw or replace a vehicle, and remove orders that may want to follow it."""
    day, choice = space.now.vehicles[trip_of(space, seed).vehicle], uniform(space.rng)
    taker = _group_for(space, seed, nearby_factory(space, seed))
    adds = choice > 0.4 and taker != NONE and has_spare_vehicle(space, taker)
    if adds:
        add_vehicle(space, taker)
    if not adds or choice > 0.7:
        while day.first != NONE:
            trip = day.first
            empty_trip(space, trip)
            measure_trip(space, roads, trip)
        give_up_vehicle(space, day)
    ruin_near(space, seed, count + space.n_removed * (uniform(space.rng) < 0.5))


@inline
def _vehicle_of_group(space: Workspace, group: int) -> int:
    """A random one, or one more if the group can spare it."""
    fleet = space.now.fleets[group]
    if has_spare_vehicle(space, group) and (fleet.n_vehicles == 0 or uniform(space.rng) < 0.5):
        return add_vehicle(space, group)
    vehicle = fleet.first
    for _ in range(below(space.rng, fleet.n_vehicles)):
        vehicle = space.now.vehicles[vehicle].next
    return vehicle


@kernel
def exchange_trips(space: Workspace, seed: int, count: int, whole_day: bool) -> None:
    """Swap a run of the seed's vehicle's trips for what another vehicle drives in about the same hours."""
    trips, first = space.now.trips, space.now.stops[seed].trip
    one, last = trips[first].vehicle, first
    factory = trips[first].factory if uniform(space.rng) < space.tune[2] else nearby_factory(space, seed)
    group = _group_for(space, seed, factory)
    if group == NONE or (whole_day and group == trips[first].group):
        return
    other = _vehicle_of_group(space, group)
    if uniform(space.rng) < space.tune[3]:
        ruin_near(space, seed, count)
    if one == other:
        later = trips[first].next
        if later != NONE:
            drop_trip(space, first)
            add_trip(space, first, one, later)
        return
    choice = uniform(space.rng)
    if whole_day or choice < 0.2:
        first = space.now.vehicles[one].first
    if whole_day or choice > 0.6:
        last = space.now.vehicles[one].last
    begins = -np.inf if whole_day or choice < 0.2 else trips[first].departure
    ends = np.inf if whole_day or choice > 0.6 else trips[last].home.arrival
    kept, theirs, share = NONE, space.now.vehicles[other].first, uniform(space.rng)
    while theirs != NONE and _moment_in(space, theirs, share) < begins:
        kept, theirs = theirs, trips[theirs].next
    ours_end, after_ours, n_given, share = trips[last].next, last, 0, uniform(space.rng)
    theirs_end = theirs
    while theirs_end != NONE and _moment_in(space, theirs_end, share) <= ends:
        theirs_end, n_given = trips[theirs_end].next, n_given + 1
    if space.groups[group].single_trip and (first != last or kept != NONE or theirs_end != NONE):
        return
    if space.groups[trips[first].group].single_trip and n_given > 1:
        return
    after_ours = trips[first].previous
    _hand_over(space, first, ours_end, other, kept)
    _hand_over(space, theirs, theirs_end, one, after_ours)


@inline
def _moment_in(space: Workspace, trip: int, share: float) -> float:
    route = space.now.trips[trip]
    return route.departure + share * (route.home.arrival - route.departure)


@kernel
def _hand_over(space: Workspace, trip: int, end: int, vehicle: int, after: int) -> None:
    """Give a run of trips to a vehicle. Orders lose their slot in another factory, or their place if barred."""
    while trip != end:
        route = space.now.trips[trip]
        following, origin, order = route.next, route.factory, route.first
        drop_trip(space, trip)
        add_trip(space, trip, vehicle, after)
        while order != NONE:
            if not may_ride(space, order, route.group) and space.orders[order].first_in_lock != NONE:
                empty_trip(space, trip)
                break
            later = space.now.stops[order].next
            if not may_ride(space, order, route.group):
                remove(space, order)
            elif route.factory != origin:
                note_removed(space, order)
            order = later
        after, trip = trip, following
