"""The rows of an export that are not orders or the like: units, totals, headings and footers."""

import math
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Protocol

from mfisp.errors import InputError
from mfisp.files.cells.choices import says_nothing
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.units import conversion, is_unit
from mfisp.files.cells.values import Cell, fold, text_of
from mfisp.files.tables.instances.headings import NUMBER, TEXT, TIME_KINDS, YES_OR_NO
from mfisp.files.tables.sheets.columns import EXTRA, MatchedColumns
from mfisp.files.tables.sheets.table import TOTALS, InputTable, Row

_TOTAL = re.compile(r"\b(?:(?:sub-?)?totals?|sum|summe|result)\b|[合小总]计|汇总", re.IGNORECASE)
_FOOTER = re.compile(
    r"\W*(?:(?:printed|page|exported|generated|created|prepared|end of|run date|report|source|notes?)\b"
    r"|\d+ (?:rows|records|orders|lines)\b|制表|打印|导出|备注|第.{1,5}页)",
    re.IGNORECASE,
)
_PLACE = ("x", "y", "lat", "lon")
_UNITS_LABELS = ("", "unit", "units", "uom", "text", "单位")
_ROUNDING_OF_A_SUM = 1e-3


class HeadedRows(Protocol):
    """A table whose columns are matched."""

    table: InputTable
    columns: MatchedColumns
    rows: list[Row]
    version: object

    def kind(self, target: str) -> str: ...


def same_unit(one: str, other: str, own: str) -> bool:
    with suppress(InputError):
        return conversion(one, own) == conversion(other, own)
    return fold(one).removesuffix("s") == fold(other).removesuffix("s")


def units_row(table: HeadedRows, row: Row) -> dict[int, str] | None:
    """The unit of each column, if the row has no id and no numbers, and holds a unit that fits."""
    stated = {}
    for column, target in table.columns.targets().items():
        text = text_of(row.at(column))
        if text == table.table.headings[column] or says_nothing(text):  # a merged header has two rows
            continue
        if target == "id" and fold(text) not in _UNITS_LABELS:
            return None
        if text and table.kind(target) not in (TEXT, YES_OR_NO):
            if not isinstance(row.at(column), str) or re.match(r"[+-]?[\d.,]", text):
                return None
            is_bracketed = text[0] in "([（" and text[-1] in ")]）"
            stated[column] = text[1:-1] if is_bracketed else text, table.kind(target)
    if not any(
        is_unit(unit, "h" if own in TIME_KINDS else own) for unit, own in stated.values() if own != NUMBER
    ):
        return None
    return {column: unit for column, (unit, _) in stated.items()}


def aside_rows(table: HeadedRows, needed: Collection[Collection[str]]) -> Iterator[Row]:
    """A row that could be a real one counts as a total only if its name or its weight leaves no doubt."""
    targets = {column: name for column, name in table.columns.targets().items() if not name.startswith(EXTRA)}
    id_column = table.columns.fields.get("id")
    sums = _Sums(table.columns.fields.get("weight", table.columns.fields.get("quantity")))
    for row in table.rows:
        name = text_of(row.at(id_column))
        is_odd = not name or " " in name or _TOTAL.search(name) or _FOOTER.match(name)
        if is_odd or not any(row.at(table.columns.fields.get(place)) is not None for place in _PLACE):
            filled = {
                target.partition(":")[0]
                for column, target in targets.items()
                if _holds_a_value(row.at(column), table.kind(target), name)
            }
            is_complete = all(filled.intersection(group) for group in needed)
            if id_column is not None and _is_aside(
                row, name, filled, is_complete, sums, table.version is None
            ):
                sums.begin_group()
                yield row
                continue
        sums.add(row)


def _holds_a_value(cell: Cell, kind: str, name: str) -> bool:
    """A footer's words may run on into other columns, and a merged footer fills them all."""
    if not isinstance(cell, str):
        return cell is not None
    return (cell != name or " " not in name) and (kind in (TEXT, YES_OR_NO) or any(map(str.isdigit, cell)))


def _is_aside(row: Row, name: str, filled: set[str], is_complete: bool, sums: "_Sums", by_hand: bool) -> bool:
    filled -= {"id"}
    if is_complete and filled.intersection(_PLACE):
        return False
    texts = [cell for cell in row.cells if isinstance(cell, str)]
    is_labelled = any(map(_TOTAL.search, texts))
    if not name:
        is_footer = bool(texts and _FOOTER.match(texts[0]))
        return is_labelled or is_footer or not filled or (sums.match(row, 1) and "customer" not in filled)
    is_named_so = bool(_TOTAL.search(name) or _FOOTER.match(name))
    if not is_complete:
        return is_named_so or (not filled and " " in name) or (is_labelled and sums.match(row, 1))
    if by_hand and (fold_header(name) in TOTALS or (_FOOTER.match(name) and not filled)):
        return True
    if by_hand and _TOTAL.search(name):
        return sums.match(row, 1)
    return by_hand and row.is_labelled_total() and not filled & {"customer", "due"} and sums.match(row, 2)


class _Sums:
    """The weights so far, to tell whether a row adds up its group or the whole table."""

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
                running.append(running[-1] + self._weight(unsummed, mark))
            for first in (0, self._group_begins):
                total, stated = running[-1] - running[first], self._weight(row, mark)
                is_enough = len(self._rows) - first >= fewest_rows and stated > 0
                if is_enough and math.isclose(stated, total, rel_tol=_ROUNDING_OF_A_SUM):
                    return True
        return False

    def _weight(self, row: Row, mark: str) -> float:
        with suppress(InputError):
            return Numbers({mark}).number(row.at(self._column))
        return 0.0
