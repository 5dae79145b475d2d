"""Durations, and the marks on an axis of time."""

import math
from datetime import datetime

from mfisp.data.moments import on_clock
from mfisp.report.axes import Tick, round_step, round_ticks

_CLOCK_STEPS = (1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48)


def duration(hours: float) -> str:
    return "<0.01 h" if 0 < hours < 0.005 else f"{hours:,.2f} h"


def time_ticks(start: datetime | None, end: float, most_steps: int) -> list[Tick]:
    """Marks from hour 0 to `end`. On the clock they fall on round times, and midnight shows the date."""
    if start is None or on_clock(start, end) is None:
        ticks = round_ticks([0, end], most_steps)
        return [Tick(hours, f"{label} h") for hours, label in ticks if hours <= end]
    least = end / most_steps
    step = next((step for step in _CLOCK_STEPS if step >= least), None) or 24 * round_step(least / 24)
    since_midnight = start.hour + start.minute / 60 + start.second / 3600
    ticks = []
    for multiple in range(math.ceil(since_midnight / step - 1e-9), int((since_midnight + end) / step) + 1):
        hours = multiple * step - since_midnight
        if time := on_clock(start, hours):
            label = f"{time:%H:%M}" if time.hour or time.minute else f"{time:%a} {time.day} {time:%b}"
            ticks.append(Tick(hours, label))
    return ticks
