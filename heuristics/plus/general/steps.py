"""The hot loop: draw a move, apply it, and keep or undo it by simulated annealing."""

import numpy as np

from mfisp.engine.jit import entry, inline
from mfisp.heuristics.plus.common.records import NONE
from mfisp.heuristics.plus.common.steps import (
    NOISE, PLACE_MISSING, RECORD, SHED_EXCESS, UNPACK,
    SAFE_FALL,
    WORK_OF_SETTLING,
    begin_step,
    draw_ceiling,
    draw_seed,
    end_step,
    nearby_factory,
    note_setback,
)
from mfisp.heuristics.plus.common.tables import Roads
from mfisp.heuristics.plus.general.best import record, sum_afresh
from mfisp.heuristics.plus.general.journal import keep_step, undo_step
from mfisp.heuristics.plus.general.links import idle_vehicles
from mfisp.heuristics.plus.general.loading import place_missing, shed_excess, unpack
from mfisp.heuristics.plus.general.moves import change_fleet, exchange_trips, job_near, ruin_near, ruin_production
from mfisp.heuristics.plus.general.omissions import list_unserved, recall
from mfisp.heuristics.plus.general.prices import adapt_prices, keeps_to_limits
from mfisp.heuristics.plus.general.records import Workspace
from mfisp.heuristics.plus.general.recreate import recreate, resequence_lines, settle
from mfisp.heuristics.randomness import below, uniform

MOVES = ("strings", "trips", "fleet", "shift", "group", "lead", "jobs")
STRINGS, TRIPS, FLEET, SHIFT, GROUP, LEAD, JOBS = range(len(MOVES))
_RESCUE_RATE = 0.3  # the share of steps that begin at an unserved order, while there is one


@entry
def anneal(memory: np.ndarray, roads: Roads, tasks: int, steps: int, temperature: float, cooling: float) -> float:
    """Do the `tasks`, and take `steps` steps, multiplying the temperature by `cooling` at each."""
    space: Workspace = memory[0]
    if tasks & UNPACK:
        unpack(space, roads)
    if tasks & SHED_EXCESS:
        shed_excess(space, roads)
    if tasks & PLACE_MISSING:
        place_missing(space, roads, tasks & SHED_EXCESS > 0)
    if tasks & RECORD:
        space.has_feasible_best, space.best_is_unrecorded = keeps_to_limits(space.now), True
        space.best.n_unserved, space.best.cost = space.now.n_unserved, space.now.cost
    for _ in range(steps):
        move = begin_step(space)
        _step(space, roads, move, temperature)
        end_step(space, move)
        adapt_prices(space)
        temperature *= cooling
    if space.best_is_unrecorded:
        record(space)
    return temperature


@inline
def _step(space: Workspace, roads: Roads, move: int, temperature: float) -> None:
    peak, now, best = space.peak, space.now, space.best
    _apply(space, roads, move)
    if space.edited.n + space.n_removed + space.journal.vehicles.n == 0:
        return
    ceiling = draw_ceiling(space, temperature)
    space.work += WORK_OF_SETTLING
    settle(space, roads, 0)
    if space.tune[14] and (move == SHIFT or move == GROUP or space.tune[14] > 1):
        resequence_lines(space)
    if move != FLEET and uniform(space.rng) < space.tune[5]:
        idle_vehicles(space, True)  # Otherwise they count as paid for, and draw the orders back.
    if recreate(space, roads, ceiling):
        idle_vehicles(space, True)
        if space.tune[6]:
            resequence_lines(space)
        if space.peak > SAFE_FALL * now.cost:
            sum_afresh(space)
        is_feasible = keeps_to_limits(now)
        if move <= TRIPS and now.n_unserved == space.saved.n_unserved:
            note_setback(space, now.cost - now.fleet_cost - space.saved.cost + space.saved.fleet_cost)
        is_best = is_feasible and (
            not space.has_feasible_best
            or (now.n_unserved, now.cost) < (best.n_unserved, best.cost - NOISE * abs(best.cost))
        )
        capped = space.tune[23] > 0 and space.has_feasible_best and now.cost > max(space.saved.cost, best.cost + space.tune[23] * temperature * space.n_in_play)
        if is_best or (now.cost + space.penalty <= ceiling and not capped):
            _accept(space, is_best)
            return
    undo_step(space)
    space.peak = peak


@inline
def _apply(space: Workspace, roads: Roads, move: int) -> None:
    seed, count = draw_seed(space), 1 + below(space.rng, space.most_removed)
    if not keeps_to_limits(space.now):
        for _ in range(int(space.tune[15])):
            if space.now.stops[seed].trip == NONE or _is_strained(space, seed):
                break
            seed = space.in_play[below(space.rng, space.n_in_play)]
    if space.now.n_unserved and uniform(space.rng) < space.tune[22]:
        seed = space.unserved[below(space.rng, space.now.n_unserved)]
    if space.now.jobs[seed].left_out:
        recall(space, seed)
        # Another order may stand in its way: a neighbour, or any that a factory near it has.
        other = space.in_play[below(space.rng, space.n_in_play)]
        if space.now.stops[other].trip == NONE or uniform(space.rng) < 0.5:
            move = STRINGS
        else:
            seed = other
    if move == STRINGS:
        if uniform(space.rng) < space.tune[16] and space.now.stops[seed].trip != NONE:
            ruin_near(space, seed, count // 2)
            if space.edited.n:
                route = space.now.trips[space.edited.members[below(space.rng, space.edited.n)]]
                other = route.previous if route.next == NONE or (route.previous != NONE and uniform(space.rng) < 0.5) else route.next
                if other != NONE and space.now.trips[other].first != NONE:
                    ruin_near(space, space.now.trips[other].first if uniform(space.rng) < 0.5 else space.now.trips[other].last, count)
        else:
            ruin_near(space, seed, count)
    elif move == TRIPS:
        ruin_production(space, seed, count, 1)
    elif move == JOBS:
        ruin_production(space, seed, count, 2)
    elif move == LEAD:
        ruin_production(space, seed, count, 0)
    elif move == FLEET:
        change_fleet(space, roads, seed, count)
    else:
        exchange_trips(space, seed, count, move == GROUP)


@inline
def _is_strained(space: Workspace, order: int) -> bool:
    route = space.now.trips[space.now.stops[order].trip]
    if route.excess[1] + route.excess[2] + route.excess[3] + route.excess[4] > 0:
        return True
    trip = space.now.stops[order].trip
    while trip != NONE:
        if space.now.trips[trip].excess[0] > 0:
            return True
        trip = space.now.trips[trip].next
    return False


@inline
def _accept(space: Workspace, is_best: bool) -> None:
    # The best plan is written down only when the search leaves it, not at each step of a descent.
    if is_best:
        space.best.n_unserved, space.best.cost = space.now.n_unserved, space.now.cost
        space.has_feasible_best = space.best_is_unrecorded = True
        if space.tune[9] and space.now.n_unserved == 0 and space.now.fleet_cost * (1 - 1e-6) < space.fleet_budget:
            space.fleet_budget, space.surcharge = space.now.fleet_cost * (1 - 1e-6), 0.1
    elif space.best_is_unrecorded:
        record(space)
    if space.now.n_unserved:
        list_unserved(space)
    keep_step(space)
