"""The hours of a plan as clock times and days."""

import math
from datetime import datetime

from mfisp.data.instance import Instance
from mfisp.data.moments import moment, on_clock, time_of_day

MINUTE = 1 / 60
DAY = 24.0


def duration(hours: float) -> str:
    return "<0.01 h" if 0 < hours < 0.005 else f"{hours:,.2f} h"


class Calendar:
    """Where an instance has no start, times stay hours, and a day is 24 of them. Days count from 0."""

    def __init__(self, instance: Instance) -> None:
        self.start, self._zone = instance.start, instance.timezone
        self._clocks: dict[float, datetime | None] = {}

    def clock(self, hours: float) -> datetime | None:
        """The wall time, to the nearest minute. None without a start, or beyond the calendar's range."""
        if hours not in self._clocks:
            self._clocks[hours] = on_clock(self.start, hours)
        return self._clocks[hours]

    def moment(self, hours: float) -> str:
        return moment(self.start, hours)

    def day(self, hours: float) -> int:
        first, time = self.clock(0), self.clock(hours)
        return (time.date() - first.date()).days if first and time else math.floor(hours / DAY)

    def day_name(self, hours: float) -> str:
        """The name of the day in which that hour falls."""
        time = self.clock(hours)
        return f"{time:%a} {time.day} {time:%b %Y}" if time else f"Day {self.day(hours) + 1:,}"

    def time(self, hours: float, day: int | None) -> str:
        """A moment for a reader who knows which `day` is meant: the date appears only if it is another."""
        time = self.clock(hours)
        return time_of_day(time) if time and self.day(hours) == day else self.moment(hours)

    def period(self, begins: float | None, ends: float | None, day: int | None) -> str:
        """Likewise for a window, a shift or a pause. Either end may be open."""
        first, last = (None if hours is None else self.time(hours, day) for hours in (begins, ends))
        if first and last:
            return f"{first}–{last}"
        return f"from {first}" if first else f"by {last}" if last else ""

    def opening(self) -> str:
        """A sentence on when hour 0 is."""
        time = self.clock(0)
        if time is None:
            return "Times are hours from the start."
        zone = f", {self._zone} time" if self._zone else ""
        return f"Work starts on {time:%A} {time.day} {time:%B %Y} at {time_of_day(time)}{zone}."
