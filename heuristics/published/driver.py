"""Runs a compiled search in short slices, and reports its plans in between."""

import math
from collections.abc import Callable
from typing import Any

from mfisp.engine.run import Run
from mfisp.heuristics.published.problem import PaperProblem
from mfisp.heuristics.published.scope import require_paper_model
from mfisp.heuristics.published.tracing import plan_of

# Effort is counted in orders decoded, roughly. This much takes up to about 100 ms on the largest instances.
SLICE_EFFORT = 400_000
NO_LIMIT = 2**62


def drive(run: Run, advance: Callable[[PaperProblem, Any, int, int], bool], search: Any) -> None:
    """`search` is all the state of `advance`. It has a `pool`, and a `cursor` that counts generations."""
    require_paper_model(run.instance)
    problem, pool = PaperProblem.of(run.problem), search.pool
    generations = NO_LIMIT if run.iterations is None else run.iterations
    # The first slice is one step, so that there is a plan at once.
    effort, reported = 1, math.inf
    while True:
        finished = advance(problem, search, generations, effort)
        run.found.iterations = int(search.cursor[0]["generation"])
        if pool.cost[pool.best] < reported:
            reported = float(pool.cost[pool.best])
            run.found.offer_plan(plan_of(run.instance, problem, pool, pool.best), reported)
        if finished or run.should_stop():
            return
        effort = SLICE_EFFORT
