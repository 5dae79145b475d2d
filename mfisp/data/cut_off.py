"""Required orders that no road joins to a factory that could supply them."""

from collections.abc import Iterator

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.sites import by_factory


def cut_off_orders(instance: Instance, distances: np.ndarray) -> Iterator[str]:
    sites, has_road = instance.sites, np.isfinite(distances)
    stays_out = np.array([any(g.one_way for g in instance.groups[each.id]) for each in instance.factories])
    has_road[:, : len(stays_out)] |= stays_out
    for site, order in enumerate(by_factory(instance.factories, instance.orders), len(instance.factories)):
        sources = [
            number for number, factory in enumerate(instance.factories) if order.can_come_from(factory.id)
        ]
        if order.skip_cost is None and not (has_road[sources, site] & has_road[site, sources]).any():
            origin, destination = (site, sources[0]) if has_road[sources[0], site] else (sources[0], site)
            yield f"no road leads from {sites[origin].title} to {sites[destination].title}"
