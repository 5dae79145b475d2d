"""The optimum of a tiny instance, from trying every plan and letting the checker price it.

Nothing here knows what an optimal plan looks like: any production sequence goes with any trips on
any vehicles. That is practical up to five orders.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.validation.checker import check


def brute_force(instance: Instance) -> tuple[Plan, float]:
    """The cheapest plan and its cost."""

    @cache
    def cheapest(factory: int, orders: tuple[int, ...]) -> tuple[FactoryPlan, float]:
        if not orders:
            return FactoryPlan(instance.factories[factory].id), 0.0
        return _cheapest_part(instance, factory, orders)

    def parts(makers: Sequence[int]) -> list[tuple[FactoryPlan, float]]:
        return [
            cheapest(factory, tuple(order for order, maker in enumerate(makers) if maker == factory))
            for factory in range(len(instance.factories))
        ]

    able = [
        [
            number
            for number, factory in enumerate(instance.factories)
            if factory.id in order.processing and factory.max_vehicles != 0
        ]
        for order in instance.orders
    ]
    best = min(map(parts, product(*able)), key=lambda priced: sum(cost for _, cost in priced))
    plan = Plan([part for part, _ in best])
    cost = check(instance, plan).total_cost
    assert cost is not None
    return plan, cost


def every_fleet(orders: Sequence[str]) -> Iterator[tuple[VehiclePlan, ...]]:
    """Every way to deliver `orders`, feasible or not. Vehicles are alike, so each way comes once."""
    if not orders:
        yield ()
        return
    first, *rest = orders
    for count in range(len(orders)):
        for companions in combinations(rest, count):
            others = list(every_fleet([order for order in rest if order not in companions]))
            for sequence in permutations((first, *companions)):
                for trips in _every_split(sequence):
                    yield from ((VehiclePlan(trips), *fleet) for fleet in others)


def _every_split(stops: Sequence[str]) -> Iterator[tuple[Trip, ...]]:
    if not stops:
        yield ()
    for length in range(1, len(stops) + 1):
        for later in _every_split(stops[length:]):
            yield (Trip(stops[:length]), *later)


def _cheapest_part(instance: Instance, factory: int, orders: Sequence[int]) -> tuple[FactoryPlan, float]:
    """The best that one factory can do with these orders."""
    alone, instant = (_one_factory(instance, factory, orders, pace) for pace in (1.0, 0.0))
    ids = [order.id for order in alone.orders]
    best, least, energy = FactoryPlan(alone.factories[0].id), math.inf, 0.0
    # With production that takes no time, a fleet costs no more than with any real sequence.
    floors = [
        (floor, fleet)
        for fleet in every_fleet(ids)
        if (floor := check(instant, Plan([FactoryPlan(best.id, ids, fleet)])).total_cost) is not None
    ]
    for floor, fleet in sorted(floors, key=lambda priced: priced[0]):
        for production in permutations(ids):
            if energy + floor >= least:
                return best, least
            part = FactoryPlan(best.id, production, fleet)
            costs = check(alone, Plan([part])).costs
            assert costs is not None
            energy = costs.energy
            if costs.total < least:
                best, least = part, costs.total
    return best, least


def _one_factory(instance: Instance, factory: int, orders: Sequence[int], pace: float) -> Instance:
    """The instance cut down to one factory and these orders, with processing times multiplied by `pace`."""
    plant = instance.factories[factory]
    sites = np.array([factory, *(len(instance.factories) + order for order in orders)])
    jobs = [
        dict(job) | {"processing": {plant.id: pace * job.processing[plant.id]}}
        for job in (instance.orders[order] for order in orders)
    ]
    return instance.replace(
        factories=[plant],
        orders=jobs,
        distances=instance.distance(sites[:, None], sites),
        travel_times=instance.travel_time(sites[:, None], sites),
    )
