"""Why each late order is late."""

from enum import Enum
from typing import NamedTuple

from mfisp.data.instance import Instance
from mfisp.data.result import Result
from mfisp.report.critical_path import CriticalPath, critical_paths
from mfisp.report.earliest import unavoidable_lateness
from mfisp.report.stops import Stop, stops_of


class Cause(Enum):
    UNAVOIDABLE = "Could not be on time in any plan"
    FACTORY = "Takes too long from this factory"
    PRODUCTION = "Waited for production"
    VEHICLE = "Waited for a vehicle"
    STOPS = "Waited for earlier stops"


class LateOrder(NamedTuple):
    """`hours` splits the lateness among its causes, in the sequence in which they arose."""

    stop: Stop
    penalty: float
    hours: dict[Cause, float]
    path: CriticalPath

    @property
    def cost(self) -> float:
        return self.penalty * self.stop.delivery.lateness


def late_orders(result: Result) -> list[LateOrder]:
    """The late orders, the most costly first."""
    instance = result.instance
    late_stops = [[stop for stop in stops if stop.delivery.is_late] for stops in stops_of(result)]
    unavoidable = unavoidable_lateness(instance, (stop.order.id for stops in late_stops for stop in stops))
    found = []
    for factory, stops in zip(result.factories, late_stops, strict=True):
        paths = critical_paths(factory, instance.vehicle.turnaround)
        done = {job.order: job.end for job in factory.jobs}
        for stop in stops:
            loaded = max(done[delivery.order] for delivery in stop.trip.deliveries)
            hours = _split(instance, stop, loaded, unavoidable.get(stop.order.id, 0.0))
            own = stop.order.late_penalty
            penalty = instance.costs.late_penalty if own is None else own
            found.append(LateOrder(stop, penalty, hours, paths[stop.vehicle_number, stop.trip_number]))
    return sorted(found, key=lambda late: (-late.cost, -late.stop.delivery.lateness))


def _split(instance: Instance, stop: Stop, loaded: float, unavoidable: float) -> dict[Cause, float]:
    """Start from the best case and add the plan's waits one by one. Each answers for the lateness it adds."""
    lateness = stop.delivery.lateness
    ride = stop.delivery.arrival - stop.trip.departure
    drive = min(ride, float(instance.travel_time(stop.factory_site, stop.site)))
    assert stop.order.due is not None
    must_leave = stop.order.due - drive
    late_by = {
        Cause.UNAVOIDABLE: unavoidable,
        Cause.FACTORY: stop.order.processing[stop.factory.id] - must_leave,
        Cause.PRODUCTION: loaded - must_leave,
        Cause.VEHICLE: stop.trip.departure - must_leave,
        Cause.STOPS: lateness,
    }
    hours = {}
    explained = 0.0
    for cause, so_far in late_by.items():
        if so_far - explained > 1e-9:
            hours[cause] = so_far - explained
            explained = so_far
    return hours
