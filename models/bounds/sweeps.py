"""A sweep: the search for trips over all groups and windows, shared among threads."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mfisp.engine.cores import InParallel
from mfisp.models.bounds.finds import Finds, least_in_all, new_finds
from mfisp.models.bounds.prices import Prices
from mfisp.models.bounds.slots import SlotFinder
from mfisp.models.bounds.trip_columns import TripColumns
from mfisp.models.bounds.trip_search import Query, search_trips
from mfisp.models.bounds.view import Views

_NEW_TRIPS_PER_ORDER = 3
# So that threads end at about the same time, and a sweep can be hurried.
_LEAST_QUICK_TASKS, _LEAST_TASKS = 6, 24
_LEAST_DISCOUNT, _DISCOUNT_GROWTH = 0.01, 0.2
_LEAST_BLAME, _MOST_BLAME = 0.02, 4  # against the mean


class Swept(NamedTuple):
    prices: Prices
    least: float  # what the reduced costs of a plan's trips can sum to, by those that were found
    trips: list[TripColumns]


class Discounts:
    """The share by which each order's price is lowered. A lower price raises every reduced cost, so a window
    that has been searched stays proven, and one that was too much work becomes easier."""

    def __init__(self, shares: np.ndarray) -> None:
        self.shares = shares
        self._lock = threading.Lock()

    def deepen(self, tried: np.ndarray, crowded: np.ndarray) -> bool:
        """After a window was given up at the shares `tried`, and most for the orders that drew the most
        partial trips. False if no discount is left."""
        orders = np.flatnonzero(crowded * (tried < 1))
        if not len(orders):
            return False
        blame = (crowded[orders] / crowded[orders].max()) ** 2
        blame = np.maximum(blame * min(_MOST_BLAME, 1 / blame.mean()), _LEAST_BLAME)
        deeper = tried.copy()
        deeper[orders] += blame * (_DISCOUNT_GROWTH * tried[orders] + _LEAST_DISCOUNT)
        with self._lock:
            self.shares = np.maximum(self.shares, np.minimum(1, deeper))
        return True


def discounted(prices: Prices, shares: np.ndarray) -> Prices:
    return prices._replace(order=prices.order - shares * np.maximum(prices.order, 0))


class _Task(NamedTuple):
    range: int
    windows: np.ndarray
    slots: np.ndarray  # [edge, order] at its factory
    finds: Finds


class Sweeper:
    def __init__(self, views: Views, n_windows: int, in_parallel: InParallel, stop: np.ndarray) -> None:
        self._views, self._in_parallel, self._stop = views, in_parallel, stop
        self._windows = [views.windows(group, n_windows) for group in range(len(views.groups))]
        self.slots = SlotFinder(views, views.edges(n_windows))

    def count_windows(self, prices: Prices) -> int:
        return sum(len(self._windows[group]) for group in prices.ranges.group)

    def sample(self, prices: Prices, query: Query, first: int, stride: int) -> Swept:
        """Search every `stride`th window, and pass over one that is too much work. This proves nothing."""

        def search(task: _Task) -> bool:
            done = 0
            while done < len(task.windows):
                done = 1 + self._search(task, prices, done, query)
            return True

        return Swept(prices, *self._sweep(prices, search, slice(first, None, stride))[1:])

    def prove(self, prices: Prices, work: Callable[[], float], discounts: Discounts) -> Swept | None:
        """Search every window in full, at prices low enough for the `work` that one may take now.

        None if the run is stopped first.
        """

        def search(task: _Task) -> bool:
            done = 0
            while not self._stop[0]:
                shares, task.finds.crowded[:] = discounts.shares, 0
                done = self._search(task, discounted(prices, shares), done, Query(work=work()))
                if done == len(task.windows) or not discounts.deepen(shares, task.finds.crowded):
                    break
            return done == len(task.windows)

        is_whole, least, trips = self._sweep(prices, search, slice(None, None, 1))
        if self._stop[0] or not is_whole:
            return None
        return Swept(discounted(prices, discounts.shares), least, trips)

    def _search(self, task: _Task, prices: Prices, first: int, query: Query) -> int:
        view = self._views.of_group[prices.ranges.group[task.range]]
        own, edges = prices.of_range(self._views, task.range), self.slots.edge_of(task.windows["closes"])
        slot_prices = task.slots["price"][edges]
        return search_trips(view, own, task.windows, slot_prices, first, query, task.finds, self._stop)

    def _sweep(
        self, prices: Prices, search: Callable[[_Task], bool], some: slice
    ) -> tuple[bool, float, list[TripColumns]]:
        views, groups, n_orders = self._views, prices.ranges.group, self._views.problem.n_orders
        parts = math.ceil((_LEAST_TASKS if some.step == 1 else _LEAST_QUICK_TASKS) / len(groups))
        most = math.ceil(_NEW_TRIPS_PER_ORDER * n_orders / views.problem.n_factories)
        tasks = [
            (index, windows[part::parts].copy())
            for part in range(parts)
            for index, every in enumerate(self._windows[group] for group in groups)
            if part < len(windows := every[some] if len(every) > some.step else every)
        ]
        least, lock = new_finds(n_orders, views.max_units, 0).least, threading.Lock()
        slots = {
            factory: self.slots.cheapest(prices.setup, factory) for factory in set(prices.ranges.factory)
        }

        def work(task: tuple[int, np.ndarray]) -> tuple[bool, TripColumns]:
            index, windows = task
            finds = new_finds(n_orders, views.of_group[groups[index]].max_units, n_orders + len(windows))
            own_slots = slots[views.groups["factory"][groups[index]]]
            is_whole = search(_Task(index, windows, own_slots, finds))
            with lock:
                shared = least[:, : finds.least.shape[1]]
                np.minimum(shared, finds.least, out=shared)
            rows = np.flatnonzero(finds.reduced < 0)
            rows = rows[np.unique(finds.reduced[rows], return_index=True)[1][:most]]
            windows = windows[finds.window[rows]]
            trips = TripColumns.of(
                views, index, groups[index], finds.stops[rows], finds.departure[rows], windows
            )
            return is_whole, trips.with_slots(own_slots, self.slots.edge_of(windows["closes"]))

        are_whole, trips = zip(*self._in_parallel(work, tasks), strict=True)
        return all(are_whole), least_in_all(least, views.units.sum()), list(trips)
