"""Workbooks in Excel's old .xls format, and in OpenDocument's .ods."""

import io
from collections.abc import Collection, Iterator
from datetime import datetime, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from mfisp.data.limits import MAX_COLUMNS, MAX_LIST_COLUMNS, MAX_SHEET_ROWS
from mfisp.errors import InputError
from mfisp.files.cells.values import Broken, Cell, trim
from mfisp.files.tables.sheets.merges import MergedRange, unmerged
from mfisp.files.tables.sheets.table import Grid, Row, without_trailing_blanks
from mfisp.files.tables.sheets.workbook_reader import (
    EAST_ASIAN_FORMATS,
    MOST_CELLS,
    UNSAVED,
    as_input_error,
    as_shown,
    require_modest,
)

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class XlsWorkbook:
    """Sheets by name. xlrd reads them, since it also shows errors, hidden rows and number formats."""

    def __init__(self, data: bytes) -> None:
        import xlrd

        self._xlrd = xlrd
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("this workbook has a password; save it without one")
        with as_input_error(kind=".xls"):
            options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
            self._book: Any = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
            self.names: list[str] = self._book.sheet_names()
            self._formats = [
                EAST_ASIAN_FORMATS.get(style.format_key)
                or self._book.format_map[style.format_key].format_str
                or ""
                for style in self._book.xf_list
            ]

    def grid(self, name: str, vocabulary: Collection[str] = ()) -> Grid:
        with as_input_error(f"sheet {name}: ", ".xls"):
            sheet = self._book.sheet_by_name(name)
            hidden = {number for number, info in sheet.rowinfo_map.items() if info.hidden}
            rows = [
                Row(number + 1, cells, hidden=number in hidden)
                for number in range(sheet.nrows)
                if (cells := without_trailing_blanks([self._value(cell) for cell in sheet.row(number)]))
            ]
        ranges = [MergedRange(top + 1, left, end, right - 1) for top, end, left, right in sheet.merged_cells]
        return Grid(f"sheet {name}", unmerged(rows, ranges, MAX_LIST_COLUMNS), len(rows))

    def _value(self, cell: Any) -> Cell:
        xlrd, value, shown = self._xlrd, cell.value, self._formats[cell.xf_index]
        if cell.ctype == xlrd.XL_CELL_ERROR:
            error = xlrd.error_text_from_code[value]
            return Broken(error, f"holds the error {error}")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if isinstance(value, str):
            return trim(value) or None
        if cell.ctype != xlrd.XL_CELL_DATE and shown not in EAST_ASIAN_FORMATS.values():
            return as_shown(int(value) if value.is_integer() else value, shown)
        if "[h" in shown.lower() or "[m" in shown.lower():
            return timedelta(seconds=round(value * 86_400, 3))
        moment = xlrd.xldate_as_datetime(value, self._book.datemode)
        return moment.time() if 0 <= value < 1 else as_shown(moment, shown)


class OdsWorkbook:
    """Sheets by name. calamine reads the values, and what it passes over is looked up in the XML."""

    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook

        with as_input_error(kind=".ods"):
            archive = ZipFile(io.BytesIO(data))
            require_modest(archive, sheets_in="content.xml")
            self._layouts = dict(_layouts(archive))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.names = self._book.sheet_names

    def grid(self, name: str, vocabulary: Collection[str] = ()) -> Grid:
        with as_input_error(f"sheet {name}: ", ".ods"):
            layout, rows = self._layouts[name], []
            values = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for number in range(1, layout.height + 1):
                stored = values[number - 1] if number <= len(values) else []
                cells: list[Cell] = [trim(cell) or None if isinstance(cell, str) else cell for cell in stored]
                for column, cell in layout.mended.get(number, {}).items():
                    cells += [None] * (column + 1 - len(cells))
                    cells[column] = cell
                if without_trailing_blanks(cells):
                    rows.append(Row(number, cells, hidden=number in layout.hidden))
        return Grid(f"sheet {name}", unmerged(rows, layout.merged, MAX_LIST_COLUMNS), len(rows))


class _OdsLayout:
    """A sheet's size, hidden rows and merged cells, and the cells whose value is not what they show."""

    def __init__(self) -> None:
        self.height = self._width = self._next_row = 0
        self.hidden: set[int] = set()
        self.merged: list[MergedRange] = []
        self.mended: dict[int, dict[int, Cell]] = {}

    def add(self, row: Element) -> None:
        first = self._next_row + 1
        self._next_row += int(row.get(f"{_TABLE}number-rows-repeated", 1))
        column, mended = 0, dict[int, Cell]()
        for cell in row:
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if cell.get(_VALUE_TYPE) or cell.get(f"{_TABLE}formula"):
                self._grow(column + repeats)
                if (value := _mended(cell)) is not None:
                    mended |= dict.fromkeys(range(column, column + repeats), value)
                down, across = (
                    int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns")
                )
                if down * across > 1:
                    self.merged.append(MergedRange(first, column, first + down - 1, column + across - 1))
            column += repeats
        numbers = range(first, self.height + 1)
        if row.get(f"{_TABLE}visibility") in ("collapse", "filter"):
            self.hidden.update(numbers)
        if mended:
            self.mended |= dict.fromkeys(numbers, mended)

    def _grow(self, width: int) -> None:
        """A few bytes can repeat a cell over the whole sheet, so its size is known before it is read."""
        self.height, self._width = self._next_row, max(self._width, width)
        if self.height > MAX_SHEET_ROWS or width > MAX_COLUMNS or self.height * self._width > MOST_CELLS:
            raise InputError(f"a sheet is over the limit of {MAX_COLUMNS:,} columns or {MOST_CELLS:,} cells")


def _mended(cell: Element) -> Cell:
    shown, kind = "".join(cell[-1].itertext()) if len(cell) else "", cell.get(_VALUE_TYPE)
    if cell.get(_CALC_VALUE_TYPE) == "error":
        return Broken(shown, f"holds the error {shown}")
    if kind is None and not len(cell):
        return UNSAVED
    stored = cell.get(_VALUE_TYPE.replace("value-type", f"{kind}-value"), "")
    if kind == "float" and len(shown) > 1 and shown.isdecimal() and shown.startswith("0"):
        return shown  # 7 shown as 007
    if kind == "date" and ":" in shown and (moment := datetime.fromisoformat(stored)).time() == time():
        return moment  # midnight, and not the whole day
    if (
        kind == "time"
        and (hours := stored.removeprefix("PT").partition("H")[0]).isdecimal()
        and int(hours) >= 24
    ):
        return f"{hours}:{stored.partition('H')[2][:2]}"
    return None


def _layouts(archive: ZipFile) -> Iterator[tuple[str, _OdsLayout]]:
    layout = _OdsLayout()
    for _, node in iterparse(archive.open("content.xml")):
        if node.tag == f"{_TABLE}table-row":
            layout.add(node)
            node.clear()
        elif node.tag == f"{_TABLE}table":
            yield node.get(f"{_TABLE}name", ""), layout
            layout = _OdsLayout()
