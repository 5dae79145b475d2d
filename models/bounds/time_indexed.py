"""The time-indexed bound: column generation over timed trips, on ever shorter periods."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mfisp.engine.run import Run
from mfisp.models.bounds.network import Query, networks
from mfisp.models.bounds.prices import Prices
from mfisp.models.bounds.trip_master import TimedTrip, TripMaster, timed_trip
from mfisp.models.bounds.trip_search import Finds, new_finds, new_stack, search_window
from mfisp.validation.checker import check

SOURCE = "time-indexed bound"
NO_NODE_LIMIT = 2**62
_FIRST_PERIODS = 8
_MOST_ROUNDS = 200
_NEARLY_SETTLED = 0.02
_AFFORDABLE_WORK = 3e7  # about a second
_DISCOUNTS = (0.32, 0.22, 0.16, 0.11, 0.08, 0.05, 0.03, 0.015, 0.005, 0.0)  # of the mean cost of an order
_WINDOWS = 96
_FIRST_NODE_LIMIT = 16
_BOX_SHARE = 0.12  # of the mean cost of an order


class Certificate(NamedTuple):
    """What the prices prove: a plan costs at least `bound` plus the reduced cost of any of its trips."""

    prices: Prices
    bound: float
    least_trip: float  # no trip's reduced cost is lower, and it is at most 0


class _Priced(NamedTuple):
    missed: float  # by the master: the reduced costs found, summed over first stops
    unproven: float  # how much more the search could not rule out
    work: int


class TimeIndexedBound:
    """Needs a plan in the findings: its trips are the first columns, and its length sets the horizon."""

    def __init__(self, run: Run, pool: ThreadPoolExecutor, stop: np.ndarray) -> None:
        self._run, self._problem, self._pool, self.stop = run, run.problem, pool, stop
        self.networks, self.metric = networks(self._problem)
        self.timed = bool(np.isfinite(self._problem.due).any())
        planned = list(_planned_trips(run))
        horizon = 1.05 * max(trip.departure + trip.duration for trip in planned) or 1.0
        alone = [
            timed_trip(self._problem, trip.factory, (order,), horizon + trip.processing)
            for trip in planned
            for order in trip.stops
        ]
        self._master = TripMaster(run, horizon / _FIRST_PERIODS, _FIRST_PERIODS * self.timed, planned + alone)
        self._centre = np.zeros(self._problem.n_orders)
        for trip in planned:
            self._centre[list(trip.stops)] = trip.cost / len(trip.stops)
        self._centre += (run.found.cost - self._centre.sum()) / len(self._centre)
        self._node_limit = _FIRST_NODE_LIMIT
        self._too_hard = False
        self.best: Certificate | None = None

    def tighten(self, most_periods: int, tolerance: float) -> None:
        """Come within `tolerance`, as a share of the plan's cost, of the bound on `most_periods` periods."""
        master = self._master
        while True:
            is_last = not self.timed or master.n_periods >= most_periods
            prices = self._converge(tolerance if is_last else 5 * tolerance)
            if prices is not None and self._too_hard:
                were_sound = self._prove_at_a_discount(prices, np.inf if is_last else _AFFORDABLE_WORK)
                if not were_sound and self._node_limit < NO_NODE_LIMIT // 4:
                    self._node_limit *= 4
                    continue
            if prices is None or is_last:
                return
            master.period, master.n_periods = master.period / 2, master.n_periods * 2

    def _converge(self, tolerance: float) -> Prices | None:
        """Add columns until pricing finds less than `tolerance`. None if the run is stopped."""
        master, cost = self._master, self._run.found.cost
        enough, radius = tolerance * cost, _BOX_SHARE * cost / self._problem.n_orders
        missed = np.inf
        for _ in range(_MOST_ROUNDS):
            prices = master.solve(self._centre, radius, tolerance / 20)
            windows = min(_WINDOWS, 3 * master.n_periods)
            rigorous = self.metric or (missed < _NEARLY_SETTLED * cost and not self._too_hard)
            priced = None if prices is None else self._price(prices, windows, self._node_limit, rigorous)
            if prices is None or priced is None:
                return None
            moved, missed, unproven = prices.order - self._centre, priced.missed, priced.unproven
            # While pricing still finds much, the duals are no better a centre than the last.
            self._centre = self._centre + moved * (1.0 if missed < 0.1 * cost else 0.3)
            if self._too_hard:
                unproven = 0.0
            elif rigorous and missed < _NEARLY_SETTLED * cost and unproven > max(missed, enough / 2):
                self._too_hard = priced.work > _AFFORDABLE_WORK
                self._node_limit = (
                    max(_FIRST_NODE_LIMIT, self._node_limit // 8) if self._too_hard else 4 * self._node_limit
                )
            if missed + unproven <= enough:
                if abs(moved).max() < 0.98 * radius:
                    break
                radius *= 2
        return prices

    def _prove_at_a_discount(self, prices: Prices, most_work: float) -> bool:
        """Where exact pricing is too slow, lower the orders' prices: it then prunes more, and proves less.

        False if that shows that the limited search had missed too much for the prices to be any good.
        """
        cost = self._run.found.cost
        for discount in _DISCOUNTS:
            if self._master.value - discount * cost <= (self._run.found.lower_bound or 0.0):
                continue
            lowered = prices._replace(order=prices.order - discount * cost / self._problem.n_orders)
            priced = self._price(lowered, _WINDOWS, NO_NODE_LIMIT, rigorous=True)
            if priced is None or priced.work > most_work:
                break
            if priced.missed > 2 * _NEARLY_SETTLED * cost:
                return False
        return True

    def _price(self, prices: Prices, windows: int, node_limit: int, rigorous: bool) -> _Priced | None:
        """Add the best trip of each factory and first stop, and offer the bound. None if stopped."""
        problem = self._problem
        loss = np.inf if rigorous and not self.metric else 0.0

        def price_factory(factory: int) -> Finds:
            finds = new_finds(problem, 0.0, problem.n_orders)
            for window in self.windows(prices, windows):
                self.search(factory, prices, Query(*window, loss, node_limit, True), finds)
            return finds

        all_finds = list(self._pool.map(price_factory, range(problem.n_factories)))
        if self.stop[0]:
            return None
        self._master.add(
            timed_trip(problem, factory, tuple(stops[stops >= 0].tolist()), departure)
            for factory, finds in enumerate(all_finds)
            for stops, departure in zip(finds.stops, finds.departure.tolist(), strict=True)
            if stops[0] >= 0
        )
        found = np.min([finds.threshold for finds in all_finds], axis=0)
        least = np.minimum(found, np.min([finds.unexplored for finds in all_finds], axis=0))
        work = sum(int(finds.work[0]) for finds in all_finds)
        if not rigorous:
            return _Priced(-found.sum(), np.inf, work)
        bound = prices.bound(problem, least)
        if self.best is None or bound > self.best.bound:
            self.best = Certificate(prices, bound, least.min())
            self._run.found.offer_bound(bound, SOURCE)
        return _Priced(-found.sum(), (found - least).sum(), work)

    def windows(self, prices: Prices, count: int) -> list[tuple[float, float]]:
        """Windows that cover every departure. The last has no end."""
        horizon = prices.period * prices.machine.shape[1]
        edges = [*np.linspace(0, horizon, count * self.timed + 1).tolist(), np.inf]
        return list(pairwise(edges))

    def search(self, factory: int, prices: Prices, query: Query, finds: Finds) -> None:
        if not self.stop[0]:
            search_window(
                self.networks[factory], prices.at(factory), query, finds, *new_stack(self._problem), self.stop
            )


def _planned_trips(run: Run) -> Iterator[TimedTrip]:
    assert run.found.plan is not None
    number = {order.id: index for index, order in enumerate(run.instance.orders)}
    for factory, timetable in enumerate(check(run.instance, run.found.plan).factories):
        for trips in timetable.vehicles:
            for trip in trips:
                stops = tuple(number[delivery.order] for delivery in trip.deliveries)
                yield timed_trip(run.problem, factory, stops, trip.departure)
