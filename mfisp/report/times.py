"""Hours from the start as a reader sees them: on the clock, where the instance has a start."""

import math
from datetime import datetime, timedelta

from mfisp.report.axes import Tick, round_step, round_ticks

_CLOCK_STEPS = (1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48)


def _on_clock(start: datetime | None, hours: float) -> datetime | None:
    """To the nearest minute. None without a start, or beyond the calendar's range."""
    try:
        return start + timedelta(hours=hours, seconds=30) if start else None
    except OverflowError:
        return None


def moment(start: datetime | None, hours: float) -> str:
    time = _on_clock(start, hours)
    if start is None or time is None:
        return f"{hours:,.2f} h"
    year = "" if time.year == start.year else f" {time.year}"
    return f"{time:%a} {time.day} {time:%b}{year} {time:%H:%M}"


def duration(hours: float) -> str:
    return "<0.01 h" if 0 < hours < 0.005 else f"{hours:,.2f} h"


def time_ticks(start: datetime | None, end: float, most_steps: int) -> list[Tick]:
    """Marks from hour 0 to `end`. On the clock they fall on round times, and midnight shows the date."""
    if start is None or _on_clock(start, end) is None:
        ticks = round_ticks([0, end], most_steps)
        return [Tick(hours, f"{label} h") for hours, label in ticks if hours <= end]
    least = end / most_steps
    step = next((step for step in _CLOCK_STEPS if step >= least), None) or 24 * round_step(least / 24)
    since_midnight = start.hour + start.minute / 60 + start.second / 3600
    ticks = []
    for multiple in range(math.ceil(since_midnight / step - 1e-9), int((since_midnight + end) / step) + 1):
        hours = multiple * step - since_midnight
        if time := _on_clock(start, hours):
            label = f"{time:%H:%M}" if time.hour or time.minute else f"{time:%a} {time.day} {time:%b}"
            ticks.append(Tick(hours, label))
    return ticks
