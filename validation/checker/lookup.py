"""An instance by its ids, and a plan trip by trip."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mfisp.data.fleet import ANY_HOURS, BasedGroup
from mfisp.data.instance import Instance
from mfisp.data.lines import Changeover
from mfisp.data.plan import Plan, Trip
from mfisp.data.sites import Order
from mfisp.data.timetable import Violation


class PlannedTrip(NamedTuple):
    """A trip, and where it stands in its plan. Vehicles and trips count from 1."""

    trip: Trip
    factory: str
    group: BasedGroup | None  # None if the plan names none that the factory has
    vehicle_number: int
    trip_number: int

    def violation(self, message: str, equation: str | None = None, order: str | None = None) -> Violation:
        return Violation(message, equation, order, self.factory, self.vehicle_number, self.trip_number)


class Lookup:
    """An instance's orders and factories by id, its groups by factory and id, and its traffic in turn."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.orders = {order.id: order for order in instance.orders}
        self.factories = {factory.id: factory for factory in instance.factories}
        self.groups = {(g.factory, g.id): g for based in instance.groups.values() for g in based}
        self.traffic = sorted(span for span in instance.traffic if span[0] < span[1])
        self.changeovers: dict[tuple[str | None, ...], list[Changeover]] = defaultdict(list)
        for row in instance.changeovers:
            self.changeovers[row.from_, row.to, row.at].append(row)
        self._factory_site = {factory_id: site for site, factory_id in enumerate(self.factories)}
        self._order_site = {order_id: site for site, order_id in enumerate(self.orders, len(self.factories))}

    def late_penalty(self, order: Order) -> float:
        return self.instance.costs.late_penalty if order.late_penalty is None else order.late_penalty

    def has_drivers_hours(self, group: BasedGroup) -> bool:
        """Whether traffic or any rule for drivers bears on the group's days."""
        return bool(self.traffic) or group.driver != ANY_HOURS

    def route(self, factory: str, stops: Sequence[str]) -> list[int]:
        """The sites of a trip, from its factory and back."""
        home = self._factory_site[factory]
        return [home, *(self._order_site[order] for order in stops), home]

    def trips(self, plan: Plan) -> Iterator[PlannedTrip]:
        for part in plan.factories:
            for vehicle_number, vehicle in enumerate(part.vehicles, 1):
                group = self.groups.get((part.id, vehicle.group))
                for trip_number, trip in enumerate(vehicle.trips, 1):
                    yield PlannedTrip(trip, part.id, group, vehicle_number, trip_number)
