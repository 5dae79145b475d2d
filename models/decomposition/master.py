"""The linear programme in which each order is in one column or skipped, and each factory has one column."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csc_array

from mfisp.engine.run import Run
from mfisp.models.decomposition.linear import add_columns, add_dual_box, new_highs, solve_within
from mfisp.models.sizes import MAX_ORDERS_TO_DECOMPOSE


def members(order_sets: np.ndarray, n_orders: int) -> np.ndarray:
    """[set, order]: whether the order's bit is set. A set is two words."""
    as_bytes = np.ascontiguousarray(order_sets, dtype="<i8").view(np.uint8).reshape(-1, 16)
    return np.unpackbits(as_bytes, axis=1, count=n_orders, bitorder="little")


def order_set(orders: Sequence[int]) -> np.ndarray:
    """[1, word]: the set of these orders."""
    bits = np.isin(np.arange(MAX_ORDERS_TO_DECOMPOSE), orders)
    return np.packbits(bits, bitorder="little").view("<i8").reshape(1, -1)


class ColumnPool:
    """The cheapest known schedule's cost for each factory and set of orders, and the relaxation over them."""

    def __init__(self, run: Run) -> None:
        self._run, self._n_orders = run, run.problem.n_orders
        self._costs: list[dict[tuple[int, ...], float]] = [
            {(0, 0): 0.0} for _ in range(run.problem.n_factories)
        ]
        self._unit = run.found.cost / self._n_orders

    def add(self, factory: int, order_sets: np.ndarray, costs: np.ndarray) -> None:
        known = self._costs[factory]
        for orders, cost in zip(map(tuple, order_sets.tolist()), costs.tolist(), strict=True):
            known[orders] = min(cost, known.get(orders, np.inf))

    def _arrays(self, factory: int) -> tuple[np.ndarray, np.ndarray]:
        known = self._costs[factory]
        return np.array(list(known), np.int64), np.fromiter(known.values(), float)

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
        skip_cost, rows = self._run.problem.skip_cost, np.eye(n_rows, dtype=np.uint8)
        optional = np.flatnonzero(np.isfinite(skip_cost))
        columns, costs = [rows[optional]], [skip_cost[optional]]
        for factory in range(len(self._costs)):
            sets, own_costs = self._arrays(factory)
            columns.append(np.hstack([members(sets, n), np.tile(rows[n + factory, n:], (len(sets), 1))]))
            costs.append(own_costs)
        add_columns(highs, np.concatenate(costs) / self._unit, csc_array(np.vstack(columns).T))
        solve_within(highs, self._run)
        if self._run.should_stop():
            return None
        duals = np.minimum(np.array(highs.getSolution().row_dual[:n]) * self._unit, skip_cost)
        return duals if highs.getSolution().dual_valid and np.isfinite(duals).all() else centre
