"""How the cells of each column are read, given its field, its unit and its neighbours."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime, time
from functools import partial
from typing import Any

from mfisp.errors import InputError, brief
from mfisp.files.cells.choices import says_nothing, yes_or_no
from mfisp.files.cells.dates import Dates
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.numbers import Numbers, decimal_marks
from mfisp.files.cells.times import Times, When, time_of_day
from mfisp.files.cells.units import Amounts, conversion
from mfisp.files.cells.values import Cell, id_of, text_of
from mfisp.files.tables.instances import headings
from mfisp.files.tables.instances.headings import DUE, NUMBER, SPAN, SPANS, TEXT, TIME_KINDS, TIMES, YES_OR_NO
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.sheets.columns import EXTRA, STOCK

_DUE_TIME_HEADINGS = set(map(fold_header, headings.names(headings.DUE_TIME_HEADINGS)))
# What stands in place of a unit over dates and times: a word for them, or a pattern such as dd/mm/yyyy.
_NO_UNIT = re.compile(r"(?:date|time|local|clock|and|from|to|日期|时间|yy|mm|dd|hh|ss|\W)*", re.IGNORECASE)
_DATE_PATTERN = re.compile(r"([dmy])\1+\W?([dmy])\2+\W?([dmy])\3+", re.IGNORECASE)
_OWN_COLUMN_MAY_CLASH = (
    "volume",
    "window",
    "earliest",
    "latest",
    "lines",
    "opens",
    "working_hours",
    "pauses",
)
_ROUNDING = 0.02  # as of 20 minutes to 0.33 h

CellReader = Callable[[Any], Any]


def time_cells(table: ListTable) -> Iterator[Cell]:
    """The cells that may show the order of day and month."""
    for column, target in table.columns.targets().items():
        if table.kind(target) in TIME_KINDS:
            yield from table.cells.get(column, ())


def choose_readers(table: ListTable) -> None:
    """A column in a unit that cannot be converted gets one complaint, and its cells none."""
    fields = table.columns.fields
    targets = {name: column for column, name in table.columns.targets().items() if not name.startswith(EXTRA)}
    targets |= fields
    marks = {
        column: decimal_marks(table.cells.get(column, ()))
        for name, column in targets.items()
        if table.kind(name) != TEXT
    }
    anywhere = set().union(*marks.values())
    for target, column in targets.items():
        numbers = table.context.settings.numbers(table.table, marks.get(column, set()), anywhere)
        try:
            reader = _reader(table, target, column, numbers)
        except InputError as error:
            advice = "correct the heading, or give the unit in a columns table"
            table.table.complain(table.table.header, column, f"{error}; {advice}")
            reader = _unreadable
        if target in _OWN_COLUMN_MAY_CLASH and table.version is None:
            reader = partial(_with_advice, reader, table.advice_if_own(column))
        table.readers[target] = column, reader
    for column, target in table.doubles.items():
        numbers = table.context.settings.numbers(
            table.table, decimal_marks(table.cells.get(column, ())), anywhere
        )
        _require_agreement(table, target, column, numbers)


def _require_agreement(table: ListTable, target: str, column: int, numbers: Numbers) -> None:
    """A planner may have added `due` beside `Delivery date`. If the two differ, either could be meant."""
    own_column, read_own = table.readers[target]
    for row in table.rows if target not in table.partners else ():
        with suppress(InputError):  # what cannot be read as the field is not the field
            own, other = row.at(own_column), row.at(column)
            if other is not None and not _agree(
                own if own is None else read_own(own), _reader(table, target, column, numbers)(other)
            ):
                rival = (
                    f"{brief(table.table.headings[own_column])}, from which it differs in row {row.number}"
                )
                advice = "remove one, or say in a columns table which is meant"
                table.table.complain(
                    table.table.header, column, f"a second column for {target}, beside {rival}; {advice}"
                )
                return


def _agree(own: Any, other: Any) -> bool:
    if isinstance(own, float) and isinstance(other, float):
        return math.isclose(own, other, rel_tol=_ROUNDING)
    if isinstance(own, datetime) and not isinstance(other, datetime):
        return other in (own.date(), time_of_day(own.time()))
    return own == other


def _unreadable(cell: Cell) -> None:
    raise InputError()


def _with_advice(reader: CellReader, advice: str, cell: Cell) -> Any:
    try:
        return reader(cell)
    except InputError as error:
        raise InputError(
            *(f"{p}; {advice}" if p.startswith("must be") else p for p in error.problems)
        ) from None


def _reader(table: ListTable, target: str, column: int, numbers: Numbers) -> CellReader:
    kind, unit = table.kind(target), table.columns.units.get(column, "")
    if kind == TEXT:
        return _joined_id if target in table.partners else id_of
    if kind == YES_OR_NO:
        return yes_or_no
    if kind == NUMBER:
        return numbers.number
    if kind in TIME_KINDS:
        return _time_reader(table, target, column, numbers)
    if target == "weight" and "weight_unit" in table.columns.fields:
        table.partners[target] = [table.columns.fields["weight_unit"]]
        return partial(_weight_in_its_unit, numbers, unit)
    return Amounts(numbers, kind, unit)


def _joined_id(cells: list[Cell]) -> str | None:
    return None if cells[0] is None else "-".join(id_of(cell) for cell in cells if cell is not None)


def _weight_in_its_unit(numbers: Numbers, in_heading: str, cells: list[Cell]) -> float | None:
    weight, unit = cells[0], id_of(cells[1])
    if weight is None:
        return None
    if not unit and not in_heading:
        raise InputError("has no unit beside it")
    if unit and in_heading and conversion(unit, "t") != conversion(in_heading, "t"):
        raise InputError(f"is in {unit} by its row, but in {in_heading} by its heading")
    return Amounts(numbers, "t", unit or in_heading)(weight)


def _time_reader(table: ListTable, target: str, column: int, numbers: Numbers) -> CellReader:
    settings, kind = table.context.settings, table.kind(target)
    stated = table.columns.units.get(column, "")
    dates = settings.dates
    if (pattern := _DATE_PATTERN.search(stated)) and set(order := "".join(pattern.groups()).lower()) == set(
        "dmy"
    ):
        dates = Dates(order)
    unit = "" if _NO_UNIT.fullmatch(stated) else stated
    times = Times(settings.start, dates, numbers, unit, any_number=table.version == 1)
    if target in table.partners:
        return partial(_date_and_time, times)
    if kind == DUE:
        heading = fold_header(table.table.headings[column])
        says_time_of_day = heading in _DUE_TIME_HEADINGS or stated.lower() in ("time", "clock")
        return times.when if says_time_of_day and settings.start and table.version != 1 else times.due
    if kind == SPAN:
        return times.span
    if kind == SPANS:
        return lambda cell: [times.span(item) for item in times.several(cell)]
    if kind == TIMES:
        return partial(_one_or_several, times)
    return partial(_in_stock_from, times) if target.startswith(STOCK) else times.when


def _date_and_time(times: Times, cells: list[Cell]) -> When | None:
    day_cell, time_cell = (None if says_nothing(cell) else cell for cell in cells)
    day = None if day_cell is None else times.when(day_cell)
    if time_cell is None:
        return day
    if (clock := time_of_day(time_cell, digits_suffice=True)) is None:
        raise InputError(f"its time must be such as 14:30, not {brief(text_of(time_cell))}")
    if not isinstance(day, date) or (isinstance(day, datetime) and day.time() != time()) or day == date.max:
        raise InputError(f"must be a date alone, to go with the time {text_of(time_cell)} beside it")
    return clock.on(day).replace(tzinfo=getattr(day, "tzinfo", None))


def _one_or_several(times: Times, cell: Cell) -> When | list[When]:
    """`2;` is a list of one."""
    items = [times.when(item) for item in times.several(cell)]
    return items[0] if len(items) == 1 and not text_of(cell).endswith(";") else items


def _in_stock_from(times: Times, cell: Cell) -> When | None:
    try:
        return times.when(cell)
    except InputError:
        if text_of(cell).isalpha():
            return 0.0 if yes_or_no(cell) else None
        raise
