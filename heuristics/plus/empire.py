"""The search where the budget allows many plans: colonies learn from the elite, and the dearest fall."""

import math
from collections.abc import Callable
from operator import attrgetter

import numpy as np

from mfisp.heuristics.plus.annealer import Annealer, Effort
from mfisp.heuristics.plus.assimilation import assimilate_factories, assimilate_trips
from mfisp.heuristics.plus.country import Country, best_of_both, blank
from mfisp.heuristics.plus.threads import HOT, WARM, SearchThreads

_FOUNDING_SHARE = 0.2
_RENEWAL_SHARE = 0.4  # of the work that founded a country
_POLISHING_SHARE = 0.02
_SMALLEST_EMPIRE = 2
_SAME_COST = 1e-10
_HEAT_SPREAD = (0.4, 1.5)
# Children that fall back into known plans need more heat to get away. These are factors on WARM.
_HEAT_AFTER_KNOWN = 1.3
_HEAT_AFTER_NEW = 0.85
_MOST_HEAT = 100.0

_rank = attrgetter("rank")


def rule_empire(threads: SearchThreads, size: int, inherited: Country | None) -> None:
    rounds = math.ceil(size / len(threads.annealers))
    effort = threads.left().scaled(_FOUNDING_SHARE / rounds)
    empire: list[Country] = []
    while len(empire) < size and not threads.run.should_stop():
        drafts = [blank(threads.problem, threads.rng) for _ in threads.annealers]
        jobs = [threads.development(draft, HOT, effort) for draft in drafts]
        if inherited and not empire:
            jobs[0] = threads.development(inherited.draft(), WARM, effort)
        empire += map(threads.offer, threads.in_parallel(jobs))
    if empire:
        _compete(threads, empire, effort.scaled(_RENEWAL_SHARE))
        threads.polish(min(empire, key=_rank))


def _is_known(country: Country, empire: list[Country]) -> bool:
    return any(math.isclose(country.cost, rival.cost, rel_tol=_SAME_COST) for rival in empire)


def _compete(threads: SearchThreads, empire: list[Country], effort: Effort) -> None:
    """Each generation renews one country a thread. The empire shrinks with the budget."""
    budget, size, heat = threads.left().amount, len(empire), 1.0
    reserve = max(2 * effort.amount, _POLISHING_SHARE * budget)
    if effort.in_steps and effort.amount < 1:
        return
    while (left := threads.left().amount) > reserve and not threads.run.should_stop():
        empire.sort(key=_rank)
        del empire[max(_SMALLEST_EMPIRE, math.ceil(size * left / budget)) :]
        ranks = [threads.rng.randrange(len(empire)) for _ in threads.annealers]
        steps = threads.steps
        children = threads.in_parallel(
            [_renewal(threads, empire, rank, heat * WARM, effort) for rank in ranks]
        )
        if threads.steps == steps:  # No order can be served at all.
            return
        for rank, child in zip(ranks, children, strict=True):
            heat *= _HEAT_AFTER_KNOWN if _is_known(child, empire) else _HEAT_AFTER_NEW
            heat = min(max(heat, 1.0), _MOST_HEAT)
            child = best_of_both(child, empire[rank])
            if not _is_known(child, empire):
                empire[rank] = child
            imperialist = min(range(len(empire)), key=lambda index: empire[index].rank)
            empire[imperialist] = threads.offer(best_of_both(empire[imperialist], child))


def _renewal(
    threads: SearchThreads, empire: list[Country], rank: int, heat: float, effort: Effort
) -> Callable[[Annealer], Country]:
    """The colony's assimilation to a country drawn by rank."""
    problem, rng, colony = threads.problem, threads.rng, empire[rank]
    heat *= rng.uniform(*_HEAT_SPREAD)
    if not threads.parameters.assimilation:
        return threads.development(colony.draft(), heat, effort)
    others = empire[:rank] + empire[rank + 1 :]
    elite = others[int(len(others) * rng.random() ** 2)]
    by_factory = problem.n_factories > 1 and np.isfinite(np.minimum(problem.due, problem.latest)).any()
    assimilate = assimilate_factories if by_factory else assimilate_trips
    return threads.development(assimilate(rng, colony, elite), heat, effort)
