"""The pages that leave the office: a sheet for each vehicle and day, and a list for each line."""

from collections import defaultdict
from typing import NamedTuple

from mfisp.views.plan import PlanView
from mfisp.views.trips import FactoryView, StopView, TripView, VehicleView


class DriverSheet(NamedTuple):
    vehicle: VehicleView
    day: int
    day_name: str
    trips: list[TripView]


class ListedOrder(NamedTuple):
    """An order on a production list, with the pauses before it begins and those that interrupt it."""

    trip: TripView
    stop: StopView
    pauses_before: list[tuple[float, float]]
    pauses_within: list[tuple[float, float]]


class ProductionList(NamedTuple):
    """`line` is None for the orders that are picked from stock."""

    factory: FactoryView
    line: int | None
    orders: list[ListedOrder]


def driver_sheets(view: PlanView) -> list[DriverSheet]:
    days: dict[tuple[VehicleView, int], list[TripView]] = defaultdict(list)
    for trip in view.trips:
        days[trip.vehicle, view.calendar.day(trip.duty_hour)].append(trip)
    return [
        DriverSheet(vehicle, day, view.calendar.day_name(trips[0].duty_hour), trips)
        for (vehicle, day), trips in days.items()
    ]


def production_lists(view: PlanView) -> list[ProductionList]:
    lists = []
    for factory in view.factories:
        pauses, lines = factory.pauses_by_job(), defaultdict(list)
        stops = [(trip, stop) for trip in factory.trips for stop in trip.stops]
        for trip, stop in sorted(stops, key=lambda item: item[1].position or item[0].timed.departure):
            own = pauses.get(stop.order.id, [])
            before = [pause for pause in own if stop.job and pause[1] <= stop.job.start]
            lines[stop.job.line if stop.job else None].append(
                ListedOrder(trip, stop, before, own[len(before) :])
            )
        in_sequence = sorted(lines, key=lambda line: (line is None, line))
        lists += [ProductionList(factory, line, lines[line]) for line in in_sequence]
    return lists
