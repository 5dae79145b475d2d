"""The time-indexed bound: a linear programme suggests prices, and a search for trips proves a bound."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mfisp.data.timetable import FactoryTimetable
from mfisp.engine.run import Run
from mfisp.models.bounds.finds import Finds, least_in_all, new_finds
from mfisp.models.bounds.fleets import FleetRanges
from mfisp.models.bounds.partial_trips import NONE, STOP
from mfisp.models.bounds.prices import Prices
from mfisp.models.bounds.rounding import less_rounding
from mfisp.models.bounds.trip_columns import TripColumns
from mfisp.models.bounds.trip_master import TripMaster
from mfisp.models.bounds.trip_search import Query, search_trips
from mfisp.models.bounds.view import Views
from mfisp.validation.checker import check

SOURCE = "time-indexed bound"
_HORIZON_MARGIN = 1.05  # over the plan's last return
_FAR_CHEAPER = 4  # times
_MASTER_STEPS = 600  # between two searches
_LEAST_QUICK_ROUNDS, _MOST_QUICK_ROUNDS = 3, 40
_MOST_TRIES = 4  # at one stage
_WINDOWS_PER_TRIP = 6  # within the mean time that the plan's trips are away
_MOST_WINDOWS = _MOST_PERIODS = 256
_USUAL_WINDOWS = 56  # a plan that needs several times as many gets as many times the periods
# While a search finds this share of the cost, so many times fewer windows will do.
_ROUGH_PRICES, _ROUGH_THINNING = 0.1, 6
_NEW_TRIPS_PER_ORDER = 3
_FEWEST_CANDIDATES, _UNTIMED_CANDIDATES = 64, 256  # in one window of a quick search
_WIDENING, _WIDEST_SHARE = 4, 0.33  # they grow so many times, up to this share of the orders
_QUICK_WIDTH = 3
# The first thorough search gets twice the time that came before it, once a quick one finds under this share.
_FIRST_PROOF_RESERVE, _USABLE_PRICES = 2, 0.02
_FEWEST_NEIGHBOURS = 2


class Stage(NamedTuple):
    tolerance: float  # what the search for trips may still find at its end, as a share of the plan's cost
    periods: int
    splits_fleets: bool = False


STAGES = (
    Stage(0.015, 32),
    Stage(0.004, 64),
    Stage(0.003, 64, True),
    Stage(0.001, 128, True),
    Stage(0.0003, 256, True),
)


class ProvenPrices(NamedTuple):
    """A plan costs at least `bound`, plus the reduced cost of any one of its trips."""

    prices: Prices
    bound: float


class Alone(NamedTuple):
    """One factory by itself, which may leave out any order and pay its price instead."""

    factory: int
    prices: np.ndarray  # [order]


class _Loss(NamedTuple):
    """What a search for trips takes off the bound, as shares of the plan's cost."""

    found: float
    unsearched: float


