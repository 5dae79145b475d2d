"""Orders that are too large for any vehicle, as full loads and a remainder."""

import math
from collections.abc import Sequence

from mfisp.data.fleet import BasedGroup
from mfisp.data.limits import MAX_ORDERS, TOLERANCE
from mfisp.data.sites import Order
from mfisp.errors import InputError


def loads(order: Order, groups: Sequence[BasedGroup]) -> list[Order]:
    """The order itself if it fits. Else A/1, A/2 and so on, with its size, hours and skip cost shared out."""
    if any(group.can_carry([order]) for group in groups if order.can_come_from(group.factory)):
        return [order]
    share = max((_share(order, group) for group in groups), default=0.0)
    if not share:
        return [order]
    if 1 / share > MAX_ORDERS:
        raise InputError(f"it would make over {MAX_ORDERS:,} loads; check the unit")
    full = math.ceil(1 / share - TOLERANCE) - 1
    return [_part(order, number, part) for number, part in enumerate([*[share] * full, 1 - share * full], 1)]


def _share(order: Order, group: BasedGroup) -> float:
    """How much of the order one of the group's vehicles can take."""
    if not (group.count and order.can_come_from(group.factory) and group.is_among(order.vehicles)):
        return 0.0
    limits = ((group.vehicle.capacity, order.weight), (group.volume_capacity, order.volume))
    return min((room / size for room, size in limits if size), default=1.0)


def _part(order: Order, number: int, share: float) -> Order:
    def scaled(amount: float) -> float:
        return float(f"{amount * share:.12g}")

    return order.replace(
        id=f"{order.id}/{number}",
        weight=scaled(order.weight),
        volume=scaled(order.volume),
        processing={factory: scaled(hours) for factory, hours in order.processing.items()},
        skip_cost=None if order.skip_cost is None else scaled(order.skip_cost),
    )
