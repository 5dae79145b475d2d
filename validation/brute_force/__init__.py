"""The optimum of a tiny instance, from trying every plan.

Nothing here knows what an optimal plan looks like: any production sequence goes with any trips on any
vehicles. The work is shared only where the rules themselves keep things apart. Factories do not affect each
other, and nor do vehicles once it is known when each order is ready. That is practical up to six orders, and
up to four with drivers' hours.

A set of orders is a number, with one bit for each order. No code is shared with a solver, and the checker
confirms the plan and its cost.
"""

import math

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Unserved
from mfisp.data.sites import Factory
from mfisp.errors import SolverFault
from mfisp.validation.brute_force.drivers import EveryDriversPlan
from mfisp.validation.brute_force.production import every_production
from mfisp.validation.brute_force.sharing import Sharing
from mfisp.validation.brute_force.vehicles import EveryVehiclePlan
from mfisp.validation.checker import check
from mfisp.validation.checker.lookup import Lookup


def brute_force(instance: Instance) -> tuple[Plan, float]:
    """The best plan and its cost: the cheapest of those that leave fewest unserved, priority by priority.

    Under traffic a vehicle's best start may lie between those that are tried, so a cheaper plan may exist.
    """
    lookup = Lookup(instance)
    plants = [_EveryFactoryPlan(lookup, factory) for factory in instance.factories]
    sharing = Sharing([plant.least[:, None] for plant in plants], (2 ** len(instance.orders), 1))
    locked = {stop for lock in instance.locked for stop in lock.stops}

    def outcome(served: int) -> tuple[list[int], float, int, list[str], list[Unserved]]:
        left = [order for bit, order in enumerate(instance.orders) if not served >> bit & 1]
        skipped = {o.id: o.skip_cost for o in left if o.skip_cost is not None and o.id not in locked}
        unserved = [order for order in left if order.id not in skipped]
        loss = sorted((order.priority for order in unserved), reverse=True)
        cost = sharing.least[served, 0] + sum(skipped.values())
        return loss, cost, served, [*skipped], [Unserved(order.id) for order in unserved]

    _, least, served, skipped, unserved = min(
        map(outcome, np.flatnonzero(np.isfinite(sharing.least)).tolist())
    )
    parts = [plant.best(orders) for plant, orders in zip(plants, sharing.shares(served, 0), strict=True)]
    plan = Plan(parts, skipped, unserved)
    verdict = check(instance, plan)
    if verdict.total_cost is None or not math.isclose(verdict.total_cost, least, rel_tol=1e-9):
        raise SolverFault(f"brute force prices a plan at {least}, and the checker finds {verdict}")
    return plan, verdict.total_cost


class _EveryFactoryPlan:
    """One factory's least cost for each set of orders. The cases are its ways to produce."""

    def __init__(self, lookup: Lookup, factory: Factory) -> None:
        orders, self._cases = lookup.instance.orders, every_production(lookup, factory)
        ready = np.array([case.ready for case in self._cases]).T
        made = np.array([case.orders for case in self._cases])
        shape = 2 ** len(orders), len(self._cases)
        self._vehicles: list[EveryVehiclePlan] = []
        for group in lookup.instance.groups[factory.id]:
            if count := int(min(group.count, len(orders))):
                kind = EveryDriversPlan if lookup.has_drivers_hours(group) else EveryVehiclePlan
                self._vehicles += [kind(lookup, group, ready, shape)] * count
        self._sharing = Sharing([vehicle.least for vehicle in self._vehicles], shape)
        makes_what_it_sends = (np.arange(shape[0]) & made.max())[:, None] == made
        making = np.array([case.cost for case in self._cases])
        self._costs = np.where(makes_what_it_sends, self._sharing.least + making, np.inf)
        self.least = self._costs.min(axis=1)

    def best(self, orders: int) -> FactoryPlan:
        case = int(self._costs[orders].argmin())
        shares = zip(self._vehicles, self._sharing.shares(orders, case), strict=True)
        vehicles = [vehicle.best(own, case) for vehicle, own in shares if own]
        part = self._cases[case].part
        return FactoryPlan(part.id, part.production, vehicles, part.lines)
