"""Whether a plan keeps to its limits: fleets, loads, locks, windows, shifts and drivers' hours."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate

from mfisp.data.limits import with_tolerance
from mfisp.data.moments import moments_apart
from mfisp.data.plan import Plan
from mfisp.data.timetable import FactoryTimetable, Violation
from mfisp.validation.checker.lookup import Lookup


def fleet_violations(lookup: Lookup, plan: Plan) -> Iterator[Violation]:
    """No group sends more vehicles than it has, and a hired vehicle makes one trip."""
    for part in plan.factories:
        for group_id, used in Counter(vehicle.group for vehicle in part.vehicles if vehicle.trips).items():
            group = lookup.groups.get((part.id, group_id))
            if group is not None and used > group.count:
                limit = ", but max_vehicles is" if group_id is None else f" of {group_id}, but its count is"
                yield Violation(
                    f"uses {used} vehicle{'s' * (used > 1)}{limit} {group.count}", factory=part.id
                )
    for planned in lookup.trips(plan):
        if planned.group is not None and planned.group.single_trip and planned.trip_number > 1:
            yield planned.violation(f"a vehicle of {planned.group.id} makes only one trip")


def cargo_violations(lookup: Lookup, plan: Plan) -> Iterator[Violation]:
    """A trip carries at most the capacity (10) and the volume, and only orders that allow its vehicle."""
    for planned in lookup.trips(plan):
        if (group := planned.group) is None:
            continue
        orders = [lookup.orders[order_id] for order_id in planned.trip.stops if order_id in lookup.orders]
        load, volume = sum(order.weight for order in orders), sum(order.volume for order in orders)
        names, several = ", ".join(planned.trip.stops), len(planned.trip.stops) > 1
        if load > group.vehicle.max_load:
            cargo = f"{names} {'weigh' if several else 'weighs'} {load:.10g} t"
            yield planned.violation(f"{cargo}, over the capacity of {group.vehicle.capacity:.10g} t", "10")
        if volume > with_tolerance(group.volume_capacity):
            cargo = f"{names} {'have' if several else 'has'} a volume of {volume:.10g}"
            yield planned.violation(f"{cargo}, and the vehicle has room for {group.volume_capacity:.10g}")
        for order in orders:
            if not group.is_among(order.vehicles):
                allowed = ", ".join(order.vehicles or ["no vehicle"])
                yield planned.violation(f"may go by {allowed}, not by {group.id}", order=order.id)


def lock_violations(lookup: Lookup, plan: Plan) -> Iterator[Violation]:
    """Each locked trip is driven as it stands, unless the plan owns to serving none of its orders."""
    if not lookup.instance.locked:
        return
    driven = {(planned.factory, planned.trip.stops): planned for planned in lookup.trips(plan)}
    unserved = {item.order for item in plan.unserved}
    for lock in lookup.instance.locked:
        planned = driven.get((lock.factory, lock.stops))
        if planned is None and not unserved.issuperset(lock.stops):
            message = f"the locked trip to {', '.join(lock.stops)} is missing or has been changed"
            yield Violation(message, factory=lock.factory)
        elif planned is not None and planned.group is not None and not lock.allows(planned.group):
            yield planned.violation(f"is locked to {lock.group}, but goes by {planned.group.id}")


def time_violations(
    lookup: Lookup, plan: Plan, timetables: Sequence[FactoryTimetable]
) -> Iterator[Violation]:
    """Unloading begins by each order's latest time, and each trip keeps to its shift and its length."""
    start, vehicles = lookup.instance.start, {factory.id: factory.vehicles for factory in timetables}
    for planned in lookup.trips(plan) if lookup.instance.rules else ():
        trip = vehicles[planned.factory][planned.vehicle_number - 1][planned.trip_number - 1]
        group = planned.group
        assert group is not None
        for delivery in trip.deliveries:
            latest = lookup.orders[delivery.order].latest
            if latest is not None and delivery.unloading > with_tolerance(latest):
                begins, limit = moments_apart(start, delivery.unloading, latest)
                message = f"unloading begins at {begins}, after its latest time of {limit}"
                yield planned.violation(message, order=delivery.order)
        if trip.back > with_tolerance(group.shift_end):
            back, limit = moments_apart(start, trip.back, group.shift_end)
            ends = "ends" if group.one_way else "is back"
            yield planned.violation(f"{ends} at {back}, after the shift of {group.id} ends at {limit}")
        if trip.distance > with_tolerance(group.max_trip_km):
            limit = f"{group.max_trip_km:.10g} km"
            yield planned.violation(
                f"is {trip.distance:.10g} km long, and {group.id} may drive {limit} a trip"
            )


def hours_violations(lookup: Lookup, timetables: Sequence[FactoryTimetable]) -> Iterator[Violation]:
    """No driver drives or is on duty for too long. The trip on which a limit is passed gets the blame."""
    for factory in timetables:
        for number, (group_id, trips) in enumerate(zip(factory.groups, factory.vehicles, strict=True), 1):
            if not trips:
                continue
            driver = lookup.groups[factory.id, group_id].driver
            driven = [*accumulate((trip.driving for trip in trips), initial=driver.driven)][1:]
            for what, so_far, limit in (
                ("drives", driven, driver.max_driving),
                ("is on duty", [trip.duty for trip in trips], driver.max_duty),
            ):
                over = [trip for trip, hours in enumerate(so_far, 1) if hours > with_tolerance(limit)]
                if over:
                    message = (
                        f"its driver {what} for {so_far[-1]:.10g} h in all, "
                        f"and passes the limit of {limit:.10g} h for {group_id} on this trip"
                    )
                    yield Violation(message, None, None, factory.id, number, over[0])
