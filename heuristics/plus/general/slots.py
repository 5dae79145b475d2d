"""Where on a factory's lines an order could be made: the sooner, the more it holds up other orders."""

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.common.records import NONE
from mfisp.heuristics.plus.common.sets import add
from mfisp.heuristics.plus.general.delays import cost_of_leaving
from mfisp.heuristics.plus.general.links import add_job, edit_job
from mfisp.heuristics.plus.general.records import MADE_HERE, MAX_SLOTS, Slot, Slots, Workspace
from mfisp.heuristics.plus.general.timing import done_at, free_after, trip_of
from mfisp.heuristics.randomness import uniform


@inline
def slots_at(space: Workspace, order: int, factory: int) -> Slots:
    """For the order that is being inserted and, if it begins a locked trip, the others on it in a row."""
    found = space.slots[factory]
    if found.found_at != space.insertions:
        found.found_at = space.insertions
        find_slots(space, order, NONE, factory, space.place.added - space.orders[order].least_cost)
    return found


@kernel
def find_slots(space: Workspace, order: int, end: int, factory: int, enough: float) -> None:
    """For an order and those after it in its lock, up to `end`. A slot that costs `enough` is of no use."""
    found, plant = space.slots[factory], space.plants[factory]
    hours, in_stock, needs_line = 0.0, 0.0, False
    while order != end:
        hours += space.processing[order, factory]
        in_stock = max(in_stock, space.stock[order, factory])
        needs_line |= space.stock[order, factory] == MADE_HERE
        order = space.orders[order].next_in_lock
    found.n = 0
    if not (needs_line and space.timed):
        _offer(found, NONE, NONE, in_stock, 0.0)
        return
    for line in range(plant.first_line, plant.end_line):
        space.line_scans += 1
        after, knock_on = space.now.lines[line].last, 0.0
        while True:
            added = 0.0 if after == NONE else _holding_up(space, after, hours, enough - knock_on)
            if after == NONE or added > 0 or (space.thorough and uniform(space.rng) < space.blink_rate):
                ready = max(in_stock, done_at(space, factory, free_after(space, line, after), hours))
                _offer(found, line, after, ready, knock_on)
                knock_on += added
                if not (added > 0 and knock_on < enough):
                    break
            after = space.now.jobs[after].previous


@inline
def _holding_up(space: Workspace, order: int, hours: float, enough: float) -> float:
    """What it costs if a job is done so many hours of work later, unless a later job holds up its trip."""
    route = trip_of(space, order)
    ready = done_at(space, route.factory, space.now.jobs[order].ready, hours)
    if ready <= route.needed_by or space.held_up_at[space.now.stops[order].trip] == space.line_scans:
        return 0.0
    space.held_up_at[space.now.stops[order].trip] = space.line_scans
    return cost_of_leaving(space, route, ready, enough)


@kernel
def _offer(found: Slots, line: int, after: int, ready: float, knock_on: float) -> None:
    slots, index = found.slots, found.n
    while index > 0 and slots[index - 1].knock_on > knock_on:
        index -= 1
    if index > 0 and slots[index - 1].ready <= ready:
        return
    index -= index > 0 and slots[index - 1].knock_on == knock_on
    beaten = index
    while beaten < found.n and slots[beaten].ready >= ready:
        beaten += 1
    if beaten > index:
        for later in range(beaten, found.n):
            slots[later - beaten + index + 1] = slots[later]
        found.n -= beaten - index - 1
    elif index < MAX_SLOTS:
        found.n = min(found.n + 1, MAX_SLOTS)
        for later in range(found.n - 1, index, -1):
            slots[later] = slots[later - 1]
    else:
        return
    slot = slots[index]
    slot.line, slot.after, slot.ready, slot.knock_on = line, after, ready, knock_on


@kernel
def supply(space: Workspace, order: int, slot: Slot) -> None:
    """Take an order that is on a trip from stock, or make it in the slot, which then moves past it."""
    route, job = trip_of(space, order), edit_job(space, order)
    job.ready = max(0.0, space.stock[order, route.factory])
    if slot.line != NONE and space.stock[order, route.factory] == MADE_HERE:
        add_job(space, order, slot.line, slot.after)
        job.ready = done_at(space, route.factory, free_after(space, slot.line, slot.after), job.hours)
        slot.after = order
    add(space.stale_vehicles, route.vehicle)


@kernel
def supply_cheapest(space: Workspace, order: int) -> None:
    """Give an order that is on a trip the slot that costs least, with the trip's wait for it."""
    route = trip_of(space, order)
    find_slots(space, order, space.orders[order].next_in_lock, route.factory, np.inf)
    found, least, chosen = space.slots[route.factory], np.inf, 0
    for index in range(found.n):
        slot = found.slots[index]
        if slot.knock_on >= least:
            break
        added = slot.knock_on + cost_of_leaving(space, route, slot.ready, least)
        if added < least and uniform(space.rng) >= space.blink_rate:
            least, chosen = added, index
    supply(space, order, found.slots[chosen])
