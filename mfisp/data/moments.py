"""Hours from the start as a reader sees them: on the clock, where the instance has a start."""

from datetime import datetime, timedelta


def on_clock(start: datetime | None, hours: float) -> datetime | None:
    """To the nearest minute. None without a start, or beyond the calendar's range."""
    try:
        return start + timedelta(hours=hours, seconds=30) if start else None
    except OverflowError:
        return None


def moment(start: datetime | None, hours: float) -> str:
    time = on_clock(start, hours)
    if start is None or time is None:
        return f"{hours:,.2f} h"
    year = "" if time.year == start.year else f" {time.year}"
    return f"{time:%a} {time.day} {time:%b}{year} {time:%H:%M}"


def moments_apart(start: datetime | None, one: float, other: float) -> tuple[str, str]:
    """Two moments for one sentence: in exact hours, where rounding would make them look the same."""
    texts = moment(start, one), moment(start, other)
    return texts if texts[0] != texts[1] else (f"{one:.12g} h", f"{other:.12g} h")
