"""Putting removed orders back."""

import numpy as np

from mfisp.engine.jit import kernel
from mfisp.heuristics.plus.insertion import insert_cheapest
from mfisp.heuristics.plus.workspace import Roads, Workspace
from mfisp.heuristics.randomness import uniform


@kernel
def recreate(space: Workspace, roads: Roads, ceiling: float) -> bool:
    """Insert the removed orders one by one. False as soon as the plan cannot end below `ceiling`."""
    _sort_removed(space)
    space.careful = uniform(space.rng) < space.careful_rate
    space.blink_rate = 0.15 if space.careful else 0.01
    if space.careful:
        ceiling = np.inf
    still_to_add = 0.0
    for index in range(space.n_removed):
        still_to_add += space.orders[space.removed[index]].least_cost
    # Vehicles that turn out idle are given back, so the step may yet save their cost.
    for index in range(space.journal.n_factories):
        plant = space.now.factories[space.journal.factories[index]]
        ceiling += space.fixed_cost * max(0, plant.fleet - plant.n_trips)
    for index in range(space.n_removed):
        order = space.removed[index]
        still_to_add -= space.orders[order].least_cost
        space.work += 1
        if not insert_cheapest(space, roads, order, ceiling - space.now.cost - still_to_add):
            return False
    return True


@kernel
def _sort_removed(space: Workspace) -> None:
    """At random, heaviest, farthest, nearest or most urgent first."""
    rule = uniform(space.rng) * (11 + 4 * space.timed)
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
        else:
            key = job.due
        slot = index
        while slot > 0 and keys[slot - 1] > key:
            removed[slot], keys[slot] = removed[slot - 1], keys[slot - 1]
            slot -= 1
        removed[slot], keys[slot] = order, key
