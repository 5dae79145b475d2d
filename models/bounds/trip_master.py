"""The linear programme over timed trips, whose duals are the prices."""

from collections.abc import Iterable
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array

from mfisp.engine.problem import Problem
from mfisp.engine.run import Run
from mfisp.models.bounds.prices import Prices
from mfisp.models.linear import add_columns, add_dual_box, new_highs, solve_within

# Rows that tie each order to its factory being open matter in small instances, and only slow large ones.
_MOST_LINK_ROWS = 400
_COLUMNS_KEPT_PER_ORDER = 30


class TimedTrip(NamedTuple):
    factory: int
    stops: tuple[int, ...]
    departure: float
    processing: float
    duration: float
    cost: float


def timed_trip(problem: Problem, factory: int, stops: tuple[int, ...], departure: float) -> TimedTrip:
    home = here = factory
    clock = driven = cost = processing = 0.0
    for order in stops:
        site = problem.n_factories + order
        driven += problem.distance.item(here, site)
        clock += problem.travel.item(here, site)
        cost += problem.vehicle.load_rate * problem.weight.item(order) * driven
        cost += problem.penalty.item(order) * max(0.0, departure + clock - problem.due.item(order))
        clock += problem.service.item(order)
        processing += problem.processing.item(factory, order)
        here = site
    cost += problem.vehicle.empty_rate * (driven + problem.distance.item(here, home))
    cost += problem.energy_rate.item(factory) * processing
    duration = clock + problem.travel.item(here, home) + problem.vehicle.turnaround
    return TimedTrip(factory, stops, departure, processing, duration, cost)


class TripMaster:
    """Rows, in order: orders, links, machine periods, vehicle periods, two for each fleet, and "open one"."""

    def __init__(self, run: Run, period: float, n_periods: int, lasting: list[TimedTrip]) -> None:
        self._run, self._problem = run, run.problem
        self.period, self.n_periods = period, n_periods
        self._lasting = lasting  # never dropped, so that the programme stays feasible
        self.trips: list[TimedTrip] = []
        self.value = np.inf
        self._unit = run.found.cost / self._problem.n_orders

    def add(self, trips: Iterable[TimedTrip]) -> None:
        self.trips = list(dict.fromkeys([*self.trips, *trips]))

    def solve(self, centre: np.ndarray, radius: float, tolerance: float) -> Prices | None:
        """Central duals from an interior point method: they swing far less than a vertex's."""
        n, n_factories = self._problem.n_orders, self._problem.n_factories
        n_links = n * n_factories if n * n_factories <= _MOST_LINK_ROWS else 0
        n_time_rows = n_factories * self.n_periods
        ends = np.cumsum([n, n_links, n_time_rows, n_time_rows, 2 * n_factories + 1])
        lower, upper = np.full(ends[-1], -np.inf), np.zeros(ends[-1])
        lower[:n], upper[:n], upper[-1] = 1, 1, -1
        options = {
            "solver": "ipx",
            "run_crossover": "off",
            "presolve": "off",
            "ipm_optimality_tolerance": tolerance,
        }
        highs = new_highs(self._run, lower, upper, **options)
        self._add_factories(highs, ends)
        add_dual_box(highs, centre / self._unit, radius / self._unit)
        trips = self._lasting + self.trips
        matrix, costs = self._trip_columns(trips, ends), np.array([trip.cost for trip in trips]) / self._unit
        add_columns(highs, costs, matrix)
        solve_within(highs, self._run)
        duals = np.array(highs.getSolution().row_dual)
        if self._run.should_stop() or not highs.getSolution().dual_valid or not np.isfinite(duals).all():
            return None
        self.value = highs.getInfo().objective_function_value * self._unit
        reduced = (costs - duals @ matrix)[len(self._lasting) :]
        self.trips = [
            self.trips[index] for index in np.argsort(reduced)[: _COLUMNS_KEPT_PER_ORDER * (n + 10)]
        ]

        order, link, machine, vehicle, _ = np.split(duals * self._unit, ends[:-1])
        link = np.maximum(0, -link).reshape(n_factories, n) if n_links else np.zeros((n_factories, n))
        machine, vehicle = (
            np.maximum(0, -rows / self.period).reshape(n_factories, -1) for rows in (machine, vehicle)
        )
        return Prices(self.period, order, link, np.minimum.accumulate(machine, axis=1), vehicle)

    def _add_factories(self, highs: highspy.Highs, ends: np.ndarray) -> None:
        """Whether each factory opens, its fleet, and machine time that is carried over to the next period."""
        problem, periods = self._problem, self.n_periods
        for factory in range(problem.n_factories):
            machine = ends[1] + factory * periods + np.arange(periods)
            at_least_one, within_limit = ends[3] + 2 * factory, ends[3] + 2 * factory + 1
            opening, fleet = np.zeros((2, ends[-1]))
            opening[ends[0] : ends[1]].reshape(problem.n_factories, -1)[factory] = -1
            opening[machine], opening[-1] = -1, -1
            opening[[at_least_one, within_limit]] = 1, -problem.fleet_limit[factory]
            fleet[machine + ends[2] - ends[1]] = -1
            fleet[[at_least_one, within_limit]] = -1, 1
            carried = np.zeros((ends[-1], max(0, periods - 1)))
            carried[machine[:-1], range(periods - 1)], carried[machine[1:], range(periods - 1)] = 1, -1
            add_columns(highs, [0.0], csc_array(opening[:, None]), upper=1)
            add_columns(highs, [problem.vehicle.fixed_cost / self._unit], csc_array(fleet[:, None]))
            add_columns(highs, np.zeros(carried.shape[1]), csc_array(carried))

    def _trip_columns(self, trips: list[TimedTrip], ends: np.ndarray) -> csc_array:
        factory, stops, departure, processing, duration, _ = zip(*trips, strict=True)
        factories, leaves = np.array(factory), np.array(departure)
        column = np.repeat(np.arange(len(trips)), [len(orders) for orders in stops])
        order = np.concatenate(stops)
        entries = [(order, column, np.ones(len(order)))]
        if ends[1] > ends[0]:
            entries.append((ends[0] + factories[column] * ends[0] + order, column, np.ones(len(order))))
        periods = np.arange(self.n_periods)
        for first_row, start, end in (
            (ends[1], leaves - processing, leaves),
            (ends[2], leaves, leaves + duration),
        ):
            used = np.minimum(end[:, None] / self.period, periods + 1) - np.maximum(
                start[:, None] / self.period, periods
            )
            column, period = np.nonzero(used > 1e-7)
            entries.append(
                (first_row + factories[column] * self.n_periods + period, column, used[column, period])
            )
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        return coo_array((values, (rows, columns)), shape=(ends[-1], len(trips))).tocsc()
