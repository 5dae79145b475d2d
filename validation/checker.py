"""Equations 1-21 in plain Python. It shares no cost code with any solver, so that it can judge them all."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial

from mfisp.data.instance import Factory, Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip
from mfisp.data.timetable import Check, CostParts, Delivery, FactoryTimetable, Job, TimedTrip, Violation


def check(instance: Instance, plan: Plan) -> Check:
    """List everything that is wrong with a plan or, if nothing is, work out its times and costs."""
    checker = _Checker(instance)
    violations = (
        *checker.factory_violations(plan),
        *checker.production_violations(plan),
        *checker.delivery_violations(plan),
        *checker.load_violations(plan),
    )
    if violations:
        return Check(violations)
    parts = {part.id: part for part in plan.factories}
    timetables = (
        checker.timetable(factory, parts.get(factory.id, FactoryPlan(factory.id)))
        for factory in instance.factories
    )
    return Check((), tuple(timetables))


def _trips(plan: Plan) -> Iterator[tuple[Trip, partial[Violation]]]:
    """Every trip, with a way to report a violation there."""
    for part in plan.factories:
        for vehicle_number, vehicle in enumerate(part.vehicles, 1):
            for trip_number, trip in enumerate(vehicle.trips, 1):
                yield trip, partial(Violation, factory=part.id, vehicle=vehicle_number, trip=trip_number)


class _Checker:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.orders = {order.id: order for order in instance.orders}
        self.factories = {factory.id: factory for factory in instance.factories}
        self.factory_site = {factory_id: site for site, factory_id in enumerate(self.factories)}
        self.order_site = {order_id: site for site, order_id in enumerate(self.orders, len(self.factories))}

    def factory_violations(self, plan: Plan) -> Iterator[Violation]:
        """Factories exist, appear once and keep to their fleet limits."""
        for factory_id, uses in Counter(part.id for part in plan.factories).items():
            if factory_id not in self.factories:
                yield Violation("not in the instance", factory=factory_id)
            elif uses > 1:
                yield Violation(f"listed {uses} times", factory=factory_id)
        for part in plan.factories:
            limit = self.factories[part.id].max_vehicles if part.id in self.factories else None
            used = sum(1 for vehicle in part.vehicles if vehicle.trips)
            if limit is not None and used > limit:
                yield Violation(f"uses {used} vehicles, but max_vehicles is {limit}", factory=part.id)

    def production_violations(self, plan: Plan) -> Iterator[Violation]:
        """Each order is made once, by a factory that can make it (1)."""
        makers = defaultdict(list)
        for part in plan.factories:
            for order_id in part.production:
                makers[order_id].append(part.id)
                if order_id not in self.orders:
                    yield Violation("produced, but not in the instance", None, order_id, part.id)
                elif part.id in self.factories and part.id not in self.orders[order_id].processing:
                    yield Violation("this factory cannot make it", "1", order_id, part.id)
        for order_id in self.orders:
            if not makers[order_id]:
                yield Violation("not produced by any factory", "1", order_id)
            elif len(makers[order_id]) > 1:
                places = ", ".join(makers[order_id])
                yield Violation(f"produced {len(makers[order_id])} times, at {places}", "1", order_id)

    def delivery_violations(self, plan: Plan) -> Iterator[Violation]:
        """Each order rides on one trip, from the factory that made it (7-9)."""
        made = {(part.id, order_id) for part in plan.factories for order_id in part.production}
        rides = Counter(order_id for trip, _ in _trips(plan) for order_id in trip.stops)
        for trip, violation in _trips(plan):
            if not trip.stops:
                yield violation("has no stops", "8")
            for order_id in dict.fromkeys(trip.stops):
                if order_id not in self.orders:
                    yield violation("delivered, but not in the instance", None, order_id)
                    continue
                if (violation.keywords["factory"], order_id) not in made:
                    yield violation("delivered from a factory that does not produce it", "7", order_id)
                if rides[order_id] > 1:
                    yield violation(f"delivered {rides[order_id]} times", "7", order_id)
        for order_id in self.orders:
            if not rides[order_id]:
                yield Violation("not delivered on any trip", "7", order_id)

    def load_violations(self, plan: Plan) -> Iterator[Violation]:
        """A trip carries at most the capacity (10)."""
        vehicle = self.instance.vehicle
        for trip, violation in _trips(plan):
            load = sum(self.orders[order_id].weight for order_id in trip.stops if order_id in self.orders)
            if load > vehicle.max_load:
                cargo = f"{', '.join(trip.stops)} weigh {load:.10g} t"
                yield violation(f"{cargo}, over the capacity of {vehicle.capacity:.10g} t", "10")

    def timetable(self, factory: Factory, part: FactoryPlan) -> FactoryTimetable:
        """One factory's production (2-5) and departures (11, 12, 15)."""
        jobs = []
        clock = 0.0
        for order_id in part.production:
            jobs.append(Job(order_id, clock, clock + self.orders[order_id].processing[factory.id]))
            clock = jobs[-1].end
        done = {job.order: job.end for job in jobs}

        vehicles = []
        for vehicle in part.vehicles:
            ready = 0.0
            trips: list[TimedTrip] = []
            for trip in vehicle.trips:
                departure = max(ready, *(done[order_id] for order_id in trip.stops))
                trips.append(self.drive(factory, trip, departure, is_first=not trips))
                ready = trips[-1].back + self.instance.vehicle.turnaround
            vehicles.append(tuple(trips))
        costs = CostParts.sum(trip.costs for trips in vehicles for trip in trips)
        return FactoryTimetable(factory.id, tuple(jobs), tuple(vehicles), costs)

    def drive(self, factory: Factory, trip: Trip, departure: float, is_first: bool) -> TimedTrip:
        """Arrivals (13, 14), leg loads (16, 17), fuel (18) and lateness (20) on one trip."""
        vehicle = self.instance.vehicle
        orders = [self.orders[order_id] for order_id in trip.stops]
        home = self.factory_site[factory.id]
        route = [home, *(self.order_site[order.id] for order in orders), home]
        kilometres = self.instance.distance(route[:-1], route[1:]).tolist()
        hours = self.instance.travel_time(route[:-1], route[1:]).tolist()

        loads = [0.0]
        for order in reversed(orders):
            loads.insert(0, loads[0] + order.weight)
        fuel = sum(
            length * (vehicle.load_fuel * (vehicle.curb_weight + load) + vehicle.drag_fuel * vehicle.speed**2)
            for length, load in zip(kilometres, loads, strict=True)
        )

        deliveries = []
        clock = departure
        for leg, order in enumerate(orders):
            arrival = clock + hours[leg]
            lateness = 0.0 if order.due is None else max(0.0, arrival - order.due)
            deliveries.append(Delivery(order.id, arrival, loads[leg], lateness))
            clock = arrival + order.service
        costs = self.price(factory, deliveries, fuel, is_first)
        back = clock + hours[-1]
        return TimedTrip(departure, back, loads[0], sum(kilometres), fuel, tuple(deliveries), costs)

    def price(self, factory: Factory, deliveries: list[Delivery], litres: float, is_first: bool) -> CostParts:
        """One trip's part of the energy (6), the total fuel (19) and the objective (21)."""
        costs = self.instance.costs
        power = costs.power if factory.power is None else factory.power
        price = costs.electricity_price if factory.electricity_price is None else factory.electricity_price
        busy_hours = lateness = 0.0
        for delivery in deliveries:
            order = self.orders[delivery.order]
            busy_hours += order.processing[factory.id]
            penalty = costs.late_penalty if order.late_penalty is None else order.late_penalty
            lateness += penalty * delivery.lateness
        return CostParts(
            energy=price * power * busy_hours,
            fuel=costs.fuel_price * litres,
            vehicles=self.instance.vehicle.fixed_cost if is_first else 0.0,
            lateness=lateness,
        )
