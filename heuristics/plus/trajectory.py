"""The search where the budget allows only one plan: a single cooling, with a region of it for each thread."""

from collections.abc import Callable

import numpy as np

from mfisp.engine.schedule import Schedule
from mfisp.heuristics.plus.annealer import Annealer, Effort
from mfisp.heuristics.plus.country import Country, Draft, Parts, best_of_both, orders_of
from mfisp.heuristics.plus.crew import COLD, Crew

_EPOCHS = 40
_LEAST_FACTORIES_PER_REGION = 3
# Each epoch starts by unpacking the plan, which must stay a small part of it.
_LEAST_STEPS_PER_ORDER_AND_EPOCH = 10


def cool_once(crew: Crew, country: Country, heat: float, steps_per_order: float) -> None:
    epochs = int(np.clip(steps_per_order / _LEAST_STEPS_PER_ORDER_AND_EPOCH, 1, _EPOCHS))
    temperatures = (np.geomspace(heat, COLD / 2, epochs + 1) * crew.setback).tolist()
    best = country
    for epoch in range(epochs):
        if crew.run.should_stop():
            return
        effort = crew.left().scaled(0.97 / (epochs - epoch))
        regions = _regions(crew, country)
        # Threads that have no region of their own compete for one.
        jobs = [
            _advance(regions[thread % len(regions)], effort, *temperatures[epoch : epoch + 2])
            for thread in range(len(crew.annealers))
        ]
        bests, lasts = zip(*crew.in_parallel(jobs), strict=True)
        best = crew.offer(best_of_both(best, _with_cheapest(country, bests)))
        country = _with_cheapest(country, lasts)
    crew.polish(best)


def _advance(
    region: Draft, effort: Effort, hot: float, cold: float
) -> Callable[[Annealer], tuple[Parts, Parts]]:
    def advance(annealer: Annealer) -> tuple[Parts, Parts]:
        annealer.load(region)
        annealer.cool(effort, hot, cold)
        return annealer.best(), annealer.current()

    return advance


def _with_cheapest(country: Country, outcomes: tuple[Parts, ...]) -> Country:
    for parts in sorted(outcomes, key=lambda parts: -sum(cost for _, cost in parts.values())):
        country = country.with_parts(parts)
    return country


def _regions(crew: Crew, country: Country) -> list[Draft]:
    """The factories, cut across a random direction into parts with about as many orders each."""
    problem, n = crew.problem, crew.problem.n_orders
    count = max(1, min(len(crew.annealers), problem.n_factories // _LEAST_FACTORIES_PER_REGION))
    poles = [crew.rng.randrange(n), crew.rng.randrange(n)]
    towards = np.diff(problem.km.homeward[poles], axis=0)[0]
    regions: list[dict[int, Schedule]] = [{} for _ in range(count)]
    passed = 0
    for factory in np.argsort(towards, kind="stable").tolist():
        size = len(orders_of(country.schedules[factory]))
        regions[min(count - 1, int((passed + size / 2) * count / n))][factory] = country.schedules[factory]
        passed += size
    return [Draft(region) for region in regions if any(schedule.trips for schedule in region.values())]
