"""Set partitioning: each order in one column, and each factory in one at most."""

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csc_array, vstack

from mfisp.engine.run import Run
from mfisp.models.linear import add_columns, add_dual_box, new_highs, solve_within


def members(order_sets: np.ndarray, n_orders: int) -> np.ndarray:
    """[set, order]: whether the order's bit is set."""
    as_bytes = np.ascontiguousarray(order_sets, dtype="<i8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(as_bytes, axis=1, count=n_orders, bitorder="little")


def _matrix(order_sets: np.ndarray, factory: int, n_orders: int, n_factories: int) -> csc_array:
    factory_rows = np.zeros((n_factories, len(order_sets)), np.uint8)
    factory_rows[factory] = 1
    return vstack([csc_array(members(order_sets, n_orders).T), csc_array(factory_rows)], format="csc")


class ColumnPool:
    """The cheapest known schedule's cost for each factory and set of orders, and the relaxation over them."""

    def __init__(self, run: Run) -> None:
        self._run, self._n_orders = run, run.problem.n_orders
        self._costs: list[dict[int, float]] = [{0: 0.0} for _ in range(run.problem.n_factories)]
        self._unit = run.found.cost / self._n_orders

    def add(self, factory: int, order_sets: np.ndarray, costs: np.ndarray) -> None:
        known = self._costs[factory]
        for orders, cost in zip(order_sets.tolist(), costs.tolist(), strict=True):
            known[orders] = min(cost, known.get(orders, np.inf))

    def _arrays(self, factory: int) -> tuple[np.ndarray, np.ndarray]:
        known = self._costs[factory]
        return np.fromiter(known, np.int64), np.fromiter(known.values(), float)

    def least_reduced(self, duals: np.ndarray) -> np.ndarray:
        """[factory] the least reduced cost in the pool, which holds the empty schedule too."""
        arrays = map(self._arrays, range(len(self._costs)))
        return np.array([(costs - members(sets, self._n_orders) @ duals).min() for sets, costs in arrays])

    def estimate(self, duals: np.ndarray) -> float:
        """What the duals would prove if the pool held every schedule. It is not a bound."""
        return float(duals.sum() + self.least_reduced(duals).sum())

    def best_duals_near(self, centre: np.ndarray, radius: float) -> np.ndarray | None:
        """The duals with the highest estimate within a box. None if the run is stopped."""
        n, n_rows = self._n_orders, self._n_orders + len(self._costs)
        options = {
            "solver": "ipx",
            "run_crossover": "off",
            "presolve": "off",
            "ipm_optimality_tolerance": 1e-9,
        }
        highs = new_highs(self._run, np.ones(n_rows), np.ones(n_rows), **options)
        add_dual_box(highs, centre / self._unit, radius / self._unit)
        for factory in range(len(self._costs)):
            sets, costs = self._arrays(factory)
            add_columns(highs, costs / self._unit, _matrix(sets, factory, n, len(self._costs)))
        solve_within(highs, self._run)
        if self._run.should_stop():
            return None
        duals = np.array(highs.getSolution().row_dual[:n]) * self._unit
        return duals if highs.getSolution().dual_valid and np.isfinite(duals).all() else centre


class Partition(NamedTuple):
    chosen: list[int] | None  # [factory] the column taken, in the best partition found
    bound: float  # no partition costs less


def best_partition(
    run: Run, order_sets: Sequence[np.ndarray], costs: Sequence[np.ndarray], cutoff: float
) -> Partition:
    """One column for each factory, covering each order once. Partitions from `cutoff` up do not matter."""
    n, n_factories = run.problem.n_orders, len(order_sets)
    unit = cutoff / 100
    options = {
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 1e-7,
        "presolve": "off",
        "objective_bound": cutoff / unit + 1e-3,
    }
    highs = new_highs(run, np.ones(n + n_factories), np.ones(n + n_factories), **options)
    for factory, sets in enumerate(order_sets):
        add_columns(highs, costs[factory] / unit, _matrix(sets, factory, n, n_factories), upper=1)
    count = highs.getNumCol()
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    solved = solve_within(highs, run)

    statuses, info = highspy.HighsModelStatus, highs.getInfo()
    if highs.getModelStatus() == statuses.kInfeasible:
        return Partition(None, cutoff)
    if not solved and highs.getModelStatus() not in (statuses.kInterrupt, statuses.kTimeLimit):
        raise RuntimeError(f"HiGHS ended with {highs.modelStatusToString(highs.getModelStatus())}")
    chosen = None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        values = np.split(
            np.array(highs.getSolution().col_value), np.cumsum([len(sets) for sets in order_sets])[:-1]
        )
        chosen = [int(shares.argmax()) for shares in values]
    return Partition(chosen, min(cutoff, info.mip_dual_bound * unit) if solved else 0.0)
