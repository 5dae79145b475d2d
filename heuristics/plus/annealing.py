"""The hot loop: draw a move from the resource, apply it, and keep or undo it by simulated annealing."""

import numpy as np

from mfisp.engine.jit import entry, inline, kernel
from mfisp.heuristics.plus.exchanges import exchange_tails, shift_trip
from mfisp.heuristics.plus.journal import keep_step, record_best, undo_step
from mfisp.heuristics.plus.recreate import recreate
from mfisp.heuristics.plus.ruin import change_fleet, remove_from_two_factories, remove_strings
from mfisp.heuristics.plus.timing import release_idle_vehicles, settle
from mfisp.heuristics.plus.workspace import MAX_SETBACKS, Roads, Workspace
from mfisp.heuristics.randomness import below, uniform

MOVES = ("strings", "trips", "fleet", "shift", "tails")
STRINGS, TRIPS, FLEET, SHIFT, TAILS = range(len(MOVES))
N_MOVES = len(MOVES)
_STEPS_BETWEEN_ADAPTING = 4096
# In insertions. Work is counted, not timed, so that a seed gives the same plan on any machine.
_WORK_OF_DRAWING = 0.1
_WORK_OF_SETTLING = 0.6


@entry
def anneal(memory: np.ndarray, roads: Roads, steps: int, temperature: float, cooling: float) -> float:
    """Take `steps` steps, multiplying the temperature by `cooling` at each. Returns the last temperature."""
    space = memory[0]
    for _ in range(steps):
        if space.resource.steps_to_adapting == 0:
            _adapt(space)
        space.resource.steps_to_adapting -= 1
        space.steps += 1
        _step(space, roads, temperature)
        temperature *= cooling
    if space.best_is_unrecorded:
        record_best(space)
    return temperature


@inline
def _step(space: Workspace, roads: Roads, temperature: float) -> None:
    resource = space.resource
    spin, move = uniform(space.rng) * resource.wheel[N_MOVES - 1], 0
    while move < N_MOVES - 1 and resource.wheel[move] <= spin:
        move += 1
    space.work, space.n_removed = _WORK_OF_DRAWING, 0
    _apply(space, move, space.in_play[below(space.rng, space.n_in_play)])
    if space.journal.n_trips > 0:
        before = space.saved.cost
        ceiling = before - temperature * np.log(1 - uniform(space.rng)) + 1e-12 * before
        space.work += _WORK_OF_SETTLING
        complete = settle(space, roads) and (space.n_removed == 0 or recreate(space, roads, ceiling))
        release_idle_vehicles(space)
        change = space.now.cost - before
        if complete and move <= TRIPS and space.careful and change > 1e-9 * before:
            space.setbacks[space.n_setbacks % MAX_SETBACKS] = change
            space.n_setbacks += 1
        if complete and space.now.cost <= ceiling:
            resource.reward[move] += space.now.cost < space.best.cost - 1e-9 * before
            _accept(space)
        else:
            undo_step(space)
    resource.work[move] += space.work
    resource.uses[move] += 1


@inline
def _apply(space: Workspace, move: int, seed: int) -> None:
    count = 1 + below(space.rng, space.most_removed)
    if move == STRINGS:
        remove_strings(space, seed, count)
    elif move == TRIPS:
        remove_from_two_factories(space, seed, count)
    elif move == FLEET:
        change_fleet(space, seed, count)
    elif move == SHIFT:
        shift_trip(space, seed)
    else:
        exchange_tails(space, seed)


@inline
def _accept(space: Workspace) -> None:
    # The best plan is written down only when the search leaves it, not at each step of a descent.
    if space.now.cost < space.best.cost - 1e-11 * abs(space.best.cost):
        space.best.cost, space.best_is_unrecorded = space.now.cost, True
    elif space.best_is_unrecorded:
        record_best(space)
    keep_step(space)


@kernel
def _adapt(space: Workspace) -> None:
    """Share out the work by the moves' priors, and by the new best plans that a unit of each has found."""
    resource = space.resource
    resource.steps_to_adapting = _STEPS_BETWEEN_ADAPTING
    mean_yield = total_prior = 0.0
    for move in range(N_MOVES):
        mean_yield += resource.prior[move] * resource.reward[move] / (resource.work[move] + 1)
        total_prior += resource.prior[move]
    chances = 0.0
    for move in range(N_MOVES):
        share = resource.prior[move]
        if resource.adapts and mean_yield > 0:
            relative_yield = resource.reward[move] / (resource.work[move] + 1) / (mean_yield / total_prior)
            share *= 1 + np.sqrt(relative_yield)
        chances += share * (resource.uses[move] + 1) / (resource.work[move] + 1)
        resource.wheel[move] = chances
        resource.reward[move] *= 0.9
        resource.work[move] *= 0.9
        resource.uses[move] *= 0.9
