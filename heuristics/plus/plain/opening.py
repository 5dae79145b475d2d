"""What it would cost to send an order on a new trip of its own."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.engine.timing import (
    TripClock,
    after,
    at_departure,
    driving_cost,
    in_window,
    late_cost,
    on_time_until,
    reached,
    ready_again,
)
from mfisp.heuristics.plus.delays import displacement, knock_on, least_slip, vehicles_before
from mfisp.heuristics.plus.links import has_spare_vehicle, lacks_vehicle
from mfisp.heuristics.plus.measuring import may_ride
from mfisp.heuristics.plus.production import done_at, has_several_lines, is_made, time_lines
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.specialising import has_rules
from mfisp.heuristics.plus.timing import comes_back
from mfisp.heuristics.plus.workspace import NEW_TRIP, NONE, Workspace
from mfisp.heuristics.randomness import uniform

_EXACT_TRIES = 4  # of the positions with the best estimates
_POSITIONS_ON_TIME = 2  # Where it is on time, going earlier still mostly delays more of the others.


class _LoneTrip(NamedTuple):
    order: int
    group: int
    adds_vehicle: bool
    cost: float  # at any departure
    on_time_until: float
    clock: TripClock  # of its return


@inline
def try_opening(space: Workspace, roads: Roads, order: int, group: int) -> None:
    """Note the cheapest place for such a trip in `space.insertion`, if it is the cheapest so far."""
    place, job, vehicle = space.insertion, space.orders[order], space.groups[group]
    home, site = vehicle.factory, space.n_factories + order
    km = roads.inbound[site, home] + roads.distance[site, home]
    cost = driving_cost(vehicle, km, job.weight * roads.inbound[site, home])
    cost += space.plants[home].energy_rate * space.processing[order, home]
    adds_vehicle = lacks_vehicle(space, group)
    if not cost + vehicle.fixed_cost * adds_vehicle < place.added:  # also where it cannot be made
        return
    if has_rules(space):
        fits = job.weight <= vehicle.max_load and job.volume <= vehicle.max_volume and km <= vehicle.max_km
        if not (fits and may_ride(space, order, group)) or (
            adds_vehicle and not has_spare_vehicle(space, group)
        ):
            return
    clock, on_time = at_departure(), np.inf
    if space.timed:
        clock = after(clock, vehicle.pace * roads.travel[home, site])
        if has_rules(space):
            clock = in_window(clock, job.earliest, job.latest)
        on_time = on_time_until(clock, job.due)
        cost += late_cost(job.penalty, job.due, clock.not_before)
        clock = after(clock, job.service + vehicle.pace * roads.travel[site, home])
        if has_rules(space):
            clock = in_window(clock, 0.0, vehicle.shift_end)
    earliest = max(vehicle.shift_start, space.stock[order, home]) if has_rules(space) else 0.0
    if earliest > clock.leave_by:
        return
    trip = _LoneTrip(order, group, adds_vehicle, cost + vehicle.fixed_cost * adds_vehicle, on_time, clock)
    if not space.sequenced:
        _note(space, trip, NONE, trip.cost + late_cost(job.penalty, on_time, earliest))
        return
    _try_positions(space, trip)
    # Without hard limits a late trip can still go, and the fleet move adds vehicles where they pay.
    may_add = has_rules(space) and not adds_vehicle and comes_back(space, group)
    if may_add and has_spare_vehicle(space, group) and cost + vehicle.fixed_cost < place.added:
        _try_positions(space, _LoneTrip(order, group, may_add, cost + vehicle.fixed_cost, on_time, clock))


@inline
def _note(space: Workspace, trip: _LoneTrip, before: int, added: float) -> None:
    place = space.insertion
    if added < place.added and uniform(space.rng) >= space.blink_rate:
        place.added, place.group, place.trip, place.after = added, trip.group, before, NONE
        place.opens_trip, place.adds_vehicle = True, trip.adds_vehicle


@inline
def _goods_ready(space: Workspace, order: int, factory: int, line_free: float) -> float:
    if is_made(space, order, factory):
        return done_at(space, factory, line_free, space.processing[order, factory])
    return space.stock[order, factory]


@kernel
def _try_positions(space: Workspace, trip: _LoneTrip) -> None:
    """Estimate each position in the factory's sequence, from the last back. Then time the likeliest."""
    place, penalty, vehicle = space.insertion, space.orders[trip.order].penalty, space.groups[trip.group]
    factory, trips = vehicle.factory, space.now.trips
    plant, slip = (
        space.now.factories[factory],
        least_slip(space, factory, space.processing[trip.order, factory]),
    )
    takes_anothers = comes_back(space, trip.group) and not trip.adds_vehicle
    in_time_until = min(trip.on_time_until, trip.clock.leave_by)

    # Last of all it delays nobody, which sets a bar for the other positions.
    ready = space.now.fleets[trip.group].ready if takes_anothers else vehicle.shift_start
    departure = max(_goods_ready(space, trip.order, factory, plant.line_free), ready)
    if (
        departure <= trip.clock.leave_by
        and trip.cost + late_cost(penalty, trip.on_time_until, departure) < place.added
    ):
        _weigh(space, trip, NONE)

    count, before, n_on_time = 0, plant.last, int(departure <= in_time_until)
    while before != NONE and n_on_time < _POSITIONS_ON_TIME:
        route = trips[before]
        estimate = trip.cost + slip * route.production_price
        if estimate >= place.added or (has_rules(space) and slip > route.production_room):
            break
        is_own = route.group == trip.group
        ready = route.ready if is_own and takes_anothers else ready
        departure = max(_goods_ready(space, trip.order, factory, route.line_free), ready)
        estimate += late_cost(penalty, trip.on_time_until, departure)
        if estimate < place.added and departure <= trip.clock.leave_by:
            if takes_anothers:
                free_at = ready_again(vehicle, reached(trip.clock, departure))
                estimate += displacement(space, before, trip.group, free_at)
            space.estimates[count], space.estimated_before[count] = estimate, before
            count += estimate < place.added
        n_on_time += departure <= in_time_until and is_own and estimate < np.inf and not space.careful
        before = route.previous

    for _ in range(min(count, _EXACT_TRIES)):
        least = 0
        for index in range(1, count):
            if space.estimates[index] < space.estimates[least]:
                least = index
        if space.estimates[least] >= place.added:
            return
        space.estimates[least] = np.inf
        _weigh(space, trip, space.estimated_before[least])


@kernel
def _weigh(space: Workspace, trip: _LoneTrip, before: int) -> None:
    """The exact cost at one position."""
    order, vehicle = trip.order, space.groups[trip.group]
    factory, plant = vehicle.factory, space.now.factories[vehicle.factory]
    previous, position, line_free = plant.last, plant.n_trips, plant.line_free
    if before != NONE:
        route = space.now.trips[before]
        previous, position, line_free = route.previous, route.position, route.line_free
    goods = _goods_ready(space, order, factory, line_free)
    if has_several_lines(space, factory) and is_made(space, order, factory):
        time_lines(space, factory, order, before, True)
        goods = space.trial_made[NEW_TRIP]
    count = vehicles_before(space, trip.group, previous, position, trip.adds_vehicle)
    departure = max(goods, space.ready[0])
    if departure > trip.clock.leave_by:
        return
    added = trip.cost + late_cost(space.orders[order].penalty, trip.on_time_until, departure)
    if before != NONE:
        free_at, hours = (
            ready_again(vehicle, reached(trip.clock, departure)),
            space.processing[order, factory],
        )
        added += knock_on(space, before, trip.group, count, free_at, hours, space.insertion.added - added)
    _note(space, trip, before, added)
