"""Every way in which a factory can make any of the orders."""

from collections.abc import Iterator
from itertools import permutations, product
from typing import NamedTuple

from mfisp.data.plan import FactoryPlan
from mfisp.data.rules import line_and_driver_rules
from mfisp.data.sites import Factory
from mfisp.validation.checker.lookup import Lookup
from mfisp.validation.checker.production import energy_cost, produce


class Production(NamedTuple):
    part: FactoryPlan  # with no vehicles
    orders: int
    ready: tuple[float, ...]  # [order] when it may leave, made or from stock
    cost: float  # of energy and changeovers


def every_production(lookup: Lookup, factory: Factory) -> list[Production]:
    """Of those that have the same orders ready at the same hours, only the cheapest."""
    orders = lookup.instance.orders
    bits = {order.id: bit for bit, order in enumerate(orders)}
    cheapest: dict[tuple[int, tuple[float, ...]], Production] = {}
    for part in _every_part(lookup, factory):
        jobs, ready = produce(lookup, factory, part), [order.stock.get(factory.id, 0.0) for order in orders]
        for job in jobs:
            ready[bits[job.order]] = job.end + lookup.orders[job.order].curing
        cost = energy_cost(lookup, factory, jobs) + sum(job.changeover.cost for job in jobs if job.changeover)
        key = sum(1 << bits[job.order] for job in jobs), tuple(ready)
        if key not in cheapest or cost < cheapest[key].cost:
            cheapest[key] = Production(part, *key, cost)
    return list(cheapest.values())


def _every_part(lookup: Lookup, factory: Factory) -> Iterator[FactoryPlan]:
    """A plan chooses the lines only where its instance is of version 3."""
    lines = {order.id: able for order in lookup.instance.orders if (able := factory.hours_on_lines(order))}
    chooses = factory.line_count > 1 and line_and_driver_rules(lookup.instance)
    for sequence in (made for size in range(len(lines) + 1) for made in permutations(lines, size)):
        for chosen in product(*map(lines.__getitem__, sequence)) if chooses else [None]:
            if chosen is None or list(chosen) == sorted(chosen):  # Only the sequence on each line matters.
                yield FactoryPlan(factory.id, sequence, lines=chosen)
