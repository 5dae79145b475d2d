"""The master problem: each order is in one column or skipped, and each factory has one column."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from mfisp.engine.run import Run
from mfisp.models.decomposition.linear import add_columns, add_dual_box, new_highs, solve_within
from mfisp.models.decomposition.order_sets import members, order_set

_OPTIONS = {"solver": "ipx", "run_crossover": "off", "presolve": "off", "ipm_optimality_tolerance": 1e-9}


class Relaxation(NamedTuple):
    duals: np.ndarray  # [order]
    shares: np.ndarray  # [factory, order] how much of the order the factory makes


class ColumnPool:
    """The cheapest known schedule's cost for each factory and set of orders, and the relaxation over them."""

    def __init__(self, run: Run, barred: np.ndarray) -> None:
        """It takes no column with an order that is `barred` [factory, order]."""
        self._run, self._n_orders, self.barred = run, run.problem.n_orders, barred
        self._costs: list[dict[tuple[int, ...], float]] = [{(0, 0): 0.0} for _ in barred]
        self._unit = run.found.cost / self._n_orders

    def add(self, factory: int, order_sets: np.ndarray, costs: np.ndarray) -> None:
        known = self._costs[factory]
        allowed = ~(order_sets & order_set(np.flatnonzero(self.barred[factory]))).any(axis=1)
        for orders, cost in zip(
            map(tuple, order_sets[allowed].tolist()), costs[allowed].tolist(), strict=True
        ):
            known[orders] = min(cost, known.get(orders, np.inf))

    def narrowed(self, barred: np.ndarray, duals: np.ndarray, count: int) -> "ColumnPool":
        """A pool of each factory's `count` columns of least reduced cost that have no barred order."""
        pool = ColumnPool(self._run, barred)
        for factory in range(len(barred)):
            sets, costs = self._arrays(factory)
            reduced = costs - members(sets, self._n_orders) @ np.where(
                barred[factory], -self._run.found.cost, duals
            )
            kept = np.argsort(reduced, kind="stable")[:count]
            pool.add(factory, sets[kept], costs[kept])
        return pool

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

    def relax_near(self, centre: np.ndarray, radius: float) -> Relaxation:
        """The duals with the highest estimate within a box, or its centre if HiGHS is stopped or fails."""
        n, n_rows = self._n_orders, self._n_orders + len(self._costs)
        highs = new_highs(self._run, np.ones(n_rows), np.ones(n_rows), **_OPTIONS)
        add_dual_box(highs, centre / self._unit, radius / self._unit)
        skip_cost, rows = self._run.problem.skip_cost, np.eye(n_rows, dtype=np.uint8)
        optional = np.flatnonzero(np.isfinite(skip_cost))
        columns, costs = [rows[optional]], [skip_cost[optional]]
        for factory in range(len(self._costs)):
            sets, own_costs = self._arrays(factory)
            columns.append(np.hstack([members(sets, n), np.tile(rows[n + factory, n:], (len(sets), 1))]))
            costs.append(own_costs)
        matrix = csc_array(np.vstack(columns).T)
        add_columns(highs, np.concatenate(costs) / self._unit, matrix)
        solve_within(highs, self._run)
        solution = highs.getSolution()
        duals = np.minimum(np.array(solution.row_dual[:n]) * self._unit, skip_cost)
        if not (solution.dual_valid and solution.value_valid and np.isfinite(duals).all()):
            return Relaxation(centre, np.zeros(self.barred.shape))
        taken = matrix.multiply(np.array(solution.col_value[-matrix.shape[1] :])).tocsr()
        return Relaxation(duals, (taken[n:] @ matrix[:n].T).toarray())
