"""One factory's subproblem: its cheapest schedules, over every fleet size, at given duals for the orders."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.engine.schedule import Schedule
from mfisp.models.bounds.prices import Prices
from mfisp.models.decomposition.completion import Charges, new_completion, new_menu, tune_charges
from mfisp.models.decomposition.labelling import MAX_LABELS, NONE, Request, find_schedules
from mfisp.models.decomposition.trips import Trips

_THOROUGH_ROUNDS = 200
_QUICK_ROUNDS = 25
_NARROW_BEAM = 1000
_MOST_STEPS = 200
_MOST_MENU_CELLS = 8_000_000


class Columns(NamedTuple):
    """Schedules of one factory, at most one for each set of orders, least reduced cost first."""

    orders: np.ndarray  # [column] a bit for each order
    reduced: np.ndarray  # [column] cost less the orders' duals
    fleet: np.ndarray  # [column]
    trips: np.ndarray  # [column, position] from the last trip back, padded with NONE
    cut: float  # schedules from this reduced cost up may have been missed, for lack of room or time


class FactoryPricer:
    def __init__(
        self, problem: Problem, factory: int, trips: Trips, prices: Prices, stop: np.ndarray
    ) -> None:
        self._problem, self._factory, self._trips, self._stop = problem, factory, trips, stop
        horizon = prices.period * prices.vehicle.shape[1]
        self._n_steps = min(_MOST_STEPS, _MOST_MENU_CELLS // max(1, len(trips.summary))) if horizon else 0
        self._step = 1.1 * horizon / self._n_steps if horizon else 1.0
        limit = int(problem.fleet_limit[factory]) if horizon else min(1, int(problem.fleet_limit[factory]))
        # Where vehicles are free, the largest fleet is as good as any.
        self._fleets = range(1 if problem.vehicle.fixed_cost else max(1, limit), limit + 1)
        paid, boundaries = prices.at(factory).vehicle, prices.period * np.arange(prices.vehicle.shape[1] + 1)
        vehicle = np.diff(np.interp(self._step * np.arange(self._n_steps + 1), boundaries, paid))
        self._first_charges = Charges(prices.link[factory], np.maximum(vehicle, 0))
        self._charges: dict[int, Charges] = {}

    def schedule(self, columns: Columns, index: int) -> Schedule:
        trips = [self._trips.route(trip) for trip in columns.trips[index, ::-1] if trip != NONE]
        return Schedule.of_one_group(self._factory, int(columns.fleet[index]), trips)

    def cheapest(self, duals: np.ndarray, threshold: float, width: int, count: int) -> Columns:
        """Up to `count` schedules below `threshold`. If none was cut, the first is the cheapest of all."""
        return self._search(duals, Request(threshold, 0.0, True, width), count)

    def all_within(self, duals: np.ndarray, least: float, gap: float) -> Columns:
        """Every set of orders with a schedule below `least` + `gap`, given that none is below `least`."""
        return self._search(duals, Request(least + gap, gap, False, MAX_LABELS), MAX_LABELS)

    def _search(self, duals: np.ndarray, request: Request, count: int) -> Columns:
        menu = new_menu(self._trips, duals, self._step, self._n_steps, request.tolerated)
        completion, fixed_cost = new_completion(menu), self._problem.vehicle.fixed_cost
        found, cut = [], np.inf
        for fleet in self._fleets:
            is_new = fleet not in self._charges
            charges = self._charges.setdefault(fleet, Charges(*map(np.copy, self._first_charges)))
            target = request.threshold - fixed_cost * fleet
            rounds = _THOROUGH_ROUNDS if is_new or request.width > _NARROW_BEAM else _QUICK_ROUNDS
            bound = tune_charges(self._trips, menu, fleet, target, rounds, charges, completion, self._stop)
            if bound >= target:
                if charges.vehicle.sum() <= fixed_cost:
                    break  # Each further vehicle costs more than it can lower the bound.
                continue
            labels = find_schedules(
                self._trips,
                menu,
                completion,
                charges.order,
                fleet,
                request._replace(threshold=target),
                self._stop,
            )
            table = labels.table[: labels.state["n_labels"][0]]
            below = 1 + np.flatnonzero((table["cost"][1:] < target) & np.isfinite(table["bound"][1:]))
            below = below[_cheapest_of_each(table["orders"][below], table["cost"][below])[:count]]
            reduced = table["cost"][below] + fixed_cost * fleet
            found.append(
                (table["orders"][below], reduced, np.full(len(below), fleet), labels.trips_of(below))
            )
            cut = min(cut, labels.state["cut"][0] + fixed_cost * fleet)
        return _merged(found, count, cut)


def _cheapest_of_each(orders: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """The index of the cheapest entry for each set of orders, cheapest first."""
    by_cost = np.argsort(costs, kind="stable")
    return by_cost[np.sort(np.unique(orders[by_cost], return_index=True)[1])]


def _merged(
    found: list[tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]], count: int, cut: float
) -> Columns:
    if not found:
        return Columns(
            np.zeros(0, np.int64), np.zeros(0), np.zeros(0, np.int64), np.zeros((0, 0), np.int32), cut
        )
    orders, reduced, fleet = (np.concatenate([part[field] for part in found]) for field in range(3))
    width = max(trips.shape[1] for *_, trips in found)
    trips = np.concatenate(
        [np.pad(t, ((0, 0), (0, width - t.shape[1])), constant_values=NONE) for *_, t in found]
    )
    kept = _cheapest_of_each(orders, reduced)[:count]
    return Columns(orders[kept], reduced[kept], fleet[kept], trips[kept], cut)
