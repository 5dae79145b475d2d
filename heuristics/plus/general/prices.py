"""The prices at which a plan may exceed its limits. Each rises while its limit is broken, and else falls."""

from mfisp.engine.jit import inline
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
        space.prices[limit] = min(max(space.prices[limit] * factor, _LOWEST * usual), _HIGHEST * usual)
