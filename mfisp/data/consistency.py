"""What can be wrong with an instance whose fields are each valid."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mfisp.data.limits import MAX_MAGNITUDE
from mfisp.errors import brief, suggestion

if TYPE_CHECKING:
    from mfisp.data.instance import Instance


def inconsistencies(instance: Instance, matrices: tuple[str, ...]) -> list[str]:
    return [*_duplicate_ids(instance), *_unservable_orders(instance), *_unknown_roads(instance, matrices)]


def _duplicate_ids(instance: Instance) -> Iterator[str]:
    for kind, sites in (("factory", instance.factories), ("order", instance.orders)):
        for site_id, uses in Counter(site.id for site in sites).items():
            if uses > 1:
                yield f"{kind} {site_id}, id: duplicate, used {uses} times"


def _unservable_orders(instance: Instance) -> Iterator[str]:
    if not instance.factories:
        yield "factories: at least one is needed"
        return
    known = {factory.id: factory.max_vehicles != 0 for factory in instance.factories}
    hints: dict[str, str] = {}
    for order in instance.orders:
        if order.weight > instance.vehicle.max_load:
            yield (
                f"order {order.id}, weight: {order.weight:.10g} t is over "
                f"the vehicle's capacity of {instance.vehicle.capacity:.10g} t"
            )
        unknown = [factory for factory in order.processing if factory not in known]
        for factory in unknown:
            if factory not in hints:
                hints[factory] = f"; {suggestion(factory, known)}" if len(hints) < 100 else ""
            yield f"order {order.id}, processing: unknown factory {brief(factory)}{hints[factory]}"
        if not order.processing:
            yield f"order {order.id}, processing: no factory can make it"
        elif not unknown and not any(known[factory] for factory in order.processing):
            yield f"order {order.id}, processing: every factory that can make it has max_vehicles 0"


def _unknown_roads(instance: Instance, matrices: tuple[str, ...]) -> Iterator[str]:
    labels = [f"factory {factory.id}" for factory in instance.factories]
    labels += [f"order {order.id}" for order in instance.orders]
    for name in matrices:
        if (matrix := getattr(instance, name)) is not None:
            yield from _bad_entries(name, matrix, labels)
    if instance.distances is not None or not labels:
        return
    planar = [site.x is not None for site in instance.sites]
    geographic = [site.lat is not None for site in instance.sites]
    if all(planar) and all(geographic):
        yield "sites have both x, y and lat, lon: keep one pair, or give distances"
    elif instance.coordinates is None:
        pair, has_pair = ("lat, lon", geographic) if sum(geographic) > sum(planar) else ("x, y", planar)
        for label, given in zip(labels, has_pair, strict=True):
            if not given:
                yield f"{label}, {pair}: missing; without distances, all sites need x, y or all need lat, lon"


def _bad_entries(name: str, matrix: np.ndarray, labels: list[str]) -> Iterator[str]:
    if matrix.shape != (len(labels), len(labels)):
        yield (
            f"{name}: must be {len(labels)} × {len(labels)} (factories first, then orders), "
            f"not {matrix.shape[0]} × {matrix.shape[1]}"
        )
        return
    bad = ~((matrix >= 0) & (matrix <= MAX_MAGNITUDE))
    for row in np.flatnonzero(bad.any(axis=1)):
        for column in np.flatnonzero(bad[row])[:10]:
            yield (
                f"{name}, from {labels[row]} to {labels[column]}: "
                f"must be a finite number from 0 to {MAX_MAGNITUDE:g}, not {matrix[row, column]:g}"
            )
