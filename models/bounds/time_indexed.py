"""The time-indexed bound: a linear programme suggests prices, and a search for trips proves a bound."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mfisp.data.timetable import FactoryTimetable
from mfisp.engine.run import Run
from mfisp.models.bounds.finds import Finds, least_in_all, new_finds
from mfisp.models.bounds.fleets import FleetRanges
from mfisp.models.bounds.partial_trips import NONE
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
_MASTER_STEPS = 400  # between two searches
_LEAST_QUICK_ROUNDS, _MOST_QUICK_ROUNDS = 3, 40
_MOST_TRIES = 4  # at one stage
_WINDOWS_PER_TRIP = 6  # within the mean time that the plan's trips are away
_MOST_WINDOWS = 256
_NEW_TRIPS_PER_ORDER = 3
# A quick search looks at enough candidates in each window to take this many steps for each order.
_QUICK_WORK = 1e5
_FEWEST_CANDIDATES = 48
_QUICK_WIDTH = 3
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
    Stage(0.0003, 128, True),
)


class ProvenPrices(NamedTuple):
    """A plan costs at least `bound`, plus the reduced cost of any one of its trips."""

    prices: Prices
    bound: float


class _Loss(NamedTuple):
    """What a search for trips takes off the bound, as shares of the plan's cost."""

    found: float
    unsearched: float


class TimeIndexedBound:
    """Needs a complete plan in the findings: its trips are the first columns, and it sets the horizon."""

    def __init__(self, run: Run, in_parallel: Callable[..., Iterator[Any]], stop: np.ndarray) -> None:
        self._run, self.in_parallel, self.stop = run, in_parallel, stop
        assert run.found.best is not None
        plan, self._first_cost = run.found.best
        timetables = check(run.instance, plan).factories
        trips = [trip for own in timetables for driven in own.vehicles for trip in driven]
        horizon = _HORIZON_MARGIN * max((trip.back for trip in trips), default=0.0) or 1.0
        away = sum(trip.back - trip.departure for trip in trips) / max(1, len(trips))
        self._windows = int(min(_MOST_WINDOWS, _WINDOWS_PER_TRIP * horizon / away)) if away else 1
        self.views = Views(run.problem, horizon)
        ranges = FleetRanges.unsplit(self.views.groups)
        planned = _planned_trips(run, self.views, ranges, timetables)
        self._master = TripMaster(self.views, ranges, planned, self._first_cost)
        self._thorough = Query()
        self._breadth = 1  # of the quick search
        self.best: ProvenPrices | None = None

    def is_outdated(self) -> bool:
        """Whether a plan has turned up that is so much cheaper that all tolerances are too wide for it."""
        return self._run.found.cost < self._first_cost / _FAR_CHEAPER

    def tighten(self, stage: Stage) -> None:
        """Settle the prices with quick searches, and prove them with a thorough one."""
        master = self._master
        while self.views.timed and master.n_periods < stage.periods:
            master.halve_periods()
        if stage.splits_fleets:
            master.split_fleets()
        for _ in range(_MOST_TRIES):
            prices = self._settle(stage.tolerance / 2)
            loss = self._search(prices, self._thorough, max(self._windows, master.n_periods // 2, 1))
            if sum(loss) <= stage.tolerance:
                return
            if loss.unsearched > loss.found:  # Forgetful trips are fewer, since they beat each other more.
                self._thorough = self._thorough._replace(
                    neighbours=max(_FEWEST_NEIGHBOURS, self._thorough.neighbours // 2)
                )
            else:
                self._breadth += 1

    def _settle(self, tolerance: float) -> Prices:
        """Add trips until a quick search finds few."""
        master, views = self._master, self.views
        windows = max(self._windows, master.n_periods) // 2 or 1
        tables = len(master.ranges.group) * (windows if views.timed else 1) * (1 + views.max_units)
        candidates = max(_FEWEST_CANDIDATES, (_QUICK_WORK * views.problem.n_orders / tables) ** 0.5)
        quick = self._thorough._replace(
            candidates=int(candidates * self._breadth**0.5), width=_QUICK_WIDTH * self._breadth
        )
        for number in range(_MOST_QUICK_ROUNDS):
            prices = master.improve(_MASTER_STEPS, self.stop)
            found = self._search(prices, quick, windows).found
            if found <= tolerance and (number + 1 >= _LEAST_QUICK_ROUNDS or self.stop[0]):
                break
        return prices

    def _search(self, prices: Prices, query: Query, windows: int) -> _Loss:
        """Offer the bound that the prices give, and add the trips that keep it down."""
        views, ranges, n_orders = self.views, prices.ranges, self.views.problem.n_orders
        most = math.ceil(_NEW_TRIPS_PER_ORDER * n_orders / views.problem.n_factories)

        def search(index: int) -> tuple[Finds, TripColumns]:
            group = ranges.group[index]
            view, spans = views.of_group[group], views.windows(group, windows)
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
        if self.best is None or bound > self.best.bound:
            self.best = ProvenPrices(prices, bound)
            self._run.found.offer_bound(bound, SOURCE)
        return _Loss(-found / self._first_cost, (found - proven) / self._first_cost)


def _planned_trips(
    run: Run, views: Views, ranges: FleetRanges, timetables: Sequence[FactoryTimetable]
) -> TripColumns:
    problem, parts = run.problem, []
    number = {order.id: index for index, order in enumerate(run.instance.orders)}
    for index, group in enumerate(ranges.group):
        own = timetables[problem.groups["factory"][group]]
        vehicles = [
            trips
            for name, trips in zip(own.groups, own.vehicles, strict=True)
            if name == problem.group_ids[group]
        ]
        trips = [trip for driven in vehicles for trip in driven]
        stops = np.full((len(trips), views.of_group[group].max_units), NONE, np.int16)
        for row, trip in zip(stops, trips, strict=True):
            row[: len(trip.deliveries)] = [number[stop.order] for stop in reversed(trip.deliveries)]
        parts.append(TripColumns.of(views, index, group, stops, np.array([trip.departure for trip in trips])))
    planned = TripColumns.joined(parts)
    planned.facts["lasting"], planned.facts["share"] = True, 1.0
    return planned
