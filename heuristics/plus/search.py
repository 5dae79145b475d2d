"""hbica-plus: build a plan, see what the budget allows, and search with an empire of plans or with one."""

import math
from concurrent.futures import ThreadPoolExecutor

from mfisp.data.plan import Plan
from mfisp.engine.run import Run
from mfisp.engine.schedule import to_schedules
from mfisp.heuristics.plus.annealer import Effort
from mfisp.heuristics.plus.country import Country, Draft, blank
from mfisp.heuristics.plus.crew import COLD, HOT, WARM, Crew
from mfisp.heuristics.plus.empire import rule_empire
from mfisp.heuristics.plus.parameters import Parameters
from mfisp.heuristics.plus.trajectory import cool_once

_DESCENT_STEPS_PER_ORDER = 20
_LEAST_DESCENT_STEPS = 1500
_LARGEST_POPULATION = 32
_SMALLEST_POPULATION = 4
# With fewer steps than this for each order, a hot start has no time to cool.
_STEPS_PER_ORDER_FOR_FULL_HEAT = 500


def hbica_plus(run: Run) -> None:
    search_from(run, run.found.plan)


def search_from(run: Run, initial: Plan | None) -> None:
    parameters = Parameters.parse(run.parameters)
    with ThreadPoolExecutor(run.threads) as pool:
        crew = Crew(run, parameters, pool)
        if initial is None:
            first = _descend(crew, blank(crew.problem, crew.rng))
        else:
            first = _descend(crew, Draft(dict(enumerate(to_schedules(run.instance, initial)))))
        steps_per_order = _steps_left(crew) / crew.problem.n_orders
        size = parameters.population or _affordable_population(crew, steps_per_order)
        if size > 1:
            rule_empire(crew, size, first if initial else None)
        else:
            heat = (WARM if initial else HOT) * min(
                1.0, math.sqrt(steps_per_order / _STEPS_PER_ORDER_FOR_FULL_HEAT)
            )
            cool_once(crew, first, max(heat, COLD), steps_per_order)


def _descend(crew: Crew, draft: Draft) -> Country:
    """The first plan. The steps that improve it also show the speed, and the scale of temperatures."""
    annealer, run, left = crew.annealers[0], crew.run, crew.left()
    annealer.load(draft)
    crew.offer(Country.of(annealer.best()))
    steps = max(_DESCENT_STEPS_PER_ORDER * crew.problem.n_orders, _LEAST_DESCENT_STEPS)
    if left.in_steps:
        annealer.descend(Effort(min(steps, left.amount // 2), in_steps=True))
    else:
        while annealer.steps < steps and run.remaining > 0.85 * left.amount and not run.should_stop():
            annealer.descend(Effort(100, in_steps=True))
    first = crew.offer(Country.of(annealer.best()))
    crew.setback = annealer.typical_setback or first.cost / crew.problem.n_orders
    return first


def _steps_left(crew: Crew) -> float:
    left = crew.left()
    return len(crew.annealers) * left.amount * (1 if left.in_steps else crew.annealers[0].steps_per_second)


def _affordable_population(crew: Crew, steps_per_order: float) -> int:
    """Spend a larger budget half on more countries and half on longer coolings. Large plans cool slowly."""
    size = math.sqrt(steps_per_order / (100 * max(1, crew.problem.n_orders / 100) ** 1.5))
    return math.ceil(min(size, _LARGEST_POPULATION)) if size >= _SMALLEST_POPULATION else 1
