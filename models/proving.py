"""The strongest bound or proof that fits an instance, from the plan in the run's findings."""

import math
from concurrent.futures import ThreadPoolExecutor

from mfisp.engine.run import Run
from mfisp.models.bounds.time_indexed import TimeIndexedBound
from mfisp.models.decomposition.solve import FAR_CHEAPER, Decomposition
from mfisp.models.sizes import fits_time_indexed, obstacle_to_decomposing
from mfisp.models.stopping import stop_flag

# Each thread may hold a full table of labels.
_MOST_THREADS = 4


def bound(run: Run) -> None:
    prove(run, decompose=False)


def prove(run: Run, decompose: bool = True) -> None:
    """Start again whenever a far cheaper plan turns up, since every tolerance follows the plan's cost."""
    if run.instance.rules or not fits_time_indexed(run.problem.n_orders, run.problem.n_factories):
        return
    scale = math.inf
    while run.found.cost < scale / FAR_CHEAPER and not run.should_stop():
        scale = run.found.cost
        _attempt(run, decompose)


def _attempt(run: Run, decompose: bool) -> None:
    with stop_flag(run) as stop, ThreadPoolExecutor(min(run.threads, _MOST_THREADS)) as pool:
        bounder = TimeIndexedBound(run, pool, stop)
        bounder.tighten(most_periods=32, tolerance=2e-3)
        if not decompose or run.should_stop():
            return
        if bounder.best is not None and not obstacle_to_decomposing(run.instance):
            Decomposition(run, bounder, pool).solve()
        if not run.should_stop():
            bounder.tighten(most_periods=128, tolerance=2e-4)
