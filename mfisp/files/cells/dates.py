"""Dates and times as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from mfisp.data.moments import hours_until
from mfisp.errors import InputError, brief, needs_setting
from mfisp.files.cells.clock import CLOCK, ONE_DAY, matched_time
from mfisp.files.cells.values import Cell, text_of

DATE_ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = "january february march april may june july august september october november december"
_CLOCK = re.compile(rf"(?:t|,? (?:at )?){CLOCK} ?(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_PARTS = re.compile(r"(\d{1,4}|[a-z]{3,9})([ ,./-]{1,2})(\d\d?|[a-z]{3,9})[ ,./-]{1,2}(\d{1,4})\.?")
_DIGITS = re.compile(r"(20\d\d)([01]\d)([0-3]\d)(?:[ T]?(\d\d):?(\d\d):?(\d\d)?)?")
_MAYBE_A_SPAN = re.compile(r" (\d\d?):\d\d ?-(\d\d):\d\d$")
_NEAR_DAYS = range(-14, 63)  # from the start, where the dates of a plan are expected
_SPREADSHEET_EPOCHS = (date(1899, 12, 30), date(1904, 1, 1))
_CLOCK_CHANGE = timedelta(hours=1)


def _split(text: str) -> tuple[re.Match[str] | None, re.Match[str] | None]:
    """The day's three parts and the time of day."""
    text = re.sub("[年月]", "-", unicodedata.normalize("NFKC", text[:100]).lower()).replace("日", " ")
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", _WEEKDAY.sub("", " ".join(text.lstrip("'").split())))
    clock = _CLOCK.search(text)
    return _PARTS.fullmatch(text[: clock.start()] if clock else text), clock


def _readings(parts: re.Match[str], orders: Iterable[str]) -> dict[str, date]:
    """The day that each order of day, month and year would make of the parts."""
    found = {}
    for order in orders:
        words = dict(zip(order, parts.group(1, 3, 4), strict=True))
        months = (n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(words["m"]))
        with suppress(ValueError):
            if len(words["y"]) in (2, 4):
                year = int(words["y"]) + (2000 if len(words["y"]) == 2 else 0)
                found[order] = date(year, next(months, 0) or int(words["m"]), int(words["d"]))
    return found


class Dates:
    """Reads dates. 03/04/2027 takes the order that is set, that other dates show, or that fits the start.

    Attributes:
        guessed: The order that only nearness to the start has settled, once a date has needed it.
    """

    def __init__(self, order: str | None, cells: Iterable[Cell] = (), start: datetime | None = None) -> None:
        self._set, self._start = order, start
        self._shown: set[str] = set()
        self._near = {"dmy", "mdy"} if start else set()
        self.guessed: str | None = None
        for text in {cell for cell in cells if isinstance(cell, str)}:
            parts = _split(text)[0]
            if parts and (parts[1] + parts[3]).isdigit():
                found = _readings(parts, ("dmy", "mdy"))
                if len(found) == 1:
                    self._shown.update(found)
                if start:
                    self._near -= {
                        way for way, day in found.items() if (day - start.date()).days not in _NEAR_DAYS
                    }

    def moment(self, cell: Cell, digits_suffice: bool = False) -> date | None:
        """A date, with its time if it has one, or None for a cell that is not written as a date.

        Where digits suffice, 20270309 and 202703091400 are dates too.
        """
        if digits_suffice and not isinstance(cell, date) and (match := _DIGITS.fullmatch(text_of(cell))):
            clock_text = ":".join(filter(None, match.group(4, 5, 6)))
            cell = f"{match[1]}-{match[2]}-{match[3]} {clock_text}"
        if not isinstance(cell, str):
            return cell if isinstance(cell, date) else None
        parts, clock = _split(cell)
        if parts is None:
            return None
        day = self._day(parts)
        try:
            moment = _at(day, clock) if clock else day
        except (ValueError, OverflowError):
            raise InputError(f"{brief(cell)} has no valid time of day") from None
        if isinstance(moment, datetime) and self._may_be_a_span(cell, moment):
            raise InputError(f"{brief(cell)} could end in a time zone or in a second time; give one time")
        return moment

    def start(self, cell: Cell) -> datetime:
        """Hour 0. A date alone starts at its first minute."""
        moment = self.moment(cell, digits_suffice=True)
        if moment is None:
            raise InputError(f"must be a date and time such as 2027-03-01 06:00, not {brief(text_of(cell))}")
        return moment if isinstance(moment, datetime) else datetime.combine(moment, time())

    def may_start_with_year(self, cell: Cell) -> bool:
        """27-03-01 may be 1 March 2027 as well as 27 March 2001."""
        parts = _split(cell)[0] if isinstance(cell, str) and not self._set else None
        return parts is not None and bool(re.fullmatch(r"\d\d\D\d\d?\D\d\d", parts[0]))

    def _may_be_a_span(self, text: str, moment: datetime) -> bool:
        """The end of 2027-03-01 08:00-10:00 is an offset only if the start has nearly the same."""
        span = _MAYBE_A_SPAN.search(text)
        if not span or not self._start or int(span[1]) > int(span[2]):
            return False
        offset, of_start = (time.utcoffset() or timedelta() for time in (moment, self._start))
        return abs(offset - of_start) > _CLOCK_CHANGE

    def _day(self, parts: re.Match[str]) -> date:
        if len(parts[1]) == 4 and parts[1].isdigit():
            orders: Iterable[str] = ["ymd"]
        elif self._set and (parts[1] + parts[3]).isdigit():
            orders = [self._set]
        else:
            orders = ["dmy", "mdy"]
        found = _readings(parts, orders)
        if not found:
            raise InputError(f"{brief(parts[0])} is not a date in the order {' or '.join(orders)}")
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        shown = self._shown or ({"dmy"} if parts[2].startswith(".") else set())  # only day-first uses dots
        if len(shown) == 1:
            return found[next(iter(shown))]
        if not shown and len(self._near) == 1:
            (self.guessed,) = self._near
            return found[self.guessed]
        raise needs_setting(
            "date_order",
            f"{parts[0]} could be {found['dmy']} or {found['mdy']}; set date_order=dmy or date_order=mdy",
        )


def _at(day: date, clock: re.Match[str]) -> datetime:
    if (time_of_day := matched_time(clock)) is None:
        raise ValueError(clock[0])
    name = clock["zone"]
    zone = name and (UTC if name.isalpha() else time.fromisoformat(f"00:00{name}").tzinfo)
    return time_of_day.on(day).replace(tzinfo=zone or None)


def hours_after(start: datetime, moment: date) -> float:
    """A date with no time means the end of that day."""
    extra = timedelta()
    if not isinstance(moment, datetime):
        moment, extra = datetime.combine(moment, time()), ONE_DAY
    if moment.tzinfo is not None and start.tzinfo is None:
        raise needs_setting(
            "start", "has a time zone, but start has none; add one, as in start=2027-03-01T06:00+01:00"
        )
    try:
        return hours_until(start, moment + extra)
    except OverflowError:  # the end of the year 9999, which exports give for no date at all
        return hours_until(start, moment) + 24


def looks_like_serial_date(start: datetime, hours: float, either_epoch: bool = True) -> bool:
    """Whether a number is how a spreadsheet stores a date within a year of the start."""
    epochs = _SPREADSHEET_EPOCHS if either_epoch else _SPREADSHEET_EPOCHS[:1]
    return start.year > 1950 and any(abs(hours - (start.date() - epoch).days) < 366 for epoch in epochs)