class TimeIndexedBound:
    """Needs a complete plan in the findings: its trips are the first columns, and it sets the horizon.

    The bound on a factory `alone` is on that problem, so it does not go into the findings.
    """

    def __init__(
        self,
        run: Run,
        in_parallel: Callable[..., Iterator[Any]],
        stop: np.ndarray,
        alone: Alone | None = None,
    ) -> None:
        self._run, self.in_parallel, self.stop, self._alone = run, in_parallel, stop, alone
        assert run.found.best is not None
        plan, self._first_cost = run.found.best
        timetables = check(run.instance, plan).factories
        trips = [trip for own in timetables for driven in own.vehicles for trip in driven]
        horizon = _HORIZON_MARGIN * max((trip.back for trip in trips), default=0.0) or 1.0
        away = sum(trip.back - trip.departure for trip in trips) / max(1, len(trips))
        self._windows = math.ceil(min(_MOST_WINDOWS, _WINDOWS_PER_TRIP * horizon / (away or horizon)))
        self.views = Views(run.problem._replace(skip_cost=alone.prices) if alone else run.problem, horizon)
        ranges = FleetRanges.unsplit(self.views.groups, alone.factory if alone else None)
        planned = _planned_trips(run, self.views, ranges, timetables)
        prices = alone.prices if alone else _shares_of_cost(planned, run.problem.skip_cost, self._first_cost)
        self._master = TripMaster(self.views, ranges, planned, prices, self._first_cost)
        self._thorough = Query()
        # The limits of the quick search, which takes every `stride`th window in turn.
        self._width, self._stride = _QUICK_WIDTH, 2
        self._candidates = _FEWEST_CANDIDATES if self.views.timed else _UNTIMED_CANDIDATES
        self.best: ProvenPrices | None = None

    def is_outdated(self) -> bool:
        """Whether a plan has turned up that is so much cheaper that all tolerances are too wide for it."""
        return self._run.found.cost < self._first_cost / _FAR_CHEAPER

    def tighten(self, stage: Stage) -> None:
        """Settle the prices with quick searches, and prove them with a thorough one."""
        master = self._master
        periods = stage.periods * max(1, round(self._windows / _USUAL_WINDOWS))
        while self.views.timed and master.n_periods < min(periods, _MOST_PERIODS):
            master.halve_periods()
        if stage.splits_fleets:
            master.split_fleets()
        for _ in range(_MOST_TRIES):
            prices = self._settle(stage.tolerance / 2)
            loss = self._search(prices, self._thorough)
            if sum(loss) <= stage.tolerance:
                return
            if loss.unsearched > loss.found:  # Forgetful trips are fewer, since they beat each other more.
                self._thorough = self._thorough._replace(
                    neighbours=max(_FEWEST_NEIGHBOURS, self._thorough.neighbours // 2)
                )
            else:
                self._width += _QUICK_WIDTH
                self._candidates += _FEWEST_CANDIDATES // 2

    def _settle(self, tolerance: float) -> Prices:
        """Add trips until a quick search finds few. With many orders, it then widens and goes on."""
        master, n_orders = self._master, self.views.problem.n_orders
        found, rounds = 0.0 if self.best else math.inf, 0
        while True:
            prices, rounds = master.improve(_MASTER_STEPS, self.stop), rounds + 1
            quick = self._thorough._replace(candidates=self._candidates, width=self._width)
            stride = self._stride * (1 if found < _ROUGH_PRICES else _ROUGH_THINNING)
            found = self._search(prices, quick, slice(rounds % stride, None, stride)).found
            is_overdue = self.best is None and self._run.remaining < _FIRST_PROOF_RESERVE * self._run.elapsed
            if self.stop[0] or rounds >= _MOST_QUICK_ROUNDS or (is_overdue and found < _USABLE_PRICES):
                return prices
            if found <= tolerance and rounds >= _LEAST_QUICK_ROUNDS:
                if self._candidates * _WIDENING > _WIDEST_SHARE * n_orders:
                    return prices
                self._candidates, self._stride, rounds = self._candidates * _WIDENING, self._stride * 2, 0

    def _search(self, prices: Prices, query: Query, some_windows: slice | None = None) -> _Loss:
        """Add the trips that keep the bound down. With every window searched, offer that bound."""
        views, ranges, n_orders = self.views, prices.ranges, self.views.problem.n_orders
        most = math.ceil(_NEW_TRIPS_PER_ORDER * n_orders / views.problem.n_factories)

        def search(index: int) -> tuple[Finds, TripColumns]:
            group = ranges.group[index]
            view, spans = views.of_group[group], views.windows(group, self._windows)
            if some_windows and len(spans) > some_windows.step:
                spans = spans[some_windows].copy()
            finds = new_finds(n_orders, view.max_units, n_orders + len(spans))
            search_trips(view, prices.of_range(views, index), spans, query, finds, self.stop)
            rows = np.flatnonzero(finds.reduced < 0)
            rows = rows[np.unique(finds.reduced[rows], return_index=True)[1][:most]]
            return finds, TripColumns.of(views, index, group, finds.stops[rows], finds.departure[rows])

        total, columns = new_finds(n_orders, views.max_units, 0), []
        for finds, trips in self.in_parallel(search, range(len(ranges.group))):
            for whole, part in ((total.least, finds.least), (total.cut, finds.cut)):
                np.minimum(whole[:, : part.shape[1]], part, out=whole[:, : part.shape[1]])
            columns.append(trips)
        if self.stop[0] or self.is_outdated():
            return _Loss(0.0, 0.0)
        self._master.add(columns)
        found, proven = (
            least_in_all(least, views.units.sum())
            for least in (total.least, np.minimum(total.least, total.cut))
        )
        bound = less_rounding(prices.bound_without_trips(views), proven)
        if some_windows is None and (self.best is None or bound > self.best.bound):
            self.best = ProvenPrices(prices, bound)
            if self._alone is None:
                self._run.found.offer_bound(bound, SOURCE)
        return _Loss(-found / self._first_cost, (found - proven) / self._first_cost)


def _planned_trips(
    run: Run, views: Views, ranges: FleetRanges, timetables: Sequence[FactoryTimetable]
) -> TripColumns:
    problem, parts = run.problem, []
    number = {order.id: index for index, order in enumerate(run.instance.orders)}
    for index, group in enumerate(ranges.group):
        own = timetables[problem.groups["factory"][group]]
        names = {member.id for member in problem.members[group]}
        vehicles = [trips for name, trips in zip(own.groups, own.vehicles, strict=True) if name in names]
        trips = [trip for driven in vehicles for trip in driven]
        stops = np.full((len(trips), views.of_group[group].max_units), NONE, STOP)
        for row, trip in zip(stops, trips, strict=True):
            row[: len(trip.deliveries)] = [number[stop.order] for stop in reversed(trip.deliveries)]
        parts.append(TripColumns.of(views, index, group, stops, np.array([trip.departure for trip in trips])))
    planned = TripColumns.joined(parts)
    planned.facts["lasting"], planned.facts["share"] = True, 1.0
    return planned


def _shares_of_cost(trips: TripColumns, skip_cost: np.ndarray, cost: float) -> np.ndarray:
    """[order] its share of the plan's cost."""
    prices = np.where(np.isfinite(skip_cost), skip_cost, 0)
    trip, position = np.nonzero(trips.stops != NONE)
    delivered = trips.stops[trip, position]
    prices[delivered] = trips.facts["cost"][trip] / np.bincount(trip)[trip]
    prices[delivered] += (cost - prices.sum()) / max(1, len(delivered))
    return prices
