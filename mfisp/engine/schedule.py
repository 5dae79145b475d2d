"""A factory's plan in the form that loses no optimum: a list of trips and a fleet size."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.engine.problem import Problem
from mfisp.validation.checker import check


class Schedule(NamedTuple):
    """Trips of order numbers. They are made in this sequence, and each takes the vehicle ready first."""

    fleet: int
    trips: tuple[tuple[int, ...], ...]


def to_plan(instance: Instance, problem: Problem, schedules: Sequence[Schedule]) -> Plan:
    """The plan for one schedule per factory."""
    ids = [order.id for order in instance.orders]
    parts = []
    for factory, schedule in enumerate(schedules):
        vehicles = [
            VehiclePlan([Trip([ids[order] for order in trip]) for trip in trips])
            for trips in _dispatch(problem, factory, schedule)
        ]
        production = [ids[order] for trip in schedule.trips for order in trip]
        parts.append(FactoryPlan(instance.factories[factory].id, production, vehicles))
    return Plan(parts)


def _dispatch(problem: Problem, factory: int, schedule: Schedule) -> list[list[tuple[int, ...]]]:
    fleet = min(schedule.fleet, len(schedule.trips))
    vehicles: list[list[tuple[int, ...]]] = [[] for _ in range(fleet)]
    # The count of trips breaks ties, so that all of the fleet is used even where trips take no time.
    queue = [(0.0, 0, vehicle) for vehicle in range(fleet)]
    home = factory
    made = 0.0
    for trip in schedule.trips:
        ready, driven, vehicle = queue[0]
        vehicles[vehicle].append(trip)
        made += sum(problem.processing[factory, order] for order in trip)
        clock, here = max(ready, made), home
        for order in trip:
            clock += problem.travel[here, problem.n_factories + order] + problem.service[order]
            here = problem.n_factories + order
        ready = clock + problem.travel[here, home] + problem.vehicle.turnaround
        heapq.heapreplace(queue, (ready, driven + 1, vehicle))
    return vehicles


def to_schedules(instance: Instance, plan: Plan) -> list[Schedule]:
    """One schedule per factory, which together cost no more than a feasible `plan`."""
    number = {order.id: index for index, order in enumerate(instance.orders)}
    schedules = []
    for timetable in check(instance, plan).factories:
        trips = [trip for vehicle in timetable.vehicles for trip in vehicle]
        # Of trips that leave together, one that takes no time goes first: its vehicle may drive the next.
        trips.sort(key=lambda trip: (trip.departure, trip.back))
        stops = tuple(tuple(number[delivery.order] for delivery in trip.deliveries) for trip in trips)
        schedules.append(Schedule(sum(1 for vehicle in timetable.vehicles if vehicle), stops))
    return schedules
