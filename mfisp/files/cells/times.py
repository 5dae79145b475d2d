"""Times as people type them."""

from datetime import datetime, time, timedelta

from mfisp.files.cells.dates import Dates, due_hours, hours_after
from mfisp.files.cells.numbers import Numbers


def read_now(text: str, start: datetime | None) -> float:
    """Hours from the start, from hours, a date and time, or the next time that the clock shows 14:30."""
    if start is not None and isinstance(at := Dates(None).moment(f"{start.date()} {text}"), datetime):
        hours = hours_after(start, at)
        return (
            hours
            if hours >= 0
            else hours_after(start, datetime.combine(at + timedelta(1), time(at.hour, at.minute)))
        )
    return due_hours(text, start, Dates(None), Numbers(point_by_default=True))
