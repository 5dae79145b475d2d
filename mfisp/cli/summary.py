"""A priced plan in a few lines."""

from collections.abc import Sequence
from dataclasses import asdict

from mfisp.cli.terminal import money, print_table, say
from mfisp.data.timetable import CostParts, FactoryTimetable


def print_costs(factories: Sequence[FactoryTimetable]) -> None:
    costs = CostParts.sum(factory.costs for factory in factories)
    parts = asdict(costs) | {"total": costs.total}
    print_table(["part", "cost"], [(part, money(cost)) for part, cost in parts.items()])
    say()
    print_table(["factory", "orders", "vehicles", "trips", "km", "late orders", "cost"], map(_row, factories))


def _row(factory: FactoryTimetable) -> list[object]:
    trips = [trip for vehicle in factory.vehicles for trip in vehicle]
    return [
        factory.id,
        len(factory.jobs),
        sum(1 for vehicle in factory.vehicles if vehicle),
        len(trips),
        f"{sum(trip.distance for trip in trips):.1f}",
        sum(delivery.is_late for trip in trips for delivery in trip.deliveries),
        money(factory.costs.total),
    ]
