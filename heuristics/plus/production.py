"""When a factory's orders are done.

One line makes them trip by trip. Several lines take them from one sequence: trip by trip, the longest of a
trip first, and then each order moved forward by its `lead`. Leads can give any sequence at all, which
matters because a long order for a late trip may have to be begun first.
"""

from typing import Any

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.engine.timing import finish_work, take_first_ready
from mfisp.heuristics.plus.specialising import has_rules, rules_kernel
from mfisp.heuristics.plus.workspace import MADE_HERE, NEW_TRIP, NONE, Workspace


@inline
def is_made(space: Workspace, order: int, factory: int) -> bool:
    return not has_rules(space) or space.stock[order, factory] == MADE_HERE


@inline
def has_several_lines(space: Workspace, factory: int) -> bool:
    return has_rules(space) and space.plants[factory].n_lines > 1


@inline
def done_at(space: Workspace, factory: int, start: float, hours: float) -> float:
    """When a line that is free at `start` has done so many hours of work."""
    if has_rules(space):
        return finish_work(space.pauses[factory, : space.plants[factory].n_pauses], start, hours)
    return start + hours


@inline
def goods_ready(space: Workspace, route: Any, made: float) -> float:
    """When a trip's orders can leave, if production gets to the last of them at `made`."""
    if has_rules(space):
        return max(route.release, made if route.uses_line else 0.0)
    return made


@inline
def _enter_by_length(space: Workspace, factory: int, order: int, first: int, count: int) -> int:
    """Put an order among `sequence[first:count]`, longest first. Returns the new count."""
    if not is_made(space, order, factory):
        return count
    sequence, hours, slot = space.sequence, space.processing[order, factory], count
    while slot > first and (space.processing[sequence[slot - 1], factory], sequence[slot - 1]) < (
        hours,
        order,
    ):
        sequence[slot] = sequence[slot - 1]
        slot -= 1
    sequence[slot] = order
    return count + 1


@rules_kernel(0)
def sequence_production(space: Workspace, plan: Any, factory: int) -> int:
    """Fill `space.sequence`, and return its length."""
    return _sequence_with(space, plan, factory, NONE, NONE, False)


@kernel
def _sequence_with(space: Workspace, plan: Any, factory: int, extra: int, at: int, opens_trip: bool) -> int:
    """The same, where an `extra` order joins trip `at`, or precedes it."""
    count, trip = 0, plan.factories[factory].first
    while True:
        first = count
        if extra != NONE and trip == at:
            count = _enter_by_length(space, factory, extra, first, count)
            first = count if opens_trip else first
        if trip == NONE:
            break
        order = plan.trips[trip].first
        while order != NONE:
            count = _enter_by_length(space, factory, order, first, count)
            order = plan.stops[order].next
        trip = plan.trips[trip].next
    sequence = space.sequence
    for index in range(count):
        order = sequence[index]
        for slot in range(index, max(0, index - plan.stops[order].lead * (order != extra)), -1):
            sequence[slot], sequence[slot - 1] = sequence[slot - 1], order
    return count


@rules_kernel(0.0)
def time_lines(space: Workspace, factory: int, extra: int, at: int, opens_trip: bool) -> float:
    """Fill `trial_start` and `trial_made` for a factory's trips, and return when a line is next free."""
    now, lines, n_lines = space.now, space.lines, space.plants[factory].n_lines
    for line in range(n_lines):
        lines[line] = space.opens[factory, line]
    space.trial_made[NEW_TRIP], trip = 0.0, now.factories[factory].first
    while trip != NONE:
        space.trial_start[trip], space.trial_made[trip] = np.inf, 0.0
        trip = now.trips[trip].next
    for index in range(_sequence_with(space, now, factory, extra, at, opens_trip)):
        order = space.sequence[index]
        trip = now.stops[order].trip if order != extra else NEW_TRIP if opens_trip else at
        done = done_at(space, factory, lines[0], space.processing[order, factory])
        space.trial_start[trip] = min(space.trial_start[trip], lines[0])
        space.trial_made[trip] = max(space.trial_made[trip], done)
        take_first_ready(lines, 0, n_lines, done)
    return lines[0]


@rules_kernel()
def set_leads(space: Workspace, factory: int) -> None:
    """Give the orders, whose leads are all 0, those that put them in the sequence of `best.turn`."""
    sequence, turn, latest = space.sequence, space.best.turn, -1
    for index in range(sequence_production(space, space.now, factory)):
        order = sequence[index]
        if turn[order] < latest:
            for earlier in range(index):
                space.now.stops[order].lead += turn[sequence[earlier]] > turn[order]
        latest = max(latest, turn[order])
