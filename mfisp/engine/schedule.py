"""A factory's plan in the form that loses no optimum: a list of trips, their groups, and the fleet's size."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip, Unserved, VehiclePlan
from mfisp.engine.problem import Problem
from mfisp.engine.timing import (
    TripClock,
    after,
    at_departure,
    finish_work,
    in_window,
    reached,
    ready_again,
    take_first_ready,
)
from mfisp.validation.checker import check

Stops = tuple[int, ...]


class Schedule(NamedTuple):
    """Trips of order numbers. In this sequence, each takes the vehicle of its group that is ready first."""

    fleet: Mapping[int, int]  # [group] its vehicles
    trips: tuple[Stops, ...]
    groups: tuple[int, ...]  # [trip]
    production: Stops = ()  # The orders that are made, in sequence. By default, trip by trip.

    @classmethod
    def of_one_group(cls, group: int, vehicles: int, trips: Sequence[Stops]) -> "Schedule":
        """Without a fleet, a factory's one group has the factory's own number."""
        return cls({group: vehicles} if trips else {}, tuple(trips), (group,) * len(trips))

    @property
    def orders(self) -> list[int]:
        return [order for trip in self.trips for order in trip]

    def without(self, orders: Container[int]) -> "Schedule":
        def rest(stops: Stops) -> Stops:
            return tuple(order for order in stops if order not in orders)

        kept = [
            (left, group) for trip, group in zip(self.trips, self.groups, strict=True) if (left := rest(trip))
        ]
        trips, groups = zip(*kept, strict=True) if kept else ((), ())
        return Schedule(self.fleet, trips, groups, rest(self.production))


IDLE = Schedule(MappingProxyType({}), (), ())


def left_out(problem: Problem, schedules: Iterable[Schedule]) -> list[int]:
    """The orders that are on no trip."""
    trips = [trip for schedule in schedules for trip in schedule.trips]
    if sum(map(len, trips)) == problem.n_orders:
        return []
    return sorted(set(range(problem.n_orders)).difference(*trips))


def to_plan(instance: Instance, problem: Problem, schedules: Sequence[Schedule]) -> Plan:
    """The plan for one schedule per factory. An order that is on no trip is skipped, or else unserved."""
    ids = [order.id for order in instance.orders]
    parts = []
    for factory, schedule in enumerate(schedules):
        production = schedule.production or [j for j in schedule.orders if not problem.from_stock[factory, j]]
        vehicles = [
            VehiclePlan([Trip([ids[order] for order in trip]) for trip in trips], problem.group_ids[group])
            for group, trips in _dispatch(problem, schedule, completions(problem, factory, production))
        ]
        parts.append(
            FactoryPlan(instance.factories[factory].id, [ids[order] for order in production], vehicles)
        )
    omitted = left_out(problem, schedules)
    skipped = [ids[order] for order in omitted if problem.skip_cost[order] < np.inf]
    return Plan(
        parts, skipped, [Unserved(ids[order]) for order in omitted if problem.skip_cost[order] == np.inf]
    )


def completions(problem: Problem, factory: int, production: Sequence[int]) -> dict[int, float]:
    """When each order is done, if each goes to the line that is free first."""
    lines, pauses, done = problem.opens[factory].tolist(), problem.pauses[factory], {}
    for order in production:
        done[order] = finish_work(pauses, lines[0], problem.processing.item(factory, order))
        take_first_ready(lines, 0, len(lines), done[order])
    return done


def return_clock(problem: Problem, group: int, stops: Sequence[int]) -> TripClock:
    """When a trip is back, and by when it has to leave."""
    vehicle, clock = problem.groups[group], at_departure()
    home, pace = int(vehicle["factory"]), float(vehicle["pace"])
    here = home
    for order in stops:
        clock = after(clock, pace * problem.travel.item(here, problem.n_factories + order))
        clock = in_window(clock, problem.earliest.item(order), problem.latest.item(order))
        clock, here = after(clock, problem.service.item(order)), problem.n_factories + order
    return in_window(after(clock, pace * problem.travel.item(here, home)), 0.0, float(vehicle["shift_end"]))


def _dispatch(
    problem: Problem, schedule: Schedule, done: Mapping[int, float]
) -> list[tuple[int, list[Stops]]]:
    """Each vehicle's group and trips."""
    vehicles: list[tuple[int, list[Stops]]] = []
    for group in sorted(set(schedule.groups)):
        trips = [trip for trip, own in zip(schedule.trips, schedule.groups, strict=True) if own == group]
        vehicle, count = problem.groups[group], min(schedule.fleet[group], len(trips))
        ready, release = [float(vehicle["shift_start"])] * count, problem.release[vehicle["factory"]].item
        queue: list[list[Stops]] = [[] for _ in range(count)]  # each vehicle's trips, in the order of `ready`
        vehicles += [(group, driven) for driven in queue]
        for trip in trips:
            departure = max(ready[0], *(done.get(order, release(order)) for order in trip))
            free_at = ready_again(vehicle, reached(return_clock(problem, group, trip), departure))
            queue[0].append(trip)
            queue.insert(take_first_ready(ready, 0, count, free_at), queue.pop(0))  # type: ignore[arg-type]
    return vehicles


def to_schedules(instance: Instance, plan: Plan) -> list[Schedule]:
    """One schedule per factory, which together cost no more than a feasible `plan`."""
    number = {order.id: index for index, order in enumerate(instance.orders)}
    based = (group for factory in instance.factories for group in instance.groups[factory.id])
    group_number = {(group.factory, group.id): index for index, group in enumerate(based)}
    schedules = []
    for factory, timetable in zip(instance.factories, check(instance, plan).factories, strict=True):
        vehicles = [
            (group_number[factory.id, group], trips)
            for group, trips in zip(timetable.groups, timetable.vehicles, strict=True)
            if trips
        ]
        timed = [(trip, group) for group, trips in vehicles for trip in trips]
        # Of trips that leave together, one that takes no time goes first: its vehicle may drive the next.
        timed.sort(key=lambda pair: (pair[0].departure, pair[0].back))
        stops = tuple(tuple(number[delivery.order] for delivery in trip.deliveries) for trip, _ in timed)
        production = tuple(number[job.order] for job in timetable.jobs) if factory.lines > 1 else ()
        fleet = Counter(group for group, _ in vehicles)
        schedules.append(Schedule(dict(fleet), stops, tuple(group for _, group in timed), production))
    return schedules
