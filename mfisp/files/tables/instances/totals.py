"""The rows of an export that are not orders or the like: units, totals, headings and footers."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Protocol

from mfisp.errors import InputError
from mfisp.files.cells.choices import says_nothing
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.units import conversion, is_unit
from mfisp.files.cells.values import Cell, fold, text_of
from mfisp.files.columns.column import Column, Kind
from mfisp.files.columns.places import COORDINATES
from mfisp.files.tables.instances.matching import TableColumns
from mfisp.files.tables.sheets.columns import EXTRA
from mfisp.files.tables.sheets.table import TOTALS, InputTable, Row

_TOTAL = re.compile(r"\b(?:(?:sub-?)?totals?|sum|summe|result)\b|[合小总]计|汇总", re.IGNORECASE)
_FOOTER = re.compile(
    r"\W*(?:(?:printed|page|exported|generated|created|prepared|end of|run date|report|notes?)\b"
    r"|\d+ (?:rows|records|orders|lines)\b|制表|打印|导出|备注|第.{1,5}页)",
    re.IGNORECASE,
)
PLACE = (*COORDINATES, "lat_lon", "lon_lat", "x_y")
_UNITS_LABELS = ("", "unit", "units", "uom", "text", "单位")
_ROUNDING_OF_A_SUM = 1e-3


class HeadedRows(Protocol):
    """A table whose columns are matched."""

    table: InputTable
    columns: TableColumns
    rows: list[Row]
    is_written: bool

    def kind(self, target: str) -> Kind: ...

    def declared(self, target: str) -> Column: ...


def same_unit(one: str, other: str, own: str) -> bool:
    with suppress(InputError):
        return conversion(one, own) == conversion(other, own)
    return fold(one).removesuffix("s") == fold(other).removesuffix("s")


def units_row(table: HeadedRows, row: Row) -> dict[int, str] | None:
    """The unit of each column, if the row has no id and no numbers, and holds a unit that fits."""
    stated = {}
    for column, target in table.columns.targets().items():
        text = text_of(row.at(column))
        if says_nothing(text):
            continue
        if target == "id" and fold(text) not in _UNITS_LABELS:
            return None
        if text and not table.kind(target).is_words:
            if not isinstance(row.at(column), str) or re.match(r"[+-]?[\d.,]", text):
                return None
            is_bracketed = text[0] in "([（" and text[-1] in ")]）"
            stated[column] = (
                text[1:-1] if is_bracketed else text,
                "h" if table.kind(target).is_time else table.declared(target).unit,
            )
    measured = [(unit, own) for unit, own in stated.values() if own]
    if not stated or (measured and not any(is_unit(unit, own) for unit, own in measured)):
        return None
    return {column: unit for column, (unit, _) in stated.items()}


def totals_and_remarks(table: HeadedRows, needed: Collection[Collection[str]]) -> Iterator[Row]:
    """A row that could be a real one counts as a total only if its name or its sums leave no doubt."""
    fields = table.columns.fields
    if "id" not in fields:
        return
    targets = {column: name for column, name in table.columns.targets().items() if not name.startswith(EXTRA)}
    places = [fields[name] for name in PLACE if name in fields]
    sums, place_sums = _Sums(fields.get("weight", fields.get("quantity"))), _Sums(min(places, default=None))
    by_hand = not table.is_written and len(targets) > 1
    for row in table.rows:
        name = unicodedata.normalize("NFKC", text_of(row.at(fields["id"])))
        is_odd = not name[:1].isalnum() or " " in name or _TOTAL.search(name) or _FOOTER.match(name)
        if is_odd or all(row.at(column) is None for column in places):
            filled = {
                target.partition(":")[0]
                for column, target in targets.items()
                if target != "id" and _holds_a_value(row.at(column), table.kind(target), name)
            }
            is_complete = all(filled.intersection(group) for group in needed)
            if is_complete and filled.intersection(PLACE):  # unless even the coordinates were added up
                is_skipped = fold_header(name) in TOTALS and place_sums.match(row, 1 if by_hand else 2)
            elif not name:
                # Where a row needs only its id, one with several cells is a real one that has lost it.
                is_remark = not filled and (bool(needed) or len(set(row.cells) - {None}) == 1)
                is_skipped = (
                    _is_labelled(row) or is_remark or (sums.match(row, 1) and "customer" not in filled)
                )
            elif not is_complete:
                is_heading = (not filled and " " in name) or not any(map(str.isalnum, name))
                is_named = bool(_TOTAL.search(name) or _FOOTER.match(name))
                is_skipped = is_heading or is_named or (_is_labelled(row) and sums.match(row, 1))
            else:
                is_skipped = by_hand and _is_a_total_all_the_same(row, name, filled, sums)
            if is_skipped:
                sums.begin_group()
                yield row
                continue
        sums.add(row)
        place_sums.add(row)


def _holds_a_value(cell: Cell, kind: Kind, name: str) -> bool:
    """A footer's words may run on into other columns, and a merged footer fills them all."""
    if not isinstance(cell, str):
        return cell is not None
    if says_nothing(cell) or (cell == name and " " in name) or not cell.strip("-=_*"):
        return False
    return kind.is_words or any(map(str.isdigit, cell))


def _is_labelled(row: Row) -> bool:
    texts = [cell for cell in row.cells if isinstance(cell, str)]
    return any(map(_TOTAL.search, texts)) or any(map(_FOOTER.match, texts[:1]))


def _is_a_total_all_the_same(row: Row, name: str, filled: set[str], sums: "_Sums") -> bool:
    """For a row that has all it needs to be a real one."""
    if fold_header(name) in TOTALS or (
        not filled and (_FOOTER.match(name) or not any(map(str.isalnum, name)))
    ):
        return True
    if _TOTAL.search(name):
        return sums.match(row, 1)
    return row.is_labelled_total() and not filled & {"customer", "due"} and sums.match(row, 2)


class _Sums:
    """A column's numbers so far, to tell whether a row adds up its group or the whole table."""

    def __init__(self, column: int | None) -> None:
        self._column, self._rows, self._group_begins = column, list[Row](), 0
        self._running: dict[str, list[float]] = {".": [0.0], ",": [0.0]}  # for either decimal mark

    def add(self, row: Row) -> None:
        self._rows.append(row)

    def begin_group(self) -> None:
        self._group_begins = len(self._rows)

    def match(self, row: Row, fewest_rows: int) -> bool:
        for mark, running in self._running.items():
            for unsummed in self._rows[len(running) - 1 :]:
                running.append(running[-1] + self._number(unsummed, mark))
            for first in (0, self._group_begins):
                total, stated = running[-1] - running[first], self._number(row, mark)
                is_enough = len(self._rows) - first >= fewest_rows and stated != 0
                if is_enough and math.isclose(stated, total, rel_tol=_ROUNDING_OF_A_SUM):
                    return True
        return False

    def _number(self, row: Row, mark: str) -> float:
        with suppress(InputError):
            return Numbers({mark}).number(row.at(self._column))
        return 0.0
