"""The strongest bound or proof that fits an instance, from the plan in the run's findings."""

from concurrent.futures import ThreadPoolExecutor

from mfisp.engine.run import Run
from mfisp.models.bounds.time_indexed import TimeIndexedBound
from mfisp.models.decomposition.solve import Decomposition
from mfisp.models.sizes import MAX_ORDERS_TO_DECOMPOSE
from mfisp.models.stopping import stop_flag

# Each thread may hold a full table of labels.
_MOST_THREADS = 4


def prove(run: Run, decompose: bool = True) -> None:
    with stop_flag(run) as stop, ThreadPoolExecutor(min(run.threads, _MOST_THREADS)) as pool:
        bounder = TimeIndexedBound(run, pool, stop)
        bounder.tighten(most_periods=32, tolerance=2e-3)
        if not decompose or run.should_stop():
            return
        if bounder.best is not None and run.problem.n_orders <= MAX_ORDERS_TO_DECOMPOSE:
            Decomposition(run, bounder, pool).solve()
        if not run.should_stop():
            bounder.tighten(most_periods=128, tolerance=2e-4)
