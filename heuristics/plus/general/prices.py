"""The prices at which a plan may exceed its limits. Each rises while its limit is broken, and else falls."""

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.common.records import NONE
from mfisp.heuristics.plus.general.records import N_LIMITS, Solution, Workspace

_LOWEST, _HIGHEST = 1e-3, 1e9  # times the usual price


@inline
def keeps_to_limits(plan: Solution) -> bool:
    broken = 0
    for limit in range(N_LIMITS):
        broken += plan.n_broken[limit]
    return broken == 0


@inline
def adapt_prices(space: Workspace) -> None:
    for limit in range(N_LIMITS):
        is_broken, usual = space.now.n_broken[limit] > space.tune[4], space.usual_prices[limit]
        factor = 1 + space.price_step * (space.feasible_share - (not is_broken))
        space.prices[limit] = min(max(space.prices[limit] * factor, _LOWEST * usual), space.tune[10] * usual)
    if space.now.fleet_cost > space.fleet_budget:
        space.surcharge = min(1e3, space.surcharge * (1 + space.tune[12]))
    elif space.surcharge:
        space.surcharge = 1e3
    if space.tune[7] and space.steps % 64 == 0:
        _weigh_vehicles(space)
        if space.tune[20]:
            for index in range(space.n_in_play):
                order = space.in_play[index]
                if space.now.jobs[order].left_out:
                    space.absences[order] += space.tune[20]
                else:
                    space.absences[order] *= 1 - space.tune[21]


@kernel
def _weigh_vehicles(space: Workspace) -> None:
    now, rise, fall = space.now, 1 + space.tune[7], 1 - space.tune[7] * space.tune[8]
    for group in range(space.plants[space.n_factories - 1].end_group):
        vehicle = now.fleets[group].first
        while vehicle != NONE:
            weight = space.vehicle_prices[vehicle].weight
            for limit in range(N_LIMITS):
                trip, excess = now.vehicles[vehicle].first, 0.0
                while trip != NONE and now.n_broken[limit]:
                    trip, excess = now.trips[trip].next, excess + now.trips[trip].excess[limit]
                weight[limit] = min(space.tune[11], weight[limit] * rise) if excess else max(1.0, weight[limit] * fall)
            vehicle = now.vehicles[vehicle].next
