"""The times, loads and costs that follow from a sound plan. Everything happens as early as it can."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mfisp.data.fleet import BasedGroup
from mfisp.data.limits import with_tolerance
from mfisp.data.plan import FactoryPlan, Trip
from mfisp.data.sites import Factory, Order
from mfisp.data.timetable import CostParts, Delivery, FactoryTimetable, Job, TimedTrip
from mfisp.validation.checker.lookup import Lookup


class _Drive(NamedTuple):
    """A trip on the road. Each list has an entry for every leg, the way home included."""

    orders: list[Order]
    kilometres: list[float]
    hours: list[float]
    loads: list[float]
    departure: float
    deliveries: list[Delivery]
    back: float


def timetable(lookup: Lookup, factory: Factory, part: FactoryPlan) -> FactoryTimetable:
    jobs = _produce(factory, [lookup.orders[order_id] for order_id in part.production])
    done = {job.order: job.end for job in jobs}
    vehicles = tuple(
        _vehicle_day(lookup, factory, lookup.groups[factory.id, vehicle.group], vehicle.trips, done)
        if vehicle.trips
        else ()
        for vehicle in part.vehicles
    )
    costs = CostParts.sum(trip.costs for trips in vehicles for trip in trips)
    return FactoryTimetable(
        factory.id, jobs, vehicles, costs, tuple(vehicle.group for vehicle in part.vehicles)
    )


def _produce(factory: Factory, orders: Sequence[Order]) -> tuple[Job, ...]:
    """Each order goes to the line that is free first (2-5), and waits out the pauses."""
    free, pauses, jobs = list(factory.line_openings), factory.standstills, []
    for order in orders:
        line = free.index(min(free))
        start = clock = free[line]
        hours = left = order.processing[factory.id]
        for begins, ends in pauses if hours else ():
            if ends <= clock:
                continue
            if clock + left <= with_tolerance(begins):
                break
            if with_tolerance(start) >= begins:
                start = ends
            left, clock = left - max(0.0, begins - clock), ends
        free[line] = clock + left
        jobs.append(Job(order.id, start, free[line], line + 1))
    return tuple(jobs)


def _vehicle_day(
    lookup: Lookup, factory: Factory, group: BasedGroup, trips: Sequence[Trip], done: Mapping[str, float]
) -> tuple[TimedTrip, ...]:
    """A trip leaves when its vehicle is ready (11, 15) and its orders are done (12)."""
    ready, drives = group.shift_start, []
    for trip in trips:
        goods = [done[id] if id in done else lookup.orders[id].stock[factory.id] for id in trip.stops]
        drives.append(_drive(lookup, group, trip, max(ready, *goods)))
        ready = drives[-1].back + group.vehicle.turnaround

    timed, back_by = [], group.shift_end
    for drive in reversed(drives):
        leave_by = _leave_by(lookup, drive, back_by)
        timed.append(_priced(lookup, factory, group, drive, drive is drives[0], leave_by))
        back_by = min(group.shift_end, leave_by - group.vehicle.turnaround)
    return tuple(reversed(timed))


def _drive(lookup: Lookup, group: BasedGroup, trip: Trip, departure: float) -> _Drive:
    """Arrivals (13, 14), leg loads (16, 17) and lateness (20) on one trip."""
    orders = [lookup.orders[order_id] for order_id in trip.stops]
    route = lookup.route(group.factory, trip.stops)
    kilometres = lookup.instance.distance(route[:-1], route[1:]).tolist()
    hours = lookup.instance.travel_time(route[:-1], route[1:], group.vehicle.speed).tolist()
    loads = [0.0]
    for order in reversed(orders):
        loads.insert(0, loads[0] + order.weight)

    deliveries, clock = [], departure
    for leg, order in enumerate(orders):
        arrival = clock + hours[leg]
        unloading = arrival if order.earliest is None else max(arrival, order.earliest)
        lateness = 0.0 if order.due is None else max(0.0, unloading - order.due)
        deliveries.append(Delivery(order.id, arrival, loads[leg], lateness, unloading - arrival))
        clock = unloading + order.service
    return _Drive(orders, kilometres, hours, loads, departure, deliveries, clock + hours[-1])


def _leave_by(lookup: Lookup, drive: _Drive, back_by: float) -> float:
    """Work back from the latest return, keeping each stop in its window and no later than it is."""
    clock = back_by
    for leg in reversed(range(len(drive.orders))):
        order = drive.orders[leg]
        clock -= drive.hours[leg + 1] + order.service
        if order.latest is not None:
            clock = min(clock, order.latest)
        if order.due is not None and _late_penalty(lookup, order) > 0:
            clock = min(clock, max(order.due, drive.deliveries[leg].unloading))
    return max(drive.departure, clock - drive.hours[0])


def _late_penalty(lookup: Lookup, order: Order) -> float:
    return lookup.instance.costs.late_penalty if order.late_penalty is None else order.late_penalty


def _priced(
    lookup: Lookup, factory: Factory, group: BasedGroup, drive: _Drive, is_first: bool, leave_by: float
) -> TimedTrip:
    """One trip's fuel (18), and its part of the energy (6), the total fuel (19) and the objective (21)."""
    costs, vehicle, distance = lookup.instance.costs, group.vehicle, sum(drive.kilometres)
    litres = sum(
        length * (vehicle.load_fuel * (vehicle.curb_weight + load) + vehicle.drag_fuel * vehicle.speed**2)
        for length, load in zip(drive.kilometres, drive.loads, strict=True)
    )
    power = costs.power if factory.power is None else factory.power
    price = costs.electricity_price if factory.electricity_price is None else factory.electricity_price
    parts = CostParts(
        energy=price * power * sum(order.processing.get(factory.id, 0.0) for order in drive.orders),
        fuel=costs.fuel_price * litres,
        vehicles=(vehicle.fixed_cost if is_first else 0.0) + group.km_cost * distance,
        lateness=sum(
            _late_penalty(lookup, order) * delivery.lateness
            for order, delivery in zip(drive.orders, drive.deliveries, strict=True)
        ),
    )
    return TimedTrip(
        departure=drive.departure,
        back=drive.back,
        load=drive.loads[0],
        distance=distance,
        fuel=litres,
        deliveries=tuple(drive.deliveries),
        costs=parts,
        volume=sum(order.volume for order in drive.orders),
        leave_by=None if leave_by == math.inf else leave_by,
    )
