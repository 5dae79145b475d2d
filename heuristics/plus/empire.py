"""The search where the budget allows many plans: colonies learn from the elite, and the dearest fall."""

import math
from collections.abc import Callable
from operator import attrgetter

import numpy as np

from mfisp.heuristics.plus.annealer import Annealer, Effort
from mfisp.heuristics.plus.assimilation import assimilate_factories, assimilate_trips
from mfisp.heuristics.plus.country import Country, best_of_both, blank
from mfisp.heuristics.plus.recombination import SchedulePool
from mfisp.heuristics.plus.threads import FLEET_REDUCTION, HOT, WARM, SearchThreads, cooling_from

_FOUNDING_SHARE = 0.2
_RENEWAL_SHARE = 0.4  # of the work that founded a country
_POLISHING_SHARE = 0.02
_REDUCTION_RATE, _REDUCTION_RATE_WITH_DUE_TIMES = 0.75, 0.15  # of the renewals
_REDUCTION_EFFORT = 2  # times that of another renewal
_SMALLEST_EMPIRE = 2
_RECOMBINATIONS = 4  # in each empire
_SAME_COST = 1e-10
_HEAT_SPREAD = (0.4, 1.5)
# Children that fall back into known plans need more heat to get away. These are factors on WARM.
_HEAT_AFTER_KNOWN = 1.3
_HEAT_AFTER_NEW = 0.85
_MOST_HEAT = 100.0

_rank = attrgetter("rank")


def rule_empires(threads: SearchThreads, count: int, size: int, inherited: Country | None) -> None:
    """One empire after another. An empire settles on one kind of plan, and more time seldom changes which."""
    pool, best = SchedulePool(threads), None
    for still_to_come in reversed(range(count)):
        budget = threads.left().scaled((1 - _POLISHING_SHARE) / (still_to_come + 1))
        ends_at = threads.left().amount - budget.amount
        effort = budget.scaled(_FOUNDING_SHARE / math.ceil(size / len(threads.annealers)))
        empire = _found(threads, size, effort, inherited if best is None else None)
        if not empire:
            return
        # With the earlier empires' schedules it would only find their plan again.
        own = SchedulePool(threads)
        _compete(threads, empire, own, effort.scaled(_RENEWAL_SHARE), ends_at)
        pool.take_over(own)
        champion = min(empire, key=_rank)
        best = champion if best is None else threads.offer(pool.improved(best_of_both(best, champion)))
    if best is not None:
        threads.polish(best)


def _found(threads: SearchThreads, size: int, effort: Effort, inherited: Country | None) -> list[Country]:
    empire: list[Country] = []
    while len(empire) < size and not threads.run.should_stop():
        drafts = [blank(threads.problem, threads.rng) for _ in threads.annealers]
        jobs = [threads.development(draft, cooling_from(HOT), effort) for draft in drafts]
        if inherited and not empire:
            jobs[0] = threads.development(inherited.draft(), cooling_from(WARM), effort)
        empire += map(threads.offer, threads.in_parallel(jobs))
    return empire


def _reduction_rate(threads: SearchThreads) -> float:
    """Where lateness can be paid for, a vehicle can go by itself. Under hard limits it has to be made to."""
    problem = threads.problem
    is_limited = np.isfinite(problem.latest) | np.isfinite(problem.groups["shift_end"]).any()
    may_pay = threads.parameters.fleet_reduction and problem.groups["fixed_cost"].any()
    rates = np.where(np.isfinite(problem.due), _REDUCTION_RATE_WITH_DUE_TIMES, _REDUCTION_RATE)
    return float((rates * is_limited).mean()) if may_pay else 0.0


def _is_known(country: Country, empire: list[Country]) -> bool:
    return any(math.isclose(country.cost, rival.cost, rel_tol=_SAME_COST) for rival in empire)


def _compete(
    threads: SearchThreads, empire: list[Country], pool: SchedulePool, effort: Effort, ends_at: float
) -> None:
    """Each generation renews one country a thread, until `ends_at` is left. The empire shrinks meanwhile."""
    budget, size, heat = threads.left().amount - ends_at, len(empire), 1.0
    recombined_at, reduction_rate = budget, _reduction_rate(threads)
    pool.add(empire)
    while (left := threads.left().amount - ends_at) > effort.amount and not threads.run.should_stop():
        empire.sort(key=_rank)
        if recombined_at - left > budget / _RECOMBINATIONS:
            empire[0], recombined_at = threads.offer(pool.improved(empire[0])), left
        del empire[max(_SMALLEST_EMPIRE, math.ceil(size * left / budget)) :]
        ranks, steps = [threads.rng.randrange(len(empire)) for _ in threads.annealers], threads.steps
        longer, can_reduce = effort.scaled(_REDUCTION_EFFORT), not any(empire[rank].rank[0] for rank in ranks)
        if can_reduce and left > longer.amount and threads.rng.random() < reduction_rate:
            jobs = [threads.development(empire[rank].draft(), FLEET_REDUCTION, longer) for rank in ranks]
        else:
            jobs = [_renewal(threads, empire, rank, heat * WARM, effort) for rank in ranks]
        children = threads.in_parallel(jobs)
        if threads.steps == steps:  # The effort is less than a step, or no order can be served at all.
            return
        pool.add(children)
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
    stages = cooling_from(heat * rng.uniform(*_HEAT_SPREAD))
    if not threads.parameters.assimilation:
        return threads.development(colony.draft(), stages, effort)
    others = empire[:rank] + empire[rank + 1 :]
    elite = others[int(len(others) * rng.random() ** 2)]
    by_factory = problem.n_factories > 1 and np.isfinite(np.minimum(problem.due, problem.latest)).any()
    assimilate = assimilate_factories if by_factory else assimilate_trips
    return threads.development(assimilate(rng, colony, elite), stages, effort)
