"""The decomposition by factory: column generation for a bound, then enumeration to close the gap."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from mfisp.engine.run import Run
from mfisp.engine.schedule import IDLE, to_plan
from mfisp.models.bounds.time_indexed import TimeIndexedBound
from mfisp.models.decomposition.labelling import MAX_LABELS
from mfisp.models.decomposition.master import ColumnPool, best_partition, members
from mfisp.models.decomposition.pricing import FactoryPricer
from mfisp.models.decomposition.trips import list_trips
from mfisp.validation.checker import check

SOURCE = "decomposition"
MAX_COLUMNS = 200_000
MAX_TRIPS_IN_ALL = 2_000_000
_FIRST_WIDTH = 100
_COLUMNS_PER_ROUND = 40
_BOX_SHARE = 0.04  # of the mean cost of an order
_CONVERGED = 5e-5
_FIRST_GAP = 0.002
_MOST_ORDERS_IN_ONE_STAGE = 30
_POOR_START_GAP = 0.1
_LEAST_STAGE = 0.008
FAR_CHEAPER = 10


class _Proof(NamedTuple):
    duals: np.ndarray
    least: np.ndarray  # [factory] no schedule's reduced cost is lower

    @property
    def bound(self) -> float:
        return float(self.duals.sum() + self.least.sum())


class Decomposition:
    """Looks only at plans below a ceiling, so whatever it proves holds up to that ceiling."""

    def __init__(self, run: Run, bounder: TimeIndexedBound, pool: ThreadPoolExecutor) -> None:
        assert bounder.best is not None
        self._run, self._problem, self._bounder, self._pool = run, run.problem, bounder, pool
        self._certificate = bounder.best
        self._centre = self._certificate.prices.order
        self._columns = ColumnPool(run)
        self._pricers: list[FactoryPricer] = []
        self._ceiling = 0.0

    def solve(self) -> None:
        """Raise the ceiling to the best plan's cost, in stages where a lower one is much less work."""
        run, floor = self._run, self._certificate.bound
        height, reached, too_high = self._first_height(), max(0.0, -floor), np.inf
        while not run.should_stop() and reached < run.found.cost - floor:
            height = min(height, run.found.cost - floor)
            self._ceiling = floor + height
            if not self._list_trips():
                too_high = height
            elif (proof := self._generate_columns()) and self._close_gap(proof):
                reached = height
            else:
                return self._give_up("schedules")
            if too_high - reached < _LEAST_STAGE * self._ceiling:
                return self._give_up("trips")
            height = min(2.1 * height, (reached + too_high) / 2)
        return None

    def _first_height(self) -> float:
        floor = self._certificate.bound
        whole = self._run.found.cost - floor
        if 0 < floor < whole / _POOR_START_GAP:
            return _POOR_START_GAP / 3 * floor
        return whole if floor <= 0 or self._problem.n_orders <= _MOST_ORDERS_IN_ONE_STAGE else whole / 2

    def _give_up(self, what: str) -> None:
        if not self._run.should_stop():
            self._run.found.note(f"the decomposition met its limit on {what}, so the gap stays open")

    def _offer(self, bound: float) -> None:
        self._run.found.offer_bound(min(bound, self._ceiling) - 1e-8 * self._ceiling, SOURCE)

    def _list_trips(self) -> bool:
        listing = partial(list_trips, self._problem, self._bounder, self._certificate, ceiling=self._ceiling)
        pricers, count = [], 0
        for factory, trips in enumerate(self._pool.map(listing, range(self._problem.n_factories))):
            if trips is None or (count := count + len(trips.summary)) > MAX_TRIPS_IN_ALL:
                return False
            pricers.append(
                FactoryPricer(self._problem, factory, trips, self._certificate.prices, self._bounder.stop)
            )
        self._pricers = pricers
        return True

    def _add_planned_columns(self) -> None:
        assert self._run.found.plan is not None
        bit = {order.id: 1 << index for index, order in enumerate(self._run.instance.orders)}
        for factory, timetable in enumerate(check(self._run.instance, self._run.found.plan).factories):
            orders = sum(bit[job.order] for job in timetable.jobs)
            self._columns.add(factory, np.array([orders]), np.array([timetable.costs.total]))

    def _generate_columns(self) -> _Proof | None:
        """Climb by box steps with a narrow beam, and widen it only once the duals have settled."""
        run, columns, width = self._run, self._columns, _FIRST_WIDTH
        self._add_planned_columns()
        radius, enough = _BOX_SHARE * self._ceiling / self._problem.n_orders, _CONVERGED * self._ceiling
        duals: np.ndarray | None = self._centre
        best, settled = None, False
        while duals is not None and not run.should_stop():
            expected = columns.estimate(duals)
            proof = self._price(duals, width)
            self._offer(proof.bound)
            best = proof if best is None or proof.bound > best.bound else best
            estimate = columns.estimate(duals)
            if best.bound >= self._ceiling:
                return best
            if estimate > columns.estimate(self._centre):
                self._centre = duals
            if settled and estimate > expected - enough:
                if proof.bound > estimate - enough or width > MAX_LABELS / 8:
                    return best
                width *= 8
            elif settled:
                width = max(_FIRST_WIDTH, width // 8)
            duals = columns.best_duals_near(self._centre, radius)
            reached = columns.estimate(self._centre)
            settled = (
                duals is not None
                and min(columns.estimate(duals), self._ceiling + 10 * enough) < reached + enough
            )
            if settled:
                duals = self._centre
        return None

    def _price(self, duals: np.ndarray, width: int) -> _Proof:
        least = self._columns.least_reduced(duals)
        pricing = self._pool.map(
            lambda pricer, known: pricer.cheapest(duals, known, width, _COLUMNS_PER_ROUND),
            self._pricers,
            least.tolist(),
        )
        for factory, found in enumerate(list(pricing)):
            self._columns.add(
                factory, found.orders, found.reduced + members(found.orders, len(duals)) @ duals
            )
            least[factory] = min(found.cut, found.reduced.min(initial=least[factory]))
        return _Proof(duals, least)

    def _close_gap(self, proof: _Proof) -> bool:
        """List all columns within a growing gap, and partition the orders among them. False at a limit."""
        run, gap = self._run, _FIRST_GAP * self._ceiling
        while (whole_gap := min(self._ceiling, run.found.cost) - proof.bound) > 0 and not run.found.proven:
            if run.should_stop():
                return False
            is_last = 1.3 * gap >= whole_gap
            gap = whole_gap + 1e-9 * self._ceiling if is_last else gap
            if not self._partition_within(proof, gap):
                return False
            if is_last:
                break
            gap *= 1.6
        return True

    def _partition_within(self, proof: _Proof, gap: float) -> bool:
        listing = self._pool.map(
            lambda pricer, least: pricer.all_within(proof.duals, least, gap),
            self._pricers,
            proof.least.tolist(),
        )
        listed = list(listing)
        if any(found.cut < least + gap for found, least in zip(listed, proof.least, strict=True)):
            return False
        if sum(len(found.orders) for found in listed) > MAX_COLUMNS:
            return False
        # Each factory's last column is the empty schedule.
        order_sets = [np.append(found.orders, 0) for found in listed]
        excess = [
            np.append(found.reduced, 0) - least for found, least in zip(listed, proof.least, strict=True)
        ]
        chosen, bound = best_partition(self._run, order_sets, excess, gap)
        if chosen is not None:
            schedules = [
                pricer.schedule(found, column) if column < len(found.orders) else IDLE
                for pricer, found, column in zip(self._pricers, listed, chosen, strict=True)
            ]
            self._run.found.offer_plan(to_plan(self._run.instance, self._problem, schedules))
        self._offer(proof.bound + bound)
        return True
