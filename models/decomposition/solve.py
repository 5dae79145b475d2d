"""The decomposition by factory: column generation for a bound, then enumeration to close the gap."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mfisp.data.plan import Plan
from mfisp.data.result import is_proven
from mfisp.engine.cores import InParallel
from mfisp.engine.run import Run
from mfisp.engine.schedule import IDLE, to_plan
from mfisp.models.bounds.rounding import ROUNDING, less_rounding
from mfisp.models.bounds.time_indexed import TimeIndexedBound
from mfisp.models.decomposition.labelling import MAX_LABELS
from mfisp.models.decomposition.listing import pricer_at_duals, pricer_below
from mfisp.models.decomposition.master import ColumnPool, members, order_set
from mfisp.models.decomposition.partition import best_partition
from mfisp.models.decomposition.pricing import FactoryPricer
from mfisp.validation.checker import check

SOURCE = "decomposition"
MAX_COLUMNS = 3_000_000
MAX_TRIPS_IN_ALL = 2_000_000
_MOST_THREADS = 4  # Each may hold a full table of labels.
_FIRST_WIDTH = 100
_COLUMNS_PER_ROUND = 40
_BOX_SHARE = 0.04  # of the mean cost of an order
_CONVERGED = 5e-5
_OVERSHOOT = 10  # times that, past the highest bound that is of use
_MOST_ROUNDS = 200  # Duals that are far out of scale would take for ever, and any duals will do.
_FIRST_GAP = 0.002
_MOST_ORDERS_IN_ONE_STAGE = 40
_POOR_START_GAP = 0.1
_FIRST_SHARE_OF_GAP = 0.25
_SECOND_HEIGHT = 0.011  # as a share of the ceiling
_STAGE_GROWTH = 2.1
_FIRST_SPARE_HEIGHT, _LATER_SPARE_HEIGHT = 0.35, 0.03  # for when the duals prove less than was expected
_MOST_OVERFLOWS = 3
_MOST_CLIMB = 0.04  # past the ceiling, as a share of it
# The columns grow about as the gap's fifth power, so it can grow fast only while they are few.
_LEAST_GAP_GROWTH, _MOST_GAP_GROWTH, _COLUMN_POWER, _CHEAP_COLUMNS = 1.25, 4, 5, 200_000
_NEARLY_WHOLE_GAP, _BEYOND_GAP = 0.85, 2.5
_BEAM_GROWTH = 8


class _Proof(NamedTuple):
    duals: np.ndarray
    least: np.ndarray  # [factory] no schedule's reduced cost is lower

    @property
    def bound(self) -> float:
        return less_rounding(self.duals, self.least)


class Decomposition:
    """Looks only at plans below a ceiling, so whatever it proves holds up to that ceiling."""

    def __init__(self, run: Run, bounder: TimeIndexedBound) -> None:
        assert bounder.best is not None
        self._run, self._problem, self._bounder = run, run.problem, bounder
        self._floor = max(0.0, bounder.best.bound)
        self._centre = bounder.best.prices.order
        self._columns = ColumnPool(run)
        self._pricers: list[FactoryPricer] = []
        self._in_parallel: InParallel = map
        self._ceiling, self._spare_height = 0.0, _FIRST_SPARE_HEIGHT
        self._splits = False  # Several lines are pooled until that gives a plan that they cannot make.

    def solve(self) -> None:
        with self._run.share.threads(min(self._run.threads, _MOST_THREADS)) as self._in_parallel:
            self._raise_ceiling()

    def _raise_ceiling(self) -> None:
        """Raise the ceiling to the best plan's cost, in stages where a lower one is much less work."""
        run, height, overflows = self._run, self._first_height(), 0
        while not self._bounder.is_outdated() and not run.should_stop() and self._ceiling < run.found.cost:
            is_first = not self._pricers
            if not (self._list_at_first_prices(height) if is_first else self._list_at_duals(height)):
                height, overflows = height / 2, overflows + 1
                if overflows > _MOST_OVERFLOWS:
                    return self._give_up("it met its limit on trips")
            elif self._settle():
                lacking = self._ceiling - self._columns.estimate(self._centre)
                height = max(lacking, _SECOND_HEIGHT * self._ceiling if is_first else _STAGE_GROWTH * height)
            else:
                return self._give_up("it met its limit on schedules")
        return self._give_up("the instance's numbers span too wide a range for its margins of rounding")

    def _settle(self) -> bool:
        """Find the best plan below the ceiling, if there is one. False at a limit."""
        for pricer in self._pricers:
            pricer.splits = self._splits
        splits, proof = self._splits, self._generate_columns()
        is_settled = proof is not None and proof.bound > -np.inf and self._close_gap(proof)
        if splits == self._splits:
            return is_settled
        self._columns = ColumnPool(self._run)
        return self._settle()

    def _first_height(self) -> float:
        floor, whole = self._floor, self._run.found.cost - self._floor
        if 0 < floor < whole / _POOR_START_GAP:
            return _POOR_START_GAP / 3 * floor
        is_small = self._problem.n_orders <= _MOST_ORDERS_IN_ONE_STAGE
        return whole if floor == 0 or is_small else _FIRST_SHARE_OF_GAP * whole

    def _give_up(self, reason: str) -> None:
        if not self._run.should_stop() and not self._bounder.is_outdated():
            self._run.found.note(f"the decomposition gave no proof: {reason}")

    def _offer(self, bound: float) -> None:
        self._run.found.offer_bound(min(bound, self._ceiling) - ROUNDING * self._ceiling, SOURCE)

    def _list_at_first_prices(self, height: float) -> bool:
        """List the trips of all plans within `height` of the time-indexed bound. False if too many."""
        cost = self._run.found.cost
        ceiling = cost if height >= cost - self._floor else self._floor + height
        if is_listed := self._take(lambda factory: pricer_below(self._bounder, factory, ceiling)):
            self._ceiling = ceiling
        return is_listed

    def _list_at_duals(self, height: float) -> bool:
        """The same within `height` of what the duals prove, which is far closer to the optimum.

        The known columns say where each factory's least reduced cost is expected. Its trips are listed up to
        `height` above that, and only a search among them shows how much the duals do prove.
        """
        duals, expected = self._centre, self._columns.least_reduced(self._centre)
        needed = self._run.found.cost - self._columns.estimate(duals)
        height = min(height, max(needed, 0.0) + self._spare_height * height)
        if not self._take(partial(pricer_at_duals, self._run, self._bounder, duals, expected + height)):
            return False
        self._spare_height = _LATER_SPARE_HEIGHT
        enough = _CONVERGED * self._ceiling
        for width in (_FIRST_WIDTH, _FIRST_WIDTH * _BEAM_GROWTH**2, MAX_LABELS):  # Each cuts the next short.
            if (bound := self._price(duals, width).bound) > self._columns.estimate(duals) - enough:
                break
        ceiling = min(bound + height, self._run.found.cost)
        self._ceiling = max(self._ceiling, ceiling)  # No cheaper plan is left below the old one.
        return True

    def _take(self, pricer_of: Callable[[int], FactoryPricer | None]) -> bool:
        pricers, count = [], 0
        for pricer in self._in_parallel(pricer_of, range(self._problem.n_factories)):
            if pricer is None or (count := count + pricer.n_trips) > MAX_TRIPS_IN_ALL:
                return False
            pricers.append(pricer)
        self._pricers = pricers
        return True

    def _add_planned_columns(self) -> None:
        assert self._run.found.plan is not None
        number = {order.id: index for index, order in enumerate(self._run.instance.orders)}
        for factory, timetable in enumerate(check(self._run.instance, self._run.found.plan).factories):
            trips = [trip for driven in timetable.vehicles for trip in driven]
            orders = order_set([number[stop.order] for trip in trips for stop in trip.deliveries])
            self._columns.add(factory, orders, np.array([timetable.costs.total]))

    def _generate_columns(self) -> _Proof | None:
        """Climb by box steps with a narrow beam, and widen it only once the duals have settled.

        Climbing past the ceiling proves nothing more, but gives the next stage its duals.
        """
        run, columns, width = self._run, self._columns, _FIRST_WIDTH
        self._add_planned_columns()
        highest = min((1 + _MOST_CLIMB) * self._ceiling, run.found.cost)
        radius, enough = _BOX_SHARE * self._ceiling / self._problem.n_orders, _CONVERGED * self._ceiling
        duals: np.ndarray | None = self._centre
        best, settled = None, False
        for _ in range(_MOST_ROUNDS):
            if duals is None or run.should_stop():
                return None
            expected = columns.estimate(duals)
            proof = self._price(duals, width)
            self._offer(proof.bound)
            best = proof if best is None or proof.bound > best.bound else best
            estimate = columns.estimate(duals)
            if best.bound >= highest or (settled and best.bound >= self._ceiling):
                return best
            if estimate > columns.estimate(self._centre):
                self._centre = duals
            if settled and estimate > expected - enough:
                if proof.bound > estimate - enough or width > MAX_LABELS / _BEAM_GROWTH:
                    return best
                width *= _BEAM_GROWTH
            elif settled:
                width = max(_FIRST_WIDTH, width // _BEAM_GROWTH)
            duals = columns.best_duals_near(self._centre, radius)
            reached = columns.estimate(self._centre)
            settled = (
                duals is not None
                and min(columns.estimate(duals), highest + _OVERSHOOT * enough) < reached + enough
            )
            if settled:
                duals = self._centre
        return best

    def _price(self, duals: np.ndarray, width: int) -> _Proof:
        least = self._columns.least_reduced(duals)
        pricing = self._in_parallel(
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
        run = self._run
        gap = _FIRST_GAP * self._ceiling + max(0.0, run.found.bounds.get(SOURCE, 0.0) - proof.bound)
        while (whole_gap := min(self._ceiling, run.found.cost) - proof.bound) > 0 and not run.found.proven:
            if run.should_stop() or self._bounder.is_outdated():
                return False
            is_last = gap >= _NEARLY_WHOLE_GAP * whole_gap
            gap = whole_gap + 1e-9 * self._ceiling if is_last else gap
            n_columns = self._partition_within(proof, gap)
            if n_columns is None:
                return False
            if is_last:
                break
            gap *= min(
                _MOST_GAP_GROWTH,
                max(_LEAST_GAP_GROWTH, (_CHEAP_COLUMNS / (1 + n_columns)) ** (1 / _COLUMN_POWER)),
            )
        return True

    def _partition_within(self, proof: _Proof, gap: float) -> int | None:
        """Returns how many columns it took, or None at a limit."""
        listing = self._in_parallel(
            lambda pricer, least: pricer.all_within(proof.duals, least, gap),
            self._pricers,
            proof.least.tolist(),
        )
        listed = list(listing)
        if any(found.cut < least + gap for found, least in zip(listed, proof.least, strict=True)):
            return None
        if (n_columns := sum(len(found.orders) for found in listed)) > MAX_COLUMNS:
            return None
        # Each factory's last column is the empty schedule.
        order_sets = [np.vstack([found.orders, order_set([])]) for found in listed]
        excess = [
            np.append(found.reduced, 0) - least for found, least in zip(listed, proof.least, strict=True)
        ]
        skipping = self._problem.skip_cost - proof.duals
        # These columns also make plans beyond the gap. A better one proves nothing, but leaves less to close.
        cutoff = max(gap, min(_BEYOND_GAP * gap, self._run.found.cost - proof.bound))
        chosen, bound = best_partition(order_sets, excess, skipping, cutoff, self._bounder.stop)
        if chosen is not None:
            schedules = [
                pricer.schedule(found, column) if column < len(found.orders) else IDLE
                for pricer, found, column in zip(self._pricers, listed, chosen, strict=True)
            ]
            plan = to_plan(self._run.instance, self._problem, schedules)
            is_made = self._offer_plan(plan, proof.bound + bound)
        self._offer(proof.bound + min(bound, gap))
        return n_columns if chosen is None or is_made else None

    def _offer_plan(self, plan: Plan, expected: float) -> bool:
        """False if it owes its `expected` cost to pooling lines, which then ends."""
        if all(pricer.is_exact for pricer in self._pricers):
            self._run.found.offer_plan(plan)
            return True
        if (cost := check(self._run.instance, plan).total_cost) is not None:
            self._run.found.offer_plan(plan, cost)
        self._splits = not is_proven(self._run.found.cost, expected)
        return not self._splits
