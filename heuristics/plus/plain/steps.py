"""The hot loop: draw a move, apply it, and keep or undo it by simulated annealing."""

from collections.abc import Iterable, Mapping

import numpy as np

from mfisp.engine.jit import entry, inline, kernel
from mfisp.engine.schedule import Schedule
from mfisp.heuristics.plus.best import record_best, sum_afresh
from mfisp.heuristics.plus.fleets import change_fleet, change_group
from mfisp.heuristics.plus.journal import keep_step, undo_step
from mfisp.heuristics.plus.links import idle_vehicles
from mfisp.heuristics.plus.loading import complete_draft, write_draft
from mfisp.heuristics.plus.omissions import change_in_absences, list_unserved, recall
from mfisp.heuristics.plus.recreate import recreate
from mfisp.heuristics.plus.ruin import remove_from_two_factories, remove_strings, rival_of
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.shifts import change_lead, shift_trip
from mfisp.heuristics.plus.specialising import has_rules
from mfisp.heuristics.plus.timing import settle
from mfisp.heuristics.plus.workspace import MAX_SETBACKS, NONE, Workspace
from mfisp.heuristics.randomness import below, uniform

MOVES = ("strings", "trips", "fleet", "shift", "group", "lead")
STRINGS, TRIPS, FLEET, SHIFT, GROUP, LEAD = range(len(MOVES))
N_MOVES = len(MOVES)
_STEPS_BETWEEN_SETTINGS = 4096
_MEMORY = 0.9  # of the work and uses that were counted before the wheel was last set
# In insertions. Work is counted, not timed, so that a seed gives the same plan on any machine.
_WORK_OF_DRAWING = 0.1
_WORK_OF_SETTLING = 0.6
_STEPS_PER_TURN = 4
_SWEEP_WIDTH = 64  # orders
_RESCUE_RATE = 0.4  # the share of steps that begin at an unserved order, while there is one
_EARLY_RELEASE_RATE = 0.5
_SAFE_FALL = 1e3  # the running cost is summed afresh once it has fallen by this factor
_NOISE = 1e-11  # as a share of the cost


def load(
    memory: np.ndarray, roads: Roads, schedules: Mapping[int, Schedule], missing: Iterable[int] = ()
) -> None:
    """Start from these factories' schedules, and insert the `missing` orders."""
    write_draft(memory, schedules, missing)
    anneal(memory, roads, 0, 0.0, 1.0)  # An entry of its own would compile all the insertions once more.


@entry
def anneal(memory: np.ndarray, roads: Roads, steps: int, temperature: float, cooling: float) -> float:
    """Take `steps` steps, multiplying the temperature by `cooling` at each. Returns the last temperature."""
    space = memory[0]
    wheel = space.wheel
    if space.holds_draft:
        complete_draft(space, roads)
    for _ in range(steps):
        if wheel.steps_to_setting == 0:
            _set_wheel(space)
        wheel.steps_to_setting -= 1
        spin, move = uniform(space.rng) * wheel.chances[N_MOVES - 1], 0
        while move < N_MOVES - 1 and wheel.chances[move] <= spin:
            move += 1
        space.steps, space.work = space.steps + 1, _WORK_OF_DRAWING
        _step(space, roads, move, temperature)
        wheel.work[move] += space.work
        wheel.uses[move] += 1
        temperature *= cooling
    if space.best_is_unrecorded:
        record_best(space)
    return temperature


@inline
def _step(space: Workspace, roads: Roads, move: int, temperature: float) -> None:
    peak, space.spoiled = space.peak, False
    _apply(space, move)
    if space.journal.n_trips + space.journal.n_factories + space.n_removed == 0:
        return
    before = space.saved.cost
    ceiling = before - temperature * np.log(1 - uniform(space.rng)) + _NOISE / 10 * before
    space.work += _WORK_OF_SETTLING
    complete = settle(space, roads)
    if has_rules(space) and move != FLEET and uniform(space.rng) < _EARLY_RELEASE_RATE:
        idle_vehicles(space, True)  # Otherwise they count as paid for, and draw the orders back.
    if complete and (space.n_removed == 0 or recreate(space, roads, ceiling)):
        idle_vehicles(space, True)
        if space.peak > _SAFE_FALL * space.now.cost:
            sum_afresh(space)
        change, served = space.now.cost - before, space.saved.n_unserved - space.now.n_unserved
        if move <= TRIPS and space.careful and change > 100 * _NOISE * before and served == 0:
            space.setbacks[space.n_setbacks % MAX_SETBACKS] = change
            space.n_setbacks += 1
        absences = change_in_absences(space) if space.saved.n_unserved else 0.0
        if served > 0 or (absences < 0 and space.insisting) or (served == 0 and space.now.cost <= ceiling):
            _accept(space)
            return
    undo_step(space)
    space.peak = peak


@inline
def _apply(space: Workspace, move: int) -> None:
    # Seeds sweep along the plan, factory by factory, so that a large plan's steps find their data cached.
    turn = space.steps // _STEPS_PER_TURN + below(space.rng, min(_SWEEP_WIDTH, space.n_in_play))
    seed, count = space.in_play[turn % space.n_in_play], 1 + below(space.rng, space.most_removed)
    if has_rules(space):
        if space.now.n_unserved and move <= FLEET and uniform(space.rng) < _RESCUE_RATE:
            seed = space.unserved[below(space.rng, space.now.n_unserved)]
        if space.now.stops[seed].left_out:
            recall(space, seed)
            rival = rival_of(space, seed)
            if rival == NONE or (move == STRINGS and uniform(space.rng) < 0.5):
                move = STRINGS
            else:
                seed = rival
    if move == STRINGS:
        remove_strings(space, seed, count)
    elif move == TRIPS:
        remove_from_two_factories(space, seed, count)
    elif move == FLEET:
        change_fleet(space, seed, count)
    elif move == SHIFT:
        shift_trip(space, seed)
    elif move == GROUP:
        change_group(space, seed, count)
    else:
        change_lead(space, seed)


@inline
def _accept(space: Workspace) -> None:
    now, best = space.now, space.best
    # The best plan is written down only when the search leaves it, not at each step of a descent.
    if (now.n_unserved, now.cost) < (best.n_unserved, best.cost - _NOISE * abs(best.cost)):
        best.n_unserved, best.cost, space.best_is_unrecorded = now.n_unserved, now.cost, True
    elif space.best_is_unrecorded:
        record_best(space)
    if has_rules(space) and now.n_unserved:
        list_unserved(space)
    keep_step(space)


@kernel
def _set_wheel(space: Workspace) -> None:
    """Give each move the chance that gets it its share of the work: cheap moves are drawn more often."""
    wheel, chances = space.wheel, 0.0
    wheel.steps_to_setting = _STEPS_BETWEEN_SETTINGS
    for move in range(N_MOVES):
        chances += wheel.share[move] * (wheel.uses[move] + 1) / (wheel.work[move] + 1)
        wheel.chances[move] = chances
        wheel.work[move] *= _MEMORY
        wheel.uses[move] *= _MEMORY
