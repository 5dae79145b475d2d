"""hbica-plus: build a plan, see what the budget allows, and search with an empire of plans or with one."""

import math
from concurrent.futures import ThreadPoolExecutor

from mfisp.data.plan import Plan
from mfisp.engine.run import Run
from mfisp.engine.schedule import left_out, to_schedules
from mfisp.heuristics.plus.annealer import Effort
from mfisp.heuristics.plus.country import Country, Draft, blank
from mfisp.heuristics.plus.empire import rule_empires
from mfisp.heuristics.plus.parameters import Parameters
from mfisp.heuristics.plus.threads import COLD, HOT, WARM, SearchThreads
from mfisp.heuristics.plus.trajectory import cool_once
from mfisp.heuristics.plus.tune import T

_DESCENT_STEPS_PER_ORDER = 20
_LEAST_DESCENT_STEPS = 1500
_MOST_DESCENT_SHARE = 0.15  # of the time
_DESCENT_SLICE = Effort(100, in_steps=True)
_LARGEST_POPULATION = 32
_FULL_POPULATION = 12
_MOST_EMPIRES = 16
_SMALLEST_POPULATION = 4
# With fewer steps than this for each order, a hot start has no time to cool.
_STEPS_PER_ORDER_FOR_FULL_HEAT = 500
# A population of p needs p² times this many steps for each order. Past _SMALL_PLAN orders, plans cool more
# slowly, and the need grows with that power of the size.
_STEPS_PER_ORDER_AND_COUNTRY = 100
_SMALL_PLAN = 100
_GROWTH_OF_NEED = 1.5


def hbica_plus(run: Run) -> None:
    search_from(run, run.found.plan)


def search_from(run: Run, initial: Plan | None) -> None:
    parameters = Parameters.parse(run.parameters)
    with ThreadPoolExecutor(run.threads) as pool:
        threads = SearchThreads(run, parameters, pool)
        if initial is None:
            first = _descend(threads, blank(run.problem, threads.rng))
        else:
            schedules = to_schedules(run.instance, run.problem, initial)
            first = _descend(
                threads, Draft(dict(enumerate(schedules)), tuple(left_out(run.problem, schedules)))
            )
        steps_per_order = _steps_left(threads) / run.problem.n_orders
        count, size = _affordable_empires(run.problem.n_orders, steps_per_order)
        if parameters.population:
            count, size = 1, parameters.population
        if T("RAMPED", 0):
            import numpy as np
            a = threads.annealers[0]; a.reset(); a.load(first.draft()); s = a.space
            effort, n = threads.left().scaled(0.93 / 40), 40
            temps = np.geomspace(T("T0", 30.0), T("T1", 4.0), n + 1); ramp = np.geomspace(T("W0", .2), T("W1", 5), n)
            for k in range(n):
                s["prices"] = s["usual_prices"] * ramp[k] * np.array([1, T("WL", 2), T("WV", 1), 1, 1])
                if k == int(T("LOCK", 2) * n): a.budget(1 + 1e-6, 0)
                if k == int(T("UNLOCK", 2) * n): s["fleet_budget"], s["surcharge"] = 1e300, 0
                a.weigh = k >= T("WFROM", 0) * n
                a.cool(effort, temps[k], temps[k + 1])
            best = threads.offer(Country.of(run.problem, a.finish().best))
            a.load(best.draft()); a.weigh = False; s["fleet_budget"], s["surcharge"] = 1e300, 0
            a.cool(threads.left().scaled(0.95), 4.0, 1.0, settling=True)
            threads.offer(Country.of(run.problem, a.finish().best))
        elif T("PEN", 0):
            a = threads.annealers[0]; a.reset(); a.load(first.draft()); a.cool(threads.left().scaled(0.99), T("T0", 15.0), T("T1", 3.0))
            s = a.space; trips = list(set(s["now"]["stops"]["trip"][:run.problem.n_orders].tolist()))
            if T("SHOW", 0):
                n = s["now"]; print("cost", n["cost"], "pen", (n["trips"]["excess"][trips] @ s["prices"]).sum(), [round(float(n["jobs"]["ready"][l]),1) for l in n["lines"]["last"][:6]])
                for g in range(len(run.problem.groups)):
                    v = n["fleets"]["first"][g]
                    while v != 2**32 - 1:
                        t = n["vehicles"]["first"][v]; out = []
                        while t != 2**32 - 1:
                            r = n["trips"][t]; out.append(f"{r['departure']:.1f}{'*' * int(r['release'] > r['ready'])}-{r['home']['arrival']:.1f} n{r['n_stops']} {r['load']:.0f}t" + "".join(f" !{'TWV'[k]}{r['excess'][k]:.1f}" for k in range(3) if r['excess'][k])); t = r["next"]
                        print("  ", run.problem.members[g][0].id, " | ".join(out)); v = n["vehicles"]["next"][v]
            run.found.iterations = int(s["now"]["cost"] + (s["now"]["trips"]["excess"][trips] @ s["prices"]).sum()) * 10**8 + a.steps
        elif k := T("TRIES", 0):
            a, best, left, s = threads.annealers[0], first, threads.left(), threads.setback
            if T("PRE", 0):
                best = threads.offer(threads.development(best.draft(), HOT, left.scaled(T("PRE", 0)))(a))
            for attempt in range(k):
                a.reset(); a.load(best.draft())
                a.budget(1 - 1e-6, 1)
                a.cool(left.scaled(T("SQ", 0.6) / k), s * T("T0", 0.05), s * T("T1", 0.025))
                if T("RELAX", 0):
                    a.reset(); a.cool(left.scaled(T("RELAX", 0) / k), s * 0.08, s * 0.04)
                found = threads.offer(Country.of(run.problem, a.finish().best))
                best = min(best, found, key=lambda c: c.rank)
                if T("TRACE", 0): print("attempt", found.rank)
            threads.offer(threads.development(best.draft(), WARM, threads.left().scaled(0.99))(a))
        elif T("SINGLE", 0):
            threads.offer(threads.development(first.draft(), HOT, threads.left().scaled(0.99))(threads.annealers[0]))
        elif size > 1:
            rule_empires(threads, count, size, first if initial else None)
        else:
            time_to_cool = min(1.0, math.sqrt(steps_per_order / _STEPS_PER_ORDER_FOR_FULL_HEAT))
            cool_once(threads, first, max((WARM if initial else HOT) * time_to_cool, COLD), steps_per_order)


