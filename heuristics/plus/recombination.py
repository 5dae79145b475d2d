"""The best plan that can be put together from the factory schedules that the search has met.

Factories are independent once it is settled who makes what. So any choice of one schedule for each factory
that covers every order once is a plan, and HiGHS finds the cheapest choice.
"""

from collections.abc import Iterable

import numpy as np

from mfisp.engine.schedule import IDLE, Schedule
from mfisp.heuristics.plus.country import Country
from mfisp.heuristics.plus.threads import SearchThreads


class SchedulePool:
    """The cheapest schedule so far for each factory and set of orders."""

    def __init__(self, threads: SearchThreads) -> None:
        self._run, self._is_on = threads.run, threads.parameters.recombination
        self._cheapest: dict[tuple[int, frozenset[int]], tuple[Schedule, float]] = {}

    def add(self, countries: Iterable[Country]) -> None:
        for country in countries:
            for factory, (schedule, cost) in enumerate(zip(country.schedules, country.costs, strict=True)):
                self._keep((factory, frozenset(schedule.orders)), schedule, cost)

    def take_over(self, other: "SchedulePool") -> None:
        for key, (schedule, cost) in other._cheapest.items():
            self._keep(key, schedule, cost)

    def _keep(self, key: tuple[int, frozenset[int]], schedule: Schedule, cost: float) -> None:
        if schedule.trips and cost < self._cheapest.get(key, (IDLE, np.inf))[1]:
            self._cheapest[key] = schedule, cost

    def improved(self, best: Country) -> Country:
        """A complete plan that is cheaper than `best` if one turns up, and otherwise `best`."""
        problem, keys = best.problem, list(self._cheapest)
        has_choices = len(keys) > problem.n_factories > 1
        if not (self._is_on and has_choices) or best.rank[0] or best.cost <= 0 or self._run.should_stop():
            return best
        from mfisp.heuristics.plus.partition import cheaper_partition  # HiGHS is slow to import.

        skippable = np.flatnonzero(np.isfinite(problem.skip_cost))
        rows = [[*orders, problem.n_orders + factory] for factory, orders in keys] + skippable[
            :, None
        ].tolist()
        costs = np.array([*(cost for _, cost in self._cheapest.values()), *problem.skip_cost[skippable]])
        chosen = cheaper_partition(self._run, rows, costs / best.cost)
        parts = {keys[column][0]: self._cheapest[keys[column]] for column in chosen if column < len(keys)}
        found = Country.of(problem, dict.fromkeys(range(problem.n_factories), (IDLE, 0.0)) | parts)
        return found if found.rank < best.rank else best
