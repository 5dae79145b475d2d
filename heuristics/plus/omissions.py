"""Orders that a plan leaves out: skipped at their cost, or unserved for want of a place."""

import numpy as np

from mfisp.engine.jit import inline
from mfisp.heuristics.plus.links import add_cost, note_removed
from mfisp.heuristics.plus.specialising import rules_kernel
from mfisp.heuristics.plus.workspace import NONE, Workspace


@inline
def is_required(space: Workspace, order: int) -> bool:
    return space.orders[order].skip_cost == np.inf


@inline
def set_left_out(space: Workspace, order: int, left_out: bool) -> None:
    change = int(left_out) - int(space.now.stops[order].left_out)
    space.now.stops[order].left_out = left_out
    if is_required(space, order):
        space.now.n_unserved += change
    else:
        add_cost(space, change * space.orders[order].skip_cost)


@rules_kernel()
def recall(space: Workspace, order: int) -> None:
    """Have the step look for a place for an unplaced order, and for the rest of its locked trip."""
    if space.orders[order].first_in_lock != NONE:
        order = space.orders[order].first_in_lock
    while order != NONE:
        set_left_out(space, order, False)
        note_removed(space, order)
        order = space.orders[order].next_in_lock


@rules_kernel(0.0)
def change_in_absences(space: Workspace) -> float:
    """Below zero if the orders that the step has served were missed more often than those that it has not."""
    change = 0.0
    for index in range(space.n_removed):
        order = space.removed[index]
        if is_required(space, order):
            is_out, was_out = space.now.stops[order].left_out, space.saved.stops[order].left_out
            change += (int(is_out) - int(was_out)) * (1 + space.absences[order])
    return change


@rules_kernel()
def list_unserved(space: Workspace) -> None:
    count = 0
    for index in range(space.n_in_play):
        order = space.in_play[index]
        if space.now.stops[order].left_out and is_required(space, order):
            space.unserved[count] = order
            count += 1
