"""Nights and breaks that repeat on the clock, written out as the pauses that solvers know."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from heapq import merge
from itertools import count, islice, takewhile

from mfisp.data.fleet import VehicleGroup
from mfisp.data.limits import MAX_PAUSES
from mfisp.data.lines import Changeover
from mfisp.data.moments import hours_until
from mfisp.data.sites import Factory, Order

Pause = tuple[float, float]
_WITHOUT_A_START = datetime(2000, 1, 1)  # hour 0 is then a midnight


def written_out(factory: Factory, start: datetime | None, until: float) -> Factory:
    """The factory with those of its daily pauses that begin before `until`, as far as the limit allows."""
    room = MAX_PAUSES - len(factory.pauses)
    pauses = [*islice(takewhile(lambda pause: pause[0] < until, _upcoming(factory, start)), room + 1)]
    if not pauses:
        return factory
    if len(pauses) > room:
        until = pauses.pop()[0]
    return factory.replace(pauses=sorted([*factory.pauses, *pauses]), pauses_repeat_from=until)


def needed_until(
    factory: Factory,
    start: datetime | None,
    orders: Sequence[Order],
    fleet: Sequence[VehicleGroup] | None,
    changeovers: Sequence[Changeover],
) -> float:
    """The hour by which its last line would have made all that it can make, or no vehicle is left."""
    materials = [order.materials for order in orders if order.materials is not None]
    hour = max(
        *factory.line_openings,
        *materials,
        *(ends for line in factory.named_lines for _, ends in line.pauses),
        0.0,
    )
    work = work_at(factory, orders)
    work += max((row.hours for row in changeovers), default=0) * sum(bool(order.family) for order in orders)
    for begins, ends in merge(factory.standstills, islice(_upcoming(factory, start), MAX_PAUSES + 1)):
        if begins - hour >= work:
            break
        hour, work = max(hour, ends), work - max(0.0, begins - hour)
    return min(hour + work, last_return(factory, fleet))


def first_unlisted(factory: Factory, start: datetime | None) -> float:
    """The hour at which the first daily pause begins that `pauses` does not have."""
    return next((begins for begins, _ in _upcoming(factory, start)), math.inf)


def work_at(factory: Factory, orders: Sequence[Order]) -> float:
    """The hours to make all that it can, each order on its slowest line."""
    makers = [factory.id, *(line.id for line in factory.named_lines)]
    return sum(max(order.processing.get(maker, 0) for maker in makers) for order in orders)


def last_return(factory: Factory, fleet: Sequence[VehicleGroup] | None) -> float:
    """What is made after this hour cannot be delivered."""
    if fleet is None:
        return math.inf
    ends = [group.shift_end for group in fleet if group.factory in (None, factory.id)]
    return max((math.inf if end is None else end for end in ends), default=0.0)


def _upcoming(factory: Factory, start: datetime | None) -> Iterator[Pause]:
    since = factory.pauses_repeat_from
    return merge(*(_on_each_day(pause, start or _WITHOUT_A_START, since) for pause in factory.pauses_repeat))


def _on_each_day(clock_hours: Pause, start: datetime, since: float) -> Iterator[Pause]:
    """One that is under way at the start begins with it."""
    with suppress(OverflowError):
        for day in count(int(since // 24) - 2):
            midnight = datetime.combine(start.date() + timedelta(days=day), time())
            begins, ends = (hours_until(start, midnight + timedelta(hours=hour)) for hour in clock_hours)
            if ends > 0 and since <= max(0.0, begins) <= ends:
                yield max(0.0, begins), ends
