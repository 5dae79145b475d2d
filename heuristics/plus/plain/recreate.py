"""Putting removed orders back."""

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.insertion import insert_cheapest
from mfisp.heuristics.plus.links import idle_vehicles
from mfisp.heuristics.plus.omissions import is_required, set_left_out
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.specialising import has_rules
from mfisp.heuristics.plus.whole_trips import insert_bundle, insert_lock
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import uniform

_BLINK_RATE = 0.01
_MOST_BLINK_RATE = 0.45  # in a careful step
_BUNDLE_RATE = 0.2  # of the steps that are careful, or try to serve an unserved order
# How often an order is placed although skipping it is cheaper: others may then share its trip.
_EAGER_RATE = 0.25
_BY_NEED_RATE = 0.7  # how often unserved orders go first, and those that may be skipped last
_STANDING = 1e20  # more than any key


@kernel
def recreate(space: Workspace, roads: Roads, ceiling: float) -> bool:
    """Insert the removed orders one by one. False as soon as the plan cannot end below `ceiling`.

    Cost is no object while the step tries to serve an unserved order.
    """
    _sort_removed(space)
    space.careful = uniform(space.rng) < space.careful_rate
    space.blink_rate = _MOST_BLINK_RATE * uniform(space.rng) ** 2 if space.careful else _BLINK_RATE
    is_rescue = has_rules(space) and space.now.n_unserved < space.saved.n_unserved
    most_unserved = space.saved.n_unserved + (is_rescue and space.insisting)
    # Vehicles that turn out idle are given back, so the step may yet save their cost.
    ceiling = np.inf if space.careful or is_rescue else ceiling + idle_vehicles(space, False)
    is_eager = has_rules(space) and uniform(space.rng) < _EAGER_RATE
    if has_rules(space) and (space.careful or is_rescue) and uniform(space.rng) < _BUNDLE_RATE:
        insert_bundle(space, roads, np.inf)
    still_to_add = 0.0
    for index in range(space.n_removed):
        still_to_add += space.orders[space.removed[index]].least_cost
    for index in range(space.n_removed):
        order = space.removed[index]
        still_to_add -= space.orders[order].least_cost
        space.work += 1
        at_most = ceiling - space.now.cost - still_to_add
        if not has_rules(space):
            if not insert_cheapest(space, roads, order, at_most):
                return False
        elif not put_back(space, roads, order, at_most, is_eager):
            space.absences[order] += space.saved.stops[order].left_out
            if space.now.n_unserved > most_unserved or space.now.cost + still_to_add > ceiling:
                return False
        if space.spoiled:
            return False
    return True


@inline
def put_back(space: Workspace, roads: Roads, order: int, at_most: float, is_eager: bool) -> bool:
    """Insert an order under rules, or else leave it out. A locked trip goes in with its first stop."""
    job = space.orders[order]
    if space.now.stops[order].trip != NONE:
        return True
    if job.first_in_lock == NONE:
        placed = insert_cheapest(space, roads, order, at_most if is_eager else min(at_most, job.skip_cost))
    else:
        placed = order == job.first_in_lock and insert_lock(space, roads, order, at_most)
    set_left_out(space, order, not placed)
    return placed


@kernel
def _sort_removed(space: Workspace) -> None:
    """At random, heaviest, farthest, nearest or most urgent first, in the odds 4 : 4 : 2 : 1 : 4."""
    rule = uniform(space.rng) * (11 + 4 * space.timed)
    by_need = has_rules(space) and uniform(space.rng) < _BY_NEED_RATE
    removed, keys = space.removed, space.sort_keys
    for index in range(space.n_removed):
        order = removed[index]
        job = space.orders[order]
        if rule < 4:
            key = uniform(space.rng)
        elif rule < 8:
            key = -job.weight * (1 + 0.1 * uniform(space.rng))
        elif rule < 10:
            key = -job.remoteness
        elif rule < 11:
            key = job.remoteness
        elif rule < 13 or not has_rules(space):
            key = min(job.due, job.latest)
        else:
            key = min(job.due, job.latest) - job.earliest
        if has_rules(space) and order == job.first_in_lock:
            key = -np.inf
        elif by_need and not is_required(space, order):
            key = _STANDING * (1 + uniform(space.rng))
        elif by_need and space.saved.stops[order].left_out:
            key = -_STANDING
        elif has_rules(space):
            key = max(-_STANDING, min(key, _STANDING))
        slot = index
        while slot > 0 and keys[slot - 1] > key:
            removed[slot], keys[slot] = removed[slot - 1], keys[slot - 1]
            slot -= 1
        removed[slot], keys[slot] = order, key
