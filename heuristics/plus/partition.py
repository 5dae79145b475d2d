"""Set partitioning on HiGHS, with little effort: it is for finding plans, not for proving anything."""

from collections.abc import Sequence

import highspy
import numpy as np
from scipy.sparse import csc_array

from mfisp.engine.linear import add_columns, new_highs, solve_within
from mfisp.engine.run import Run

_MOST_COLUMNS = 1500  # those with the least reduced costs
_SCALE = 1e4  # of the costs, since HiGHS's tolerances are absolute
_CUTOFF = _SCALE * (1 - 1e-7)
_OPTIONS = {
    "presolve": "off",
    "objective_bound": _CUTOFF,
    "mip_rel_gap": 0.0,
    "mip_max_nodes": 50,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def cheaper_partition(run: Run, rows: Sequence[Sequence[int]], costs: np.ndarray) -> list[int]:
    """Columns that cost less than 1 together, or none. `rows` lists each column's orders and its factory.

    Every order is covered once, and every factory at most once.
    """
    n_orders, size = run.problem.n_orders, run.problem.n_orders + run.problem.n_factories
    starts = np.cumsum([0, *map(len, rows)])
    matrix = csc_array((np.ones(starts[-1]), np.concatenate(rows), starts), shape=(size, len(rows)))
    lower, upper = (np.arange(size) < n_orders).astype(float), np.ones(size)
    # The relaxation rules out most columns, and often all.
    relaxed = new_highs(run, lower, upper, presolve="off")
    add_columns(relaxed, _SCALE * costs, matrix)
    if not solve_within(relaxed, run) or (room := _CUTOFF - relaxed.getObjectiveValue()) <= 0:
        return []
    reduced = np.array(relaxed.getSolution().col_dual)
    columns = np.argsort(reduced, kind="stable")[: min(_MOST_COLUMNS, int((reduced < room).sum()))]
    highs, count = new_highs(run, lower, upper, **_OPTIONS), len(columns)
    add_columns(highs, _SCALE * costs[columns], matrix[:, columns])
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    solve_within(highs, run)
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return []
    return columns[np.array(highs.getSolution().col_value) > 0.5].tolist()
