"""The factories table, and the pauses that working hours make."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from heapq import merge
from itertools import islice, takewhile
from typing import cast

from mfisp.data.fleet import VehicleGroup
from mfisp.data.limits import MAX_PAUSES
from mfisp.data.moments import moment
from mfisp.data.sites import Factory, Order
from mfisp.errors import InputError
from mfisp.files.cells.times import ONE_DAY, Span, TimeOfDay
from mfisp.files.tables.instances.calendar import MIDNIGHT, DailySpan, PlanCalendar, is_daily
from mfisp.files.tables.instances.drafts import RowDraft

_LONGEST_NIGHT_PAUSE_HOURS = 18
_MINUTES_A_DAY = 24 * 60
Pause = tuple[float, float]


@dataclass
class FactoryRow:
    """A factory with the pauses that happen once, and the hours that repeat each day."""

    draft: RowDraft
    factory: Factory | None = None
    working: list[DailySpan] = field(default_factory=list)
    breaks: list[DailySpan] = field(default_factory=list)

    @property
    def hours_a_day(self) -> float:
        return len(_minutes(self.working or [DailySpan(MIDNIGHT, ONE_DAY)]) - _minutes(self.breaks)) / 60


def read_factory(draft: RowDraft, calendar: PlanCalendar, place: Sequence[str]) -> FactoryRow:
    row, values = FactoryRow(draft), draft.values
    draft.require(*place)
    opens = values.get("opens")
    with draft.checking("opens"):
        if isinstance(opens, list):
            values["opens"] = [calendar.from_the_start(when) for when in opens]
        elif opens is not None:
            values["opens"] = calendar.from_the_start(opens)
    with draft.checking("working_hours"):
        spans = values.pop("working_hours", ())
        if not all(map(is_daily, spans)):
            raise InputError("must be times of day such as 06:00-22:00, and needs the setting start")
        row.working = [_daily(span, 24).or_all_day() for span in spans]
    with draft.checking("pauses"):
        spans = values.get("pauses", ())
        row.breaks = [_daily(span, _LONGEST_NIGHT_PAUSE_HOURS) for span in spans if is_daily(span)]
        values["pauses"] = [calendar.once(span, "a pause") for span in spans if not is_daily(span)]
        if not row.hours_a_day:
            raise InputError("the daily pauses leave no time to work")
    lines = len(opens) if isinstance(opens, list) else 1
    row.factory = draft.record(Factory, "factory", id="?", x=0, y=0, lat=0, lon=0, lines=lines)
    return row


def _daily(span: Span, longest_night: float) -> DailySpan:
    return DailySpan.between(*cast(tuple[TimeOfDay, TimeOfDay], span), "a pause", longest_night)


def _minutes(spans: Sequence[DailySpan]) -> set[int]:
    firsts = [(int(span.begins.since_midnight.total_seconds() // 60), span.length) for span in spans]
    return {
        (first + n) % _MINUTES_A_DAY
        for first, length in firsts
        for n in range(int(length.total_seconds() // 60))
    }


def with_daily_hours(
    row: FactoryRow,
    calendar: PlanCalendar,
    orders: Sequence[Order],
    fleet: Sequence[VehicleGroup] | None,
    notes: list[str],
) -> Factory:
    """Nights and breaks become pauses: on all the plan's days, and after them while work could go on."""
    factory = row.factory
    assert factory is not None
    if not row.working and not row.breaks:
        return factory
    until = max(calendar.end, min(_all_work_done(row, factory, orders), _last_return(factory, fleet)))
    breaks = [((begins, ends) for _, begins, ends in calendar.every_day(span)) for span in row.breaks]
    daily = takewhile(lambda pause: pause[0] < until, merge(_nights(row.working, calendar, until), *breaks))
    room = MAX_PAUSES - len(factory.pauses)
    pauses = [(max(0.0, begins), ends) for begins, ends in islice(daily, room + 1)]
    if len(pauses) > room:
        last = pauses.pop()[0]
        too_many = (
            f"its daily hours reach the limit of {MAX_PAUSES:,} pauses at {moment(calendar.start, last)}"
        )
        if last < calendar.end:
            row.draft.complain("working_hours", f"{too_many}; plan fewer days")
        notes.append(f"factory {factory.id}: {too_many}, and any work after that goes on day and night")
    opening = pauses.pop(0)[1] if pauses and pauses[0][0] == 0 else 0.0
    opens = factory.opens
    opens = tuple(max(opening, line) for line in opens) if isinstance(opens, tuple) else max(opening, opens)
    return factory.replace(opens=opens, pauses=sorted([*factory.pauses, *pauses]))


def _nights(working: Sequence[DailySpan], calendar: PlanCalendar, until: float) -> Iterator[Pause]:
    closed_since = 0.0
    for _, begins, ends in merge(*map(calendar.every_day, working)):
        if begins > closed_since:
            yield closed_since, begins
        closed_since = max(closed_since, ends)
        if closed_since >= until:
            return


def _all_work_done(row: FactoryRow, factory: Factory, orders: Sequence[Order]) -> float:
    """An hour by which one line would have made every order that this factory can make."""
    work = sum(order.processing.get(factory.id, 0) for order in orders)
    ready = max([*factory.line_openings, *(ends for _, ends in factory.pauses)])
    # The hour more is for a change of the clocks.
    return min(ready + 24 * math.ceil((work + 1) / row.hours_a_day), 24.0 * (MAX_PAUSES + 1))


def _last_return(factory: Factory, fleet: Sequence[VehicleGroup] | None) -> float:
    """What is made after this hour cannot be delivered."""
    if fleet is None:
        return math.inf
    ends = [group.shift_end for group in fleet if group.factory in (None, factory.id)]
    return max((math.inf if end is None else end for end in ends), default=0.0)
