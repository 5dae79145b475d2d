"""Why each late order is late."""

from enum import Enum
from typing import NamedTuple

from mfisp.data.timetable import ROUNDING_HOURS
from mfisp.report.critical_path import CriticalPath, critical_paths
from mfisp.report.earliest import soonest_ready, unavoidable_lateness
from mfisp.views.plan import PlanView
from mfisp.views.trips import StopView, TripView


class Cause(Enum):
    UNAVOIDABLE = "Could not be on time in any plan"
    FACTORY = "Takes too long from this factory"
    PRODUCTION = "Waited for production"
    STOCK = "Waited for stock"
    SHIFT = "Waited for the shift to start"
    VEHICLE = "Waited for a vehicle"
    STOPS = "Waited for earlier stops"
    WINDOWS = "Waited for an earlier stop's window"


class LateOrder(NamedTuple):
    """`hours` splits the lateness among its causes, in the sequence in which they arose."""

    trip: TripView
    stop: StopView
    cost: float
    hours: dict[Cause, float]
    path: CriticalPath


def late_orders(view: PlanView) -> list[LateOrder]:
    """The late orders, the most costly first."""
    unavoidable = unavoidable_lateness(view.instance, (stop.order.id for stop in view.late))
    found = {}
    for factory in view.factories:
        late = [(trip, stop) for trip in factory.trips for stop in trip.stops if stop.delivery.is_late]
        paths = critical_paths(factory) if late else {}
        ready = soonest_ready(factory.factory, [stop.order for _, stop in late]).tolist()
        for (trip, stop), soonest in zip(late, ready, strict=True):
            direct = float(
                view.instance.travel_time(factory.site, stop.site, trip.vehicle.group.vehicle.speed)
            )
            hours = _split(trip, stop, soonest, direct, unavoidable.get(stop.order.id, 0.0))
            found[stop.order.id] = LateOrder(
                trip, stop, view.lateness_cost(stop), hours, paths[stop.order.id]
            )
    return [found[stop.order.id] for stop in view.late]


def by_cause(late: list[LateOrder]) -> list[tuple[Cause, int, float, float]]:
    """Each cause that occurs, with its orders, hours and cost."""
    rows = []
    for cause in Cause:
        if orders := [order for order in late if cause in order.hours]:
            cost = sum(order.cost * order.hours[cause] / order.stop.delivery.lateness for order in orders)
            rows.append((cause, len(orders), sum(order.hours[cause] for order in orders), cost))
    return rows


def _split(
    trip: TripView, stop: StopView, soonest: float, direct: float, unavoidable: float
) -> dict[Cause, float]:
    """Start from the best case and add the plan's waits one by one. Each answers for the lateness it adds."""
    due, departure = stop.order.due, trip.timed.departure
    assert due is not None
    waits = sum(earlier.delivery.waiting for earlier in trip.stops[: stop.number - 1])
    ride = stop.delivery.arrival - departure - waits
    must_leave = due - min(ride, direct)
    late_by = {
        Cause.UNAVOIDABLE: unavoidable,
        Cause.FACTORY: max(0.0, soonest) - must_leave,
        Cause.PRODUCTION: max((other.ready for other in trip.stops if other.job), default=0.0) - must_leave,
        Cause.STOCK: max(other.ready for other in trip.stops) - must_leave,
        Cause.SHIFT: trip.vehicle.group.shift_start - must_leave,
        Cause.VEHICLE: departure - must_leave,
        Cause.STOPS: departure + ride - due,
        Cause.WINDOWS: stop.delivery.lateness,
    }
    hours = {}
    explained = 0.0
    for cause, so_far in late_by.items():
        if so_far - explained > ROUNDING_HOURS:
            hours[cause] = so_far - explained
            explained = so_far
    return hours
