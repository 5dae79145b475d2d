"""A plan seen order by order."""

from typing import NamedTuple

from mfisp.data.result import Result
from mfisp.data.sites import Order
from mfisp.data.timetable import Delivery, FactoryTimetable, Job, TimedTrip


class Stop(NamedTuple):
    """All about one order's delivery. Sites count from 0, and the numbers that a reader sees from 1."""

    order: Order
    site: int
    factory: FactoryTimetable
    factory_site: int
    job: Job
    job_number: int
    vehicle_number: int
    trip: TimedTrip
    trip_number: int
    delivery: Delivery
    stop_number: int


def stops_of(result: Result) -> list[list[Stop]]:
    """For each factory, its stops by vehicle, trip and sequence."""
    instance = result.instance
    orders = {order.id: (order, site) for site, order in enumerate(instance.orders, len(instance.factories))}
    stops = []
    for home, factory in enumerate(result.factories):
        jobs = {job.order: (job, number) for number, job in enumerate(factory.jobs, 1)}
        stops.append(
            [
                Stop(
                    *orders[to.order], factory, home, *jobs[to.order], vehicle, trip, trip_number, to, number
                )
                for vehicle, trips in enumerate(factory.vehicles, 1)
                for trip_number, trip in enumerate(trips, 1)
                for number, to in enumerate(trip.deliveries, 1)
            ]
        )
    return stops
