"""Hours from the start as a reader sees them: on the clock, where the instance has a start.

Hours are those that really pass. A start in a time zone, which the instance's `timezone` gives it, makes
clock times local, also across a change of the clocks.
"""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

_YEARS_IN_A_SHEET = range(1901, 9999)


def time_after(start: datetime, passed: timedelta) -> datetime | None:
    """What the start's clock shows after that time. None beyond the calendar's range."""
    try:
        if start.tzinfo is None:
            return start + passed
        return (start.astimezone(UTC) + passed).astimezone(start.tzinfo)
    except OverflowError:
        return None


def hours_until(start: datetime, time: datetime) -> float:
    """The hours that pass from the start. A time with no offset is on the start's clock."""
    if time.tzinfo is None:
        time = time.replace(tzinfo=start.tzinfo)
    # Python subtracts two times of one zone as if its clocks never changed.
    clock_change = (time.utcoffset() or timedelta()) - (start.utcoffset() or timedelta())
    return (time.replace(tzinfo=None) - start.replace(tzinfo=None) - clock_change).total_seconds() / 3600


def on_clock(start: datetime | None, hours: float) -> datetime | None:
    """To the nearest minute. None without a start, or beyond the calendar's range."""
    try:
        time = start and time_after(start, timedelta(hours=hours, seconds=30))
    except OverflowError:
        return None
    return time and time.replace(second=0, microsecond=0)


def needs_offset(time: datetime) -> bool:
    """Whether the bare time could mislead: the local clock is not known, or it shows this time twice."""
    if isinstance(time.tzinfo, ZoneInfo):
        return time.replace(fold=0).utcoffset() != time.replace(fold=1).utcoffset()
    return time.tzinfo is not None


def time_of_day(time: datetime) -> str:
    """14:30, or 14:30+01:00 where the offset is needed."""
    return time.isoformat(timespec="minutes")[len("2027-03-01T") :] if needs_offset(time) else f"{time:%H:%M}"


def moment(start: datetime | None, hours: float) -> str:
    """For a sentence: Mon 1 Mar 14:30, or 8.50 h without a start."""
    time = on_clock(start, hours)
    if start is None or time is None:
        return f"{hours:,.2f} h"
    year = "" if time.year == start.year else f" {time.year}"
    return f"{time:%a} {time.day} {time:%b}{year} {time_of_day(time)}"


def moments_apart(start: datetime | None, one: float, other: float) -> tuple[str, str]:
    """Two moments for one sentence: in exact hours, where rounding would make them look the same."""
    texts = moment(start, one), moment(start, other)
    return texts if texts[0] != texts[1] else (f"{one:.12g} h", f"{other:.12g} h")


def as_cell(time: datetime) -> datetime | str:
    """A spreadsheet's dates have no offset, no microseconds and few centuries. Other times become text."""
    if needs_offset(time) or time.microsecond or time.year not in _YEARS_IN_A_SHEET:
        return time.isoformat(" ", "auto" if time.second or time.microsecond else "minutes")
    return time.replace(tzinfo=None)


def in_sheet(start: datetime | None, hours: float) -> datetime | str | float:
    """For a plan's cell: on the clock to the minute where there is a start, and otherwise in hours."""
    time = on_clock(start, hours)
    return as_cell(time) if time and time.year in _YEARS_IN_A_SHEET else round(hours, 4)