def _descend(threads: SearchThreads, draft: Draft) -> Country:
    """The first plan. The steps that improve it also show the speed, and the scale of temperatures."""
    annealer, run, left = threads.annealers[0], threads.run, threads.left()
    annealer.load(draft, strictly=True)
    built = threads.offer(Country.of(run.problem, annealer.finish().best))
    annealer.load(built.draft())  # The steps sweep along the orders as they are loaded: now by factory.
    steps = max(_DESCENT_STEPS_PER_ORDER * run.problem.n_orders, _LEAST_DESCENT_STEPS)
    if left.in_steps:
        annealer.descend(Effort(min(steps, left.amount // 2), in_steps=True))
    else:
        phase = run.phase(_MOST_DESCENT_SHARE * left.amount)
        while annealer.steps < steps and annealer.has_orders and not phase.should_stop():
            annealer.descend(_DESCENT_SLICE)
    first = threads.offer(Country.of(run.problem, annealer.finish().best))
    threads.setback = T("FIXED", 0) or T("SCALE", 1) * (annealer.typical_setback or first.cost / run.problem.n_orders)
    for a in threads.annealers:
        a.scale = threads.setback
    if T("TRACE", 0): print("scale", threads.setback, annealer.space["usual_prices"], annealer.space["unserved_price"])
    return first


def _steps_left(threads: SearchThreads) -> float:
    left, speed = threads.left(), threads.annealers[0].steps_per_second
    return len(threads.annealers) * left.amount * (1 if left.in_steps else speed)


def _affordable_empires(n_orders: int, steps_per_order: float) -> tuple[int, int]:
    """How many empires, of how many countries. A larger budget goes to more countries and longer coolings
    alike, and once the empire has its full size, to further empires."""
    need = _STEPS_PER_ORDER_AND_COUNTRY * max(1, n_orders / _SMALL_PLAN) ** _GROWTH_OF_NEED
    count = int(min(max(1, steps_per_order / need / _FULL_POPULATION**2), _MOST_EMPIRES))
    size = math.sqrt(steps_per_order / need / count)
    return count, math.ceil(min(size, _LARGEST_POPULATION)) if size >= _SMALLEST_POPULATION else 1
