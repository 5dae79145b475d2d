"""The search where the budget allows many plans: colonies learn from the elite, and the dearest fall."""

import math
from collections.abc import Callable
from operator import attrgetter

import numpy as np

from mfisp.heuristics.plus.annealer import Annealer, Effort
from mfisp.heuristics.plus.assimilation import assimilate_factories, assimilate_trips
from mfisp.heuristics.plus.country import Country, best_of_both, blank
from mfisp.heuristics.plus.recombination import SchedulePool
from mfisp.heuristics.plus.threads import SearchThreads
from mfisp.heuristics.plus.tune import T

_FOUNDING_SHARE = 0.2
_RENEWAL_SHARE = 0.4  # of the work that founded a country
_POLISHING_SHARE = 0.02
_SMALLEST_EMPIRE = 2
_RECOMBINATIONS = 4  # in each empire
_SAME_COST = 1e-10
_HEAT_SPREAD = (0.4, 1.5)
# Children that fall back into known plans need more heat to get away. These are factors on `warm`.
_HEAT_AFTER_KNOWN = 1.3
_HEAT_AFTER_NEW = 0.85
_MOST_HEAT = 100.0

_rank = attrgetter("rank")


def rule_empires(threads: SearchThreads, count: int, size: int, inherited: Country | None) -> None:
    """One empire after another. An empire settles on one kind of plan, and more time seldom changes which."""
    pool, best = SchedulePool(threads), None
    for still_to_come in reversed(range(count)):
        budget = threads.left().scaled((1 - T("POL", _POLISHING_SHARE)) / (still_to_come + 1))
        ends_at = threads.left().amount - budget.amount
        effort = budget.scaled(T("FOUND", _FOUNDING_SHARE) / math.ceil(size / len(threads.annealers)))
        empire = _found(threads, size, effort, inherited if best is None else None)
        if not empire:
            return
        own = SchedulePool(
            threads
        )  # With the earlier empires' schedules it would only find their plan again.
        _compete(threads, empire, own, effort.scaled(T("RENEW", _RENEWAL_SHARE)), ends_at)
        pool.take_over(own)
        champion = min(empire, key=_rank)
        best = champion if best is None else threads.offer(pool.improved(best_of_both(best, champion)))
    if best is not None:
        threads.polish(best)


def _found(threads: SearchThreads, size: int, effort: Effort, inherited: Country | None) -> list[Country]:
    empire: list[Country] = []
    while len(empire) < size and not threads.run.should_stop():
        drafts = [blank(threads.problem, threads.rng) for _ in threads.annealers]
        jobs = [threads.development(draft, threads.heat.hot, effort) for draft in drafts]
        if inherited and not empire:
            jobs[0] = threads.development(inherited.draft(), threads.heat.warm, effort)
        empire += map(threads.offer, threads.in_parallel(jobs))
    return empire


def _is_known(country: Country, empire: list[Country]) -> bool:
    return any(math.isclose(country.cost, rival.cost, rel_tol=_SAME_COST) for rival in empire)


def _compete(
    threads: SearchThreads, empire: list[Country], pool: SchedulePool, effort: Effort, ends_at: float
) -> None:
    """Each generation renews one country a thread, until `ends_at` is left. The empire shrinks meanwhile."""
    budget, size, heat = threads.left().amount - ends_at, len(empire), 1.0
    recombined_at = budget
    pool.add(empire)
    while (left := threads.left().amount - ends_at) > effort.amount and not threads.run.should_stop():
        empire.sort(key=_rank)
        if recombined_at - left > budget / _RECOMBINATIONS:
            empire[0], recombined_at = threads.offer(pool.improved(empire[0])), left
        del empire[max(T("SMALLEST", _SMALLEST_EMPIRE), math.ceil(size * left / budget)) :]
        ranks, steps = [threads.rng.randrange(len(empire)) for _ in threads.annealers], threads.steps
        children = threads.in_parallel(
            [_renewal(threads, empire, rank, heat * threads.heat.warm, effort) for rank in ranks]
        )
        if threads.steps == steps:  # The effort is less than a step, or no order can be served at all.
            return
        pool.add(children)
        for rank, child in zip(ranks, children, strict=True):
            heat *= _HEAT_AFTER_KNOWN if _is_known(child, empire) else _HEAT_AFTER_NEW
            heat = min(max(heat, 1.0), T("MOSTHEAT", _MOST_HEAT))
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
    if colony.rank[0] == 0 and rng.random() < T("SHRINK", 0):
        return threads.development(colony.draft(), threads.heat.warm, effort, shrinking=True)
    if not threads.parameters.assimilation or len(empire) == 1:
        return threads.development(colony.draft(), heat, effort)
    others = empire[:rank] + empire[rank + 1 :]
    elite = others[int(len(others) * rng.random() ** 2)]
    by_factory = problem.n_factories > 1 and np.isfinite(np.minimum(problem.due, problem.latest)).any()
    assimilate = assimilate_factories if by_factory and rng.random() < T("BYF", 1) else assimilate_trips
    return threads.development(assimilate(rng, colony, elite), heat, effort)
