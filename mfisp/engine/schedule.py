"""A factory's plan as the solvers pass it around: its production, and each vehicle's trips, in numbers."""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip, Unserved, VehiclePlan
from mfisp.engine.problem import Problem
from mfisp.engine.timetables import produce
from mfisp.engine.timing import Customer, come_home, ready_again, setting_off, visit, way_home
from mfisp.validation.checker import check

Stops = tuple[int, ...]


class VehicleDay(NamedTuple):
    group: int
    trips: tuple[Stops, ...]
    start: float | None = None
    breaks: tuple[tuple[int, ...], ...] = ()  # [trip] as in a plan

    @property
    def orders(self) -> list[int]:
        return [order for trip in self.trips for order in trip]


class Schedule(NamedTuple):
    production: Stops
    vehicles: tuple[VehicleDay, ...]
    lines: tuple[int, ...] = ()  # of the production, in `Problem.lines`. By default, the first that is free.

    @property
    def trips(self) -> list[Stops]:
        return [trip for vehicle in self.vehicles for trip in vehicle.trips]

    @property
    def orders(self) -> list[int]:
        return [order for vehicle in self.vehicles for trip in vehicle.trips for order in trip]

    def without(self, orders: Container[int]) -> "Schedule":
        """A vehicle stays even if it loses all its trips, since other orders are likely to need it."""

        def rest(stops: Stops) -> Stops:
            return tuple(order for order in stops if order not in orders)

        days = (VehicleDay(day.group, tuple(filter(None, map(rest, day.trips)))) for day in self.vehicles)
        lines = (
            line for order, line in zip(self.production, self.lines, strict=False) if order not in orders
        )
        return Schedule(rest(self.production), tuple(days), tuple(lines))


IDLE = Schedule((), ())


def left_out(problem: Problem, schedules: Iterable[Schedule]) -> list[int]:
    """The orders that are on no trip."""
    trips = [trip for schedule in schedules for trip in schedule.trips]
    if sum(map(len, trips)) == problem.n_orders:
        return []
    return sorted(set(range(problem.n_orders)).difference(*trips))


def dispatched(
    problem: Problem,
    factory: int,
    fleet: Mapping[int, int],
    trips: Sequence[tuple[int, Stops]],
    production: Sequence[int] | None = None,
) -> Schedule:
    """Each (group, stops) in turn takes the vehicle of its group that is ready first.

    `fleet` gives each group's number of vehicles. By default, the orders are made in that sequence too.
    """
    groups = [group for group, count in fleet.items() for _ in range(count)]
    ready = [problem.group(group).shift_start for group in groups]
    days: list[list[Stops]] = [[] for _ in groups]
    in_turn = production or [order for _, stops in trips for order in stops]
    production = [order for order in in_turn if not problem.from_stock[factory, order]]
    done = {job.order: job.done for job in produce(problem, factory, production)}
    for group, stops in trips:
        vehicle = min((own for own in range(len(groups)) if groups[own] == group), key=ready.__getitem__)
        departure = max(
            ready[vehicle], *(done.get(order, problem.release[factory, order]) for order in stops)
        )
        ready[vehicle] = ready_again(problem.group(group), _back(problem, group, stops, departure))
        days[vehicle].append(stops)
    vehicles = (VehicleDay(group, tuple(day)) for group, day in zip(groups, days, strict=True) if day)
    return Schedule(tuple(production), tuple(vehicles))


def _back(problem: Problem, group: int, stops: Stops, departure: float) -> float:
    vehicle, clock = problem.group(group), setting_off(departure)
    here, customers = vehicle.factory, problem.table(Customer, list(stops))
    for order, customer in zip(stops, customers, strict=True):
        clock = visit(clock, vehicle, problem.travel.item(here, problem.n_factories + order), customer).clock
        here = problem.n_factories + order
    return come_home(clock, vehicle, way_home(vehicle, problem.travel.item(here, vehicle.factory))).arrival


def to_plan(instance: Instance, problem: Problem, schedules: Sequence[Schedule]) -> Plan:
    """The plan for one schedule per factory. An order that is on no trip is skipped, or else unserved."""
    ids = [order.id for order in instance.orders]
    parts = []
    for number, (factory, schedule) in enumerate(zip(instance.factories, schedules, strict=True)):
        names = {day.group: problem.vehicle_ids(day.group) for day in schedule.vehicles}
        vehicles = [
            VehiclePlan(_trips(ids, day), next(names[day.group]), start=day.start)
            for day in sorted(schedule.vehicles, key=lambda day: day.group)
            if day.trips
        ]
        first = problem.lines.at(number).start if schedule.lines else 0
        lines = [line - first + 1 for line in schedule.lines] or None
        parts.append(FactoryPlan(factory.id, [ids[order] for order in schedule.production], vehicles, lines))
    omitted = left_out(problem, schedules)
    skipped = [ids[order] for order in omitted if problem.skip_cost[order] < np.inf]
    return Plan(
        parts, skipped, [Unserved(ids[order]) for order in omitted if problem.skip_cost[order] == np.inf]
    )


def _trips(ids: Sequence[str], day: VehicleDay) -> list[Trip]:
    breaks = day.breaks or [()] * len(day.trips)
    return [
        Trip([ids[order] for order in stops], breaks=own)
        for stops, own in zip(day.trips, breaks, strict=True)
    ]


def to_schedules(instance: Instance, problem: Problem, plan: Plan) -> list[Schedule]:
    """One schedule per factory, with the trips of a feasible `plan`, and no start or break decided.

    Where plans do not decide lines, a single line makes its orders trip by trip, as they leave.
    """
    number = {order.id: index for index, order in enumerate(instance.orders)}
    schedules = []
    for factory, timetable in enumerate(check(instance, plan).factories):
        groups = problem.group_numbers(factory)
        vehicles = tuple(
            VehicleDay(groups[name], tuple(tuple(number[stop.order] for stop in t.deliveries) for t in trips))
            for name, trips in zip(timetable.groups, timetable.vehicles, strict=True)
            if trips
        )
        production = [number[job.order] for job in timetable.jobs]
        first = problem.lines.at(factory).start
        lines = tuple(first + job.line - 1 for job in timetable.jobs if problem.decides_lines)
        if len(problem.opens[factory]) == 1 and not problem.decides_lines:
            trips = [trip for own in timetable.vehicles for trip in own]
            # Of trips that leave together, one that takes no time goes first: its vehicle may drive the next.
            trips.sort(key=lambda trip: (trip.departure, trip.back))
            stops = (number[stop.order] for trip in trips for stop in trip.deliveries)
            production = [order for order in stops if not problem.from_stock[factory, order]]
        schedules.append(Schedule(tuple(production), vehicles, lines))
    return schedules
