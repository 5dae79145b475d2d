"""The fewest required orders that must go unserved, as a cost that the time-indexed bound can bound."""

import math

import numpy as np

from mfisp.data.relaxations import BOUND_RULES
from mfisp.engine.run import Run
from mfisp.models.bounds.time_indexed import Subject


def unserved_orders(run: Run) -> Subject:
    """The variant in which leaving out a required order costs 1, and nothing else costs anything."""
    problem = run.problem_with_only(BOUND_RULES)
    groups, drivers, lines = problem.groups.copy(), problem.drivers.copy(), problem.lines
    lines = lines._replace(table=lines.table.copy(), changeovers=lines.changeovers.copy())
    groups["empty_rate"] = groups["load_rate"] = groups["fixed_cost"] = 0
    drivers["hourly_cost"] = drivers["overtime_cost"] = 0
    lines.table["energy_rate"] = lines.changeovers["cost"] = 0
    counting = problem._replace(
        groups=groups,
        drivers=drivers,
        lines=lines,
        penalty=np.zeros(problem.n_orders),
        due=np.full(problem.n_orders, np.inf),
        skip_cost=np.isinf(problem.skip_cost).astype(float),
    )
    scale = max(run.found.n_unserved, math.sqrt(problem.n_orders))
    return Subject(counting, scale, lambda bound: run.found.offer_least_unserved(math.ceil(max(bound, 0))))
