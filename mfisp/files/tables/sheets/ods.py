"""Workbooks in OpenDocument's .ods format.

A few bytes can repeat a cell over a whole sheet. calamine fills in all such repeats of every sheet when it
opens the file, so the XML is read here, and a row is filled in only when it is asked for.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from datetime import datetime
from itertools import repeat
from xml.etree.ElementTree import Element

from mfisp.files.cells import stored
from mfisp.files.cells.values import Cell, trim
from mfisp.files.tables.sheets.archives import (
    as_input_error,
    elements,
    local_name,
    open_archive,
    reading,
    require_in_sheet,
)
from mfisp.files.tables.sheets.merges import MergedRange, Merges
from mfisp.files.tables.sheets.table import Grid, Row

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-)?P(?:0Y)?(?:0M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_WHITE_SPACE = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_KIND, _NUMBER, _LINE = f"{_OFFICE}value-type", f"{_OFFICE}value", f"{_TEXT}p"
_PLAIN = {_KIND, _NUMBER, _CALC_VALUE_TYPE, f"{_TABLE}style-name"}
_SMALL_SHEET_CELLS, _MOST_KEPT_BYTES = 5_000, 32 * 2**20
_MOST_SPACES = 40  # that one element stands for


class OdsWorkbook:
    """Sheets by name."""

    first_version = 2  # of the format, whose release first read such files

    def __init__(self, data: bytes) -> None:
        self._file_bytes = len(data)
        self._small: dict[str, list[Element]] = {}  # Else each would cost a pass over all sheets before it.
        sizes, kept = Counter[str](), 0
        with as_input_error(".ods"):
            self._archive = open_archive(data)
            for name, row in self._all_rows():
                sizes[name] += len(row) + 1
                if sizes[name] <= _SMALL_SHEET_CELLS and (kept := kept + _bytes_in(row)) <= _MOST_KEPT_BYTES:
                    self._small.setdefault(name, []).append(row)
                else:
                    sizes[name] += _SMALL_SHEET_CELLS
                    self._small.pop(name, None)
        self.names = [*sizes]

    def grid(self, name: str, vocabulary: Collection[str] = ()) -> Grid:
        place, merges = f"sheet {name}", Merges()
        return Grid(
            place, merges.filled_in(reading(self._rows(name, merges), ".ods", place)), self._file_bytes
        )

    def _all_rows(self) -> Iterator[tuple[str, Element]]:
        for path, row in elements(self._archive, "content.xml", ("table-row",)):
            for table in path:
                if local_name(table.tag) == "table":
                    yield table.get(f"{_TABLE}name", ""), row

    def _rows(self, name: str, merges: Merges) -> Iterator[Row]:
        last = 0
        for sheet, row in zip(repeat(name), self._small[name]) if name in self._small else self._all_rows():
            if sheet != name and last:
                return
            if sheet == name:
                first, last = last + 1, last + _count(row, "rows-repeated")
                cells = _cells(row, first, merges)
                hidden = row.get(f"{_TABLE}visibility") in ("collapse", "filter")
                for number in range(first, last + 1) if cells else ():
                    require_in_sheet(number, len(cells))
                    yield Row(number, cells.copy(), hidden=hidden)


def _bytes_in(row: Element) -> int:
    texts = (text for node in row.iter() for text in (node.text, node.tail, *node.attrib.values()))
    return sum(100 + len(text or "") for text in texts)


def _count(node: Element, what: str) -> int:
    return max(1, int(node.get(f"{_TABLE}number-{what}", 1)))


def _cells(row: Element, number: int, merges: Merges) -> list[Cell]:
    cells: list[Cell] = []
    column = 0
    for cell in row:
        said = cell.attrib
        if (
            column == len(cells)
            and (number_text := said.get(_NUMBER))
            and number_text == cell.findtext(_LINE)
            and said.keys() <= _PLAIN
        ):
            cells.append(_number(number_text))  # Nearly all cells take this short cut.
            column += 1
            continue
        repeats = _count(cell, "columns-repeated")
        if (value := _value(cell)) is not None:
            require_in_sheet(number, column + repeats)
            cells += [None] * (column - len(cells)) + [value] * repeats
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                merges.add(MergedRange(number, column, number + down - 1, column + across - 1))
        column += repeats
    return cells


def _value(cell: Element) -> Cell:
    kind, lines = cell.get(_KIND), cell.findall(_LINE)
    shown = trim("\n".join("".join(_pieces(line)) for line in lines))
    if cell.get(_CALC_VALUE_TYPE) == "error":
        return stored.error(shown)
    if (text := cell.get(_NUMBER)) and kind in ("float", "percentage", "currency", None):
        return stored.number_as_shown(_number(text), shown)
    if kind == "date":
        moment = datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
        return stored.moment_in_format(moment, stored.CLOCK_TIME if ":" in shown else stored.DATE)
    if kind == "time":
        return _time(cell.attrib[f"{_OFFICE}time-value"], shown)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and not lines and cell.get(f"{_TABLE}formula"):
        return stored.UNSAVED
    return trim(cell.get(f"{_OFFICE}string-value", "")) or shown or None


def _number(text: str) -> float:
    return int(text) if text.isdecimal() else float(text)


def _pieces(node: Element) -> Iterator[str]:
    yield node.text or ""
    for child in node:
        if space := _WHITE_SPACE.get(child.tag):
            yield space * min(int(child.get(f"{_TEXT}c", 1)), _MOST_SPACES)
        else:
            yield from _pieces(child)
        yield child.tail or ""


def _time(text: str, shown: str) -> Cell:
    if (match := _DURATION.fullmatch(text)) is None:
        raise ValueError(f"{text} is no time")
    parts = zip(match.groups()[1:], (1, 24, 24 * 60, 24 * 3600), strict=True)
    days = sum(float(amount or 0) / in_a_day for amount, in_a_day in parts) * (-1 if match[1] else 1)
    hours = re.match(r"\d{1,9}(?=:)", shown)
    is_duration = days < 0 or (int(hours[0]) >= 24 if hours else days >= 1)
    return stored.number_in_format(days, stored.DURATION if is_duration else stored.CLOCK_TIME)
