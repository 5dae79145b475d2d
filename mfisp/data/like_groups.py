"""Planners give each truck its own row. To a solver, trucks that differ only in name are one group."""

from collections import defaultdict
from dataclasses import replace

from mfisp.data.fleet import BasedGroup
from mfisp.data.instance import Instance


def like_groups(instance: Instance) -> tuple[tuple[BasedGroup, ...], ...]:
    """Factory by factory, the sets of groups that no cost, limit, order or lock tells apart."""
    choices = {order.vehicles for order in instance.orders if order.vehicles is not None}
    choices |= {(lock.group,) for lock in instance.locked if lock.group is not None}
    named_in: defaultdict[str | None, set[int]] = defaultdict(set)
    for number, names in enumerate(choices):
        for name in names:
            named_in[name].add(number)
    alike: defaultdict[tuple[BasedGroup, frozenset[int]], list[BasedGroup]] = defaultdict(list)
    for factory in instance.factories:
        for group in instance.groups[factory.id]:
            nameless = replace(group, id=None, name=None, count=0)
            alike[nameless, frozenset(named_in[group.id] | named_in[group.name])].append(group)
    return tuple(map(tuple, alike.values()))
