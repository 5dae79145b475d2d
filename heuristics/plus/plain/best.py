"""The best plan that a thread has met, written down in brief."""

from typing import Any

from mfisp.engine.jit import kernel
from mfisp.heuristics.plus.omissions import is_required
from mfisp.heuristics.plus.production import has_several_lines, sequence_production
from mfisp.heuristics.plus.specialising import has_rules
from mfisp.heuristics.plus.workspace import NONE, Workspace


@kernel
def factory_cost(space: Workspace, plan: Any, factory: int) -> float:
    cost, trip = plan.factories[factory].lateness, plan.factories[factory].first
    for group in range(space.plants[factory].first_group, space.plants[factory].end_group):
        cost += space.groups[group].fixed_cost * plan.fleets[group].n_vehicles
    while trip != NONE:
        cost, trip = cost + plan.trips[trip].cost, plan.trips[trip].next
    return cost


@kernel
def sum_afresh(space: Workspace) -> None:
    """A running total keeps the rounding error of the largest number that has passed through it."""
    cost = 0.0
    for factory in range(space.n_factories):
        cost += factory_cost(space, space.now, factory)
    for index in range(space.n_in_play if has_rules(space) else 0):
        order = space.in_play[index]
        if space.now.stops[order].left_out and not is_required(space, order):
            cost += space.orders[order].skip_cost
    space.now.cost = space.peak = cost


@kernel
def record_best(space: Workspace) -> None:
    """Write the saved plan down as the best, factory by changed factory."""
    saved, best = space.saved, space.best
    for factory in range(space.n_factories):
        if not space.journal.unrecorded[factory]:
            continue
        space.journal.unrecorded[factory] = False
        following, trip = NONE, saved.factories[factory].last
        while trip != NONE:
            route = saved.trips[trip]
            order = route.last
            while order != NONE:
                best.following[order], best.group[order] = following, route.group
                best.ends_trip[order], best.turn[order] = order == route.last, NONE
                following, order = order, saved.stops[order].previous
            trip = route.previous
        best.first[factory], best.factory_cost[factory] = following, factory_cost(space, saved, factory)
        for group in range(space.plants[factory].first_group, space.plants[factory].end_group):
            best.n_vehicles[group] = saved.fleets[group].n_vehicles
        if has_several_lines(space, factory):
            for turn in range(sequence_production(space, saved, factory)):
                best.turn[space.sequence[turn]] = turn
    space.best_is_unrecorded = False
