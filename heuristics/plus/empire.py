"""The search where the budget allows many plans: colonies learn from the elite, and the dearest fall."""

import math
from collections.abc import Callable

import numpy as np

from mfisp.heuristics.plus.annealer import Annealer, Effort
from mfisp.heuristics.plus.country import (
    Country,
    assimilate_factories,
    assimilate_trips,
    best_of_both,
    blank,
)
from mfisp.heuristics.plus.crew import HOT, WARM, Crew

_FOUNDING_SHARE = 0.2
_RENEWAL_SHARE = 0.4  # of the work that founded a country
_POLISHING_SHARE = 0.02
_MOST_UNREST = 100.0


def rule_empire(crew: Crew, size: int, inherited: Country | None) -> None:
    rounds = math.ceil(size / len(crew.annealers))
    effort = crew.left().scaled(_FOUNDING_SHARE / rounds)
    empire: list[Country] = []
    while len(empire) < size and not crew.run.should_stop():
        jobs = [crew.development(blank(crew.problem, crew.rng), HOT, effort) for _ in crew.annealers]
        if inherited and not empire:
            jobs[0] = crew.development(inherited.draft(), WARM, effort)
        empire += map(crew.offer, crew.in_parallel(jobs))
    if empire:
        _compete(crew, empire, effort.scaled(_RENEWAL_SHARE))
        crew.polish(min(empire, key=_cost))


def _cost(country: Country) -> float:
    return country.cost


def _is_known(country: Country, empire: list[Country]) -> bool:
    return any(math.isclose(country.cost, rival.cost, rel_tol=1e-10) for rival in empire)


def _compete(crew: Crew, empire: list[Country], effort: Effort) -> None:
    """Each generation renews one country a thread. The empire shrinks with the budget."""
    budget, size, unrest = crew.left().amount, len(empire), 1.0
    reserve = max(2 * effort.amount, _POLISHING_SHARE * budget)
    if effort.in_steps and effort.amount < 1:
        return
    while (left := crew.left().amount) > reserve and not crew.run.should_stop():
        empire.sort(key=_cost)
        del empire[max(2, math.ceil(size * left / budget)) :]
        ranks = [crew.rng.randrange(len(empire)) for _ in crew.annealers]
        children = crew.in_parallel([_renewal(crew, empire, rank, unrest * WARM, effort) for rank in ranks])
        for rank, child in zip(ranks, children, strict=True):
            # Children that fall back into known plans need more heat to get away.
            unrest = min(1.3 * unrest, _MOST_UNREST) if _is_known(child, empire) else max(1.0, 0.85 * unrest)
            child = best_of_both(child, empire[rank])
            if not _is_known(child, empire):
                empire[rank] = child
            imperialist = empire.index(min(empire, key=_cost))
            empire[imperialist] = crew.offer(best_of_both(empire[imperialist], child))


def _renewal(
    crew: Crew, empire: list[Country], rank: int, heat: float, effort: Effort
) -> Callable[[Annealer], Country]:
    """The colony's assimilation to a country drawn by rank."""
    problem, rng, colony = crew.problem, crew.rng, empire[rank]
    heat *= rng.uniform(0.4, 1.5)
    if not crew.parameters.assimilation:
        return crew.development(colony.draft(), heat, effort)
    others = empire[:rank] + empire[rank + 1 :]
    elite = others[int(len(others) * rng.random() ** 2)]
    by_factory = problem.n_factories > 1 and np.isfinite(problem.due).any()
    assimilate = assimilate_factories if by_factory else assimilate_trips
    return crew.development(assimilate(problem, rng, colony, elite), heat, effort)
