"""A feasible plan from whatever is left of an earlier one, or from nothing."""

from dataclasses import dataclass, field
from operator import attrgetter

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.data.sites import Factory, Order


@dataclass
class _Draft:
    factory: Factory
    production: list[Order] = field(default_factory=list)
    vehicles: list[list[Trip]] = field(default_factory=list)
    busy_hours: float = 0.0

    def produce(self, order: Order) -> None:
        self.production.append(order)
        self.busy_hours += order.processing[self.factory.id]

    def send(self, trip: Trip) -> None:
        if not self.vehicles:
            self.vehicles.append([])
        min(self.vehicles, key=len).append(trip)


def repair(instance: Instance, plan: Plan) -> Plan:
    """Keep all of `plan` that still applies, and give each order that it misses a trip at the end.

    A feasible plan keeps its cost. The additions are quick, not good: a search improves them.
    """
    unplaced = {order.id: order for order in instance.orders}
    parts = {part.id: part for part in plan.factories}
    drafts = {factory.id: _Draft(factory) for factory in instance.factories if factory.max_vehicles != 0}
    for factory_id, draft in drafts.items():
        if factory_id in parts:
            _keep(instance, parts[factory_id], draft, unplaced)
    for order in sorted(unplaced.values(), key=lambda order: (order.due is None, order.due)):
        able = filter(None, map(drafts.get, order.processing))
        draft = min(able, key=attrgetter("busy_hours"))
        draft.produce(order)
        draft.send(Trip([order.id]))
    return Plan(
        [
            FactoryPlan(factory_id, [order.id for order in d.production], [*map(VehiclePlan, d.vehicles)])
            for factory_id, d in drafts.items()
        ]
    )


def _keep(instance: Instance, part: FactoryPlan, draft: _Draft, unplaced: dict[str, Order]) -> None:
    """Move the orders that `part` can still deliver from `unplaced` into `draft`."""
    kept: dict[str, Order] = {}
    for vehicle in part.vehicles:
        trips = []
        for trip in vehicle.trips:
            stops, load = [], 0.0
            for order_id in trip.stops:
                order = unplaced.get(order_id)
                if order and part.id in order.processing and load + order.weight <= instance.vehicle.max_load:
                    kept[order_id] = unplaced.pop(order_id)
                    stops.append(order_id)
                    load += order.weight
            if stops:
                trips.append(Trip(stops))
        if len(draft.vehicles) == draft.factory.max_vehicles:
            for trip in trips:
                draft.send(trip)
        elif trips:
            draft.vehicles.append(trips)
    for order_id in dict.fromkeys([*part.production, *kept]):
        if order_id in kept:
            draft.produce(kept[order_id])
