"""The strongest bound or proof that fits an instance, from the complete plan in the run's findings."""

import math
from concurrent.futures import ThreadPoolExecutor

from mfisp.data.relaxations import BOUND_RULES
from mfisp.engine.run import Run
from mfisp.models.bounds.time_indexed import SOURCE, STAGES, TimeIndexedBound
from mfisp.models.decomposition.solve import Decomposition
from mfisp.models.relaxing import relaxed_run
from mfisp.models.sizes import obstacle_to_decomposing
from mfisp.models.stopping import stop_flag

# Each thread may hold a full table of labels.
_MOST_THREADS = 4
# A larger instance's decomposition gains more from a tight bound than the bound takes.
_ORDERS_PER_STAGE = 16


def bound(run: Run) -> None:
    prove(run, decompose=False)


def prove(run: Run, decompose: bool = True) -> None:
    """Start again whenever a far cheaper plan turns up, since every tolerance follows the plan's cost."""
    if not run.problem.fleet_limit.any():
        return  # There are no trips to price, and the instant bound is exact.
    run = relaxed_run(run, BOUND_RULES, "the proof")
    decompose = decompose and not obstacle_to_decomposing(run.instance)
    threads = min(run.threads, _MOST_THREADS)
    with stop_flag(run) as stop, ThreadPoolExecutor(threads) as pool:
        while 0 < run.found.cost < math.inf and not run.should_stop():
            bounder = TimeIndexedBound(run, pool.map if threads > 1 else map, stop)
            first_stages = min(len(STAGES) - 1, math.ceil(run.problem.n_orders / _ORDERS_PER_STAGE))
            for done, stage in enumerate(STAGES, 1):
                if not run.should_stop() and not bounder.is_outdated():
                    bounder.tighten(stage)
                if decompose and done == first_stages and bounder.best is not None:
                    Decomposition(run, bounder).solve()
            if not bounder.is_outdated():
                return
    if run.found.cost == 0:
        run.found.offer_bound(0.0, SOURCE)
