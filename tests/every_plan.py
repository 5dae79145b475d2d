"""Every plan for a tiny instance, feasible or not, listed in the plainest way."""

from dataclasses import replace
from itertools import combinations, permutations, product

from mfisp import FactoryPlan, Plan, Trip, Unserved, VehiclePlan


def every_plan(instance):
    """Whole plans, with no use of the factories' independence. Under rules, any order may be left out."""
    locked = {stop for lock in instance.locked for stop in lock.stops}
    fates = [*instance.factories, None] if instance.rules else instance.factories
    for sources in product(fates, repeat=len(instance.orders)):
        placed = list(zip(instance.orders, sources, strict=True))
        choices = [
            _every_part(instance, factory, [order for order, source in placed if source is factory])
            for factory in instance.factories
        ]
        left = [order for order, source in placed if source is None]
        skipped = [order.id for order in left if order.skip_cost is not None and order.id not in locked]
        unserved = [Unserved(order.id) for order in left if order.id not in skipped]
        yield from (Plan(parts, skipped, unserved) for parts in product(*choices))


def _every_part(instance, factory, orders):
    made = [order.id for order in orders if factory.id not in order.stock]
    for fleet in every_fleet([order.id for order in orders]):
        for groups in product(instance.groups[factory.id], repeat=len(fleet)):
            vehicles = [replace(v, group=group.id) for v, group in zip(fleet, groups, strict=True)]
            yield from (FactoryPlan(factory.id, production, vehicles) for production in permutations(made))


def every_fleet(orders):
    """Every way to deliver `orders` by like vehicles, each way once."""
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


def _every_split(stops):
    if not stops:
        yield ()
    for length in range(1, len(stops) + 1):
        for later in _every_split(stops[length:]):
            yield (Trip(stops[:length]), *later)
