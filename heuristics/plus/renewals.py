"""The ways to make a child of a colony. Each takes one cooling or more, and the threads meet after each."""

from collections import Counter
from collections.abc import Generator
from typing import TYPE_CHECKING, cast

import numpy as np

from mfisp.engine.schedule import Schedule
from mfisp.heuristics.plus.annealer import Annealer, Effort
from mfisp.heuristics.plus.assimilation import assimilate_factories, assimilate_trips
from mfisp.heuristics.plus.country import Country, Draft
from mfisp.heuristics.plus.threads import WARM, SearchThreads

if TYPE_CHECKING:
    from mfisp.heuristics.plus.general.annealer import GeneralAnnealer

Renewal = Generator[None, None, Country]

_HEAT_SPREAD = (0.4, 1.5)
# The share of renewals in which the fleet has a budget, where hard limits are all that makes orders urgent.
_BUDGET_RATE, _BUDGET_RATE_WITH_DUE_TIMES = 0.95, 0.2
_REDUCTION_RATE = 0.6  # of those
_ASSIMILATION_RATE = 0.5  # of the rest
_CUT = (0.4, 1.0)
_GREED = 3
_TRIFLE = 1e-9
_PROBE, _HOPELESS = 0.3, 0.12
_FORGET = 1
_ROUNDING = 1e-9
_BUDGET_HEAT, _REPAIR_HEATS = 0.095, (0.085, 0.06)
_MOST_REPAIRS = 5  # coolings
_PROMISING = 0.04  # how far above the colony's cost the priced cost may be after the first of them


class Breeder:
    """Chooses each renewal, and learns which fleets cannot be reduced."""

    def __init__(self, threads: SearchThreads, effort: Effort) -> None:
        self._threads, self._effort = threads, effort
        self._budget_rate = _budget_rate(threads)
        self._tries: Counter[tuple[float, int]] = Counter()  # [cost of the fleet, group] reductions

    def renewal(self, annealer: Annealer, empire: list[Country], colony: Country, heat: float) -> Renewal:
        threads, rng = self._threads, self._threads.rng
        others = [country for country in empire if country is not colony and threads.parameters.assimilation]
        elite = others[int(len(others) * rng.random() ** 2)] if others else None
        # A budget is no help in serving more orders.
        if rng.random() >= self._budget_rate / (1 + bool(colony.rank[0])):
            draft = self._assimilated(colony, elite) if elite else colony.draft()
            return self._cooling(annealer, draft, heat * WARM * rng.uniform(*_HEAT_SPREAD))
        own = _with_its_fleet(colony, colony.draft())
        if len(empire) > 1 and rng.random() < _REDUCTION_RATE and (draft := self._reduced(colony)):
            return self._repair(annealer, colony, draft)
        if elite and rng.random() < _ASSIMILATION_RATE:
            draft = _with_its_fleet(colony, self._assimilated(colony, elite))
            if draft.fleet_budget <= own.fleet_budget:
                return self._repair(annealer, colony, draft)
        return self._cooling(annealer, own, _BUDGET_HEAT)

    def _reduced(self, colony: Country) -> Draft | None:
        """Without one vehicle, most likely one that costs much for what it carries.

        None, by chance, if a fleet of this cost has been tried without such a vehicle before.
        """
        problem, rng, draft = colony.problem, self._threads.rng, _with_its_fleet(colony, colony.draft())
        days = [day for schedule in colony.schedules for day in schedule.vehicles]
        costs = problem.groups["fixed_cost"][[day.group for day in days]]
        loads = np.array([problem.weight[day.orders].sum() for day in days]) + _TRIFLE
        if not costs.any():
            return None
        (chosen,) = rng.choices(
            range(len(days)), ((costs / costs.max() / loads * loads.min()) ** _GREED).tolist()
        )
        day, factory = days[chosen], problem.group(days[chosen].group).factory
        if rng.random() * (1 + self._tries[draft.fleet_budget, day.group]) ** _FORGET > 1:
            return None
        self._tries[draft.fleet_budget, day.group] += 1
        own = colony.schedules[factory]
        rest = Schedule(own.production, tuple(other for other in own.vehicles if other != day)).without(
            day.orders
        )
        budget = draft.fleet_budget - costs[chosen] * rng.uniform(*_CUT)
        return Draft({**draft.schedules, factory: rest}, (*day.orders, *draft.missing), budget)

    def _assimilated(self, colony: Country, elite: Country) -> Draft:
        problem = colony.problem
        by_factory = problem.n_factories > 1 and np.isfinite(np.minimum(problem.due, problem.latest)).any()
        return (assimilate_factories if by_factory else assimilate_trips)(self._threads.rng, colony, elite)

    def _cooling(self, annealer: Annealer, draft: Draft, heat: float) -> Renewal:
        yield from ()
        return self._threads.development(draft, heat, self._effort)(annealer)

    def _repair(self, annealer: Annealer, colony: Country, draft: Draft) -> Renewal:
        """Work off a draft's excess within its budget, for as long as that may yet beat the colony."""
        general = cast("GeneralAnnealer", annealer)
        hot, cold = (heat * self._threads.setback for heat in _REPAIR_HEATS)
        general.reset_prices()
        general.load(draft)
        general.cool(self._effort.scaled(_PROBE), hot, hot)
        if general.least_priced_cost > colony.cost * (1 + _HOPELESS):
            return colony
        for done in range(_MOST_REPAIRS):
            general.cool(self._effort.scaled(1 if done else 1 - _PROBE), hot, cold)
            if general.has_complete_plan:
                child = Country.of(colony.problem, general.finish().best)
                yield
                return (
                    yield from self._cooling(annealer, _with_its_fleet(child, child.draft()), _BUDGET_HEAT)
                )
            if general.least_priced_cost > colony.cost * (1 + _PROMISING * (1 - done / _MOST_REPAIRS)):
                break
            yield
        return colony


def _with_its_fleet(colony: Country, draft: Draft) -> Draft:
    """With what its vehicles cost as its budget, and without the orders that the colony finds no place for."""
    problem = colony.problem
    groups = sorted(group for schedule in draft.schedules.values() for group, _ in schedule.vehicles)
    missing = (
        order for order in draft.missing if order not in colony.left_out or problem.skip_cost[order] < np.inf
    )
    return Draft(
        draft.schedules, tuple(missing), problem.groups["fixed_cost"][groups].sum() * (1 + _ROUNDING)
    )


def _budget_rate(threads: SearchThreads) -> float:
    """Where lateness can be paid for, a vehicle can go by itself. Under hard limits it has to be made to."""
    problem = threads.problem
    is_limited = np.isfinite(problem.latest) | np.isfinite(problem.groups["shift_end"]).any()
    may_pay = threads.parameters.fleet_reduction and problem.groups["fixed_cost"].any()
    rates = np.where(np.isfinite(problem.due), _BUDGET_RATE_WITH_DUE_TIMES, _BUDGET_RATE)
    return float((rates * is_limited).mean()) if may_pay else 0.0
