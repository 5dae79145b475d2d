"""Times as people type them: hours from the start, dates, times of day, and spans such as 08:00-10:00."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from mfisp.errors import InputError, brief
from mfisp.files.cells.dates import Dates, hours_after, looks_like_serial_date
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.units import Amounts
from mfisp.files.cells.values import Broken, Cell, text_of

ONE_DAY = timedelta(days=1)
# Beyond three weeks, a bare number is more often a time such as 0600 or 1000, or a date that lost its format.
MOST_BARE_HOURS = 21 * 24
NEEDS_START = "so the setting start must give the date and time of hour 0"
_TIME_OF_DAY = re.compile(r"(\d\d?)(?:[:点](\d\d)?分?(?::(\d\d))?|(?= ?[ap]))(?: ?([ap])\.?m\.?)?")
_DIGITS_OF_A_TIME = re.compile(r"(\d\d?)(?:(\d\d)(\d\d)?)?")
_DASH = re.compile(r" to |[-–—~～至到]")
_HALF_A_YEAR_HOURS = 183 * 24
_LONGEST_SPAN_TEXT = 100


@dataclass(frozen=True, order=True)
class TimeOfDay:
    """A time on the clock, on a day that is still to be settled."""

    since_midnight: timedelta

    def on(self, day: date) -> datetime:
        return datetime.combine(day, time()) + self.since_midnight


When = float | date | TimeOfDay  # a number is hours from the start
Span = tuple[When, When]


def time_of_day(cell: Cell, digits_suffice: bool = False) -> TimeOfDay | None:
    """14:30 or 2:30 pm. Where nothing else can be meant, 1430, 143000 and 14 will do too."""
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        return TimeOfDay(cell) if timedelta() <= cell <= ONE_DAY else None
    text = unicodedata.normalize("NFKC", text_of(cell)[:20]).lower()
    match = _TIME_OF_DAY.fullmatch(text) or (_DIGITS_OF_A_TIME.fullmatch(text) if digits_suffice else None)
    if match is None:
        return None
    hour, minute, second = (int(part or 0) for part in match.group(1, 2, 3))
    if half := match.re is _TIME_OF_DAY and match[4]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if half == "p" else 0)
    return (
        time_of_day(timedelta(hours=hour, minutes=minute, seconds=second))
        if max(minute, second) < 60
        else None
    )


class Times:
    """Reads a column of times. Its bare numbers are hours from the start, or in the `unit` if one is stated.

    With `any_number`, they are so however large they are, as in the tables of version 1.
    """

    def __init__(
        self, start: datetime | None, dates: Dates, numbers: Numbers, unit: str = "", any_number: bool = False
    ) -> None:
        self._start, self._dates, self._unit, self._any_number = start, dates, unit, any_number
        self._amount = Amounts(numbers, "h", unit)

    def when(self, cell: Cell) -> When:
        """14:30 is a time of day."""
        if not self._unit and (clock := time_of_day(cell)) is not None:
            if self._start is None:
                raise InputError(f"is a time of day, {NEEDS_START}")
            return clock
        return self._date_or_hours(cell)

    def due(self, cell: Cell) -> When:
        """14:30 is a duration, and is refused where a time of day would be another moment."""
        when = self._date_or_hours(cell)
        is_unclear = self._start and self._start.time() != time() and not self._unit
        if is_unclear and not isinstance(cell, timedelta) and time_of_day(cell) and when != 24:
            raise InputError(
                f"{text_of(cell)} could be a time of day or a duration; "
                f"add the date, head the column 'due time', or write {when:g}"
            )
        return when

    def span(self, cell: Cell) -> Span:
        """08:00-10:00, 8-10, 2027-03-01 08:00 to 10:00, or 2 h to 4 h."""
        if isinstance(cell, Broken):
            raise InputError(cell.cause)
        text = text_of(cell)
        failure = InputError(f"must be two times such as 08:00-10:00, not {brief(text)}")
        dashes = list(_DASH.finditer(text)) if len(text) < _LONGEST_SPAN_TEXT else []
        for dash in [dash for dash in dashes if dash[0] != "-"] or dashes:
            ends = text[: dash.start()].strip(), text[dash.end() :].strip()
            try:
                return self._end_of_span(ends[0]), self._end_of_span(ends[1])
            except InputError as error:
                if "set" in str(error):  # it names the setting that would settle it
                    failure = error
        raise failure

    def several(self, cell: Cell) -> list[Cell]:
        """The items of a list. A comma parts them only between times of day, since numbers have them too."""
        if not isinstance(cell, str):
            return [cell]
        items = re.split(r"[;；、\n]|(?<=:\d\d)[,，]", text_of(cell))
        return [item.strip() for item in items if item.strip()]

    def _end_of_span(self, text: str) -> When:
        if self._start and not self._unit and not text[-1:].isalpha() and self._dates.moment(text) is None:
            if (clock := time_of_day(text, digits_suffice=True)) is None:
                raise InputError("is no time of day")
            return clock
        return self.when(text)

    def _date_or_hours(self, cell: Cell) -> When:
        start = self._start
        digits_may_be_a_date = not self._any_number and not self._unit
        if (moment := self._dates.moment(cell, digits_may_be_a_date)) is not None:
            if start is None:
                raise InputError(f"is a date, {NEEDS_START}")
            if abs(hours_after(start, moment)) > _HALF_A_YEAR_HOURS and self._dates.may_start_with_year(cell):
                raise InputError(f"{cell} could start with the year; set date_order=dmy, mdy or ymd")
            return moment
        try:
            hours = self._amount(cell)
        except InputError as error:
            raise InputError(
                str(error).replace("a number", "hours or a date such as 2027-03-01 14:00")
            ) from None
        text = text_of(cell)
        if start is not None and ":" not in text and not text[-1].isalpha():
            if looks_like_serial_date(start, hours, either_epoch=not self._any_number):
                raise InputError(
                    f"{text} looks like a date that lost its format; format it, or write '{text} h'"
                )
            if digits_may_be_a_date and (abs(hours) > MOST_BARE_HOURS or re.fullmatch(r"0\d{3,}", text)):
                raise InputError(
                    f"{text} is no plausible number of hours; write a date and time, or '{text} h' if it is"
                )
        return hours


def read_now(text: str, start: datetime | None) -> float:
    """Hours from the start, from hours, a date and time, or the next time that the clock shows 14:30."""
    when = Times(start, Dates(None, [text], start), Numbers(point_by_default=True)).when(text.strip())
    if start is None or isinstance(when, float | int):
        assert isinstance(when, float | int)
        return when
    if isinstance(when, date):
        return hours_after(start, when)
    with suppress(OverflowError):
        today, tomorrow = (hours_after(start, when.on(start.date() + days * ONE_DAY)) for days in (0, 1))
        return today if today >= 0 else tomorrow
    raise InputError("is beyond the calendar's range")
