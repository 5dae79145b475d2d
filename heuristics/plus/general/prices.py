"""The prices at which a plan may break its limits, and how they adapt.

Each limit has a price that rises while the plan exceeds it, and otherwise falls. Each vehicle has a weight on
that price, which does the same, but faster. So an excess that will not go away is pushed from one vehicle to
the next, until it meets one with room.
"""

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.common.records import NONE
from mfisp.heuristics.plus.general.records import N_LIMITS, Solution, Trip, Workspace

# Prices are limited to these multiples of the usual ones.
_LOWEST_PRICE, HIGHEST_PRICE = 1e-3, 1e9
# A vehicle's weight changes by these factors in a round, between 1 and the highest.
_WEIGHT_RISE, _WEIGHT_FALL, _HIGHEST_WEIGHT = 1.07, 0.9825, 10.0
# For each unit of money by which the fleet is over its budget.
LOWEST_FLEET_PRICE, _FLEET_PRICE_RISE, _HIGHEST_FLEET_PRICE = 0.1, 1.13, 1e3
BUDGET_CUT = 1 - 1e-6  # Any cheaper fleet will do.


@inline
def keeps_to_limits(plan: Solution) -> bool:
    broken = 0
    for limit in range(N_LIMITS):
        broken += plan.n_broken[limit]
    return broken == 0


@inline
def price(space: Workspace, vehicle: int, limit: int) -> float:
    """For a unit of excess on a vehicle of the plan, or on one more if that is NONE."""
    return space.prices[limit] * (1.0 if vehicle == NONE else space.weights[vehicle, limit])


@inline
def set_excess(space: Workspace, route: Trip, limit: int, excess: float) -> None:
    excess, before = max(0.0, excess), route.excess[limit]
    if excess != before:
        space.penalty += price(space, route.vehicle, limit) * (excess - before)
        space.now.n_broken[limit] += int(excess > 0) - int(before > 0)
        route.excess[limit] = excess


@inline
def fleet_penalty(space: Workspace, fixed_cost: float) -> float:
    """What it adds in penalty if the vehicles' fixed costs grow by so much: a lump sum, and the excess."""
    before = space.now.fleet_cost - space.fleet_budget
    after = before + fixed_cost
    lump_sum = space.usual_cost * (int(after > 0) - int(before > 0))
    return space.fleet_price * (lump_sum + max(0.0, after) - max(0.0, before))


@inline
def cut_fleet_budget(space: Workspace) -> None:
    """To just below what the present vehicles cost."""
    space.fleet_budget, space.fleet_price = space.now.fleet_cost * BUDGET_CUT, LOWEST_FLEET_PRICE


@kernel
def adapt_prices(space: Workspace) -> None:
    now, pricing = space.now, space.pricing
    for limit in range(N_LIMITS):
        usual, is_kept = space.usual_prices[limit], now.n_broken[limit] == 0
        adapted = space.prices[limit] * (1 + pricing.rate * (pricing.feasible_share - is_kept))
        space.prices[limit] = min(max(adapted, _LOWEST_PRICE * usual), pricing.highest * usual)
    usual, is_kept = space.usual_unserved_price, now.n_unserved <= space.best.n_unserved
    adapted = space.unserved_price * (1 + pricing.rate * (pricing.feasible_share - is_kept))
    space.unserved_price = min(max(adapted, usual), HIGHEST_PRICE * usual)
    # The price rises slowly, so that the vehicle that goes is the one that is missed least.
    rise = _FLEET_PRICE_RISE if now.fleet_cost > space.fleet_budget else _HIGHEST_FLEET_PRICE
    space.fleet_price = min(space.fleet_price * rise, _HIGHEST_FLEET_PRICE)
    for group in range(space.plants[space.n_factories - 1].end_group):
        vehicle = now.fleets[group].first
        while vehicle != NONE:
            _adapt_weights(space, vehicle)
            vehicle = now.vehicles[vehicle].next


@inline
def _adapt_weights(space: Workspace, vehicle: int) -> None:
    for limit in range(N_LIMITS):
        trip, excess = space.now.vehicles[vehicle].first, 0.0
        while trip != NONE and space.now.n_broken[limit]:
            trip, excess = space.now.trips[trip].next, excess + space.now.trips[trip].excess[limit]
        weight = space.weights[vehicle, limit] * (_WEIGHT_RISE if excess else _WEIGHT_FALL)
        space.weights[vehicle, limit] = min(max(weight, 1.0), _HIGHEST_WEIGHT)
