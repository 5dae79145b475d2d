"""Workbooks in Excel's old .xls format. xlrd reads them, and shows errors, hidden rows and number formats."""

import io
from collections.abc import Collection, Iterator
from typing import Any

import xlrd

from mfisp.errors import InputError
from mfisp.files.cells import stored
from mfisp.files.cells.values import Cell, trim
from mfisp.files.tables.sheets.archives import as_input_error, reading
from mfisp.files.tables.sheets.merges import MergedRange, Merges
from mfisp.files.tables.sheets.table import Grid, Row, without_trailing_blanks


class XlsWorkbook:
    """Sheets by name."""

    first_version = 2  # of the format, whose release first read such files

    def __init__(self, data: bytes) -> None:
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("this workbook has a password; save it without one")
        self._file_bytes = len(data)
        with as_input_error(".xls"):
            options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
            self._book: Any = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
            self.names: list[str] = self._book.sheet_names()
            self._formats = [
                self._book.format_map[style.format_key].format_str or stored.built_in_format(style.format_key)
                for style in self._book.xf_list
            ]

    def grid(self, name: str, vocabulary: Collection[str] = ()) -> Grid:
        place = f"sheet {name}"
        with as_input_error(".xls", place):
            sheet = self._book.sheet_by_name(name)
            self._book.unload_sheet(name)
        merges = Merges(
            MergedRange(top + 1, left, end, right - 1) for top, end, left, right in sheet.merged_cells
        )
        return Grid(place, merges.filled_in(reading(self._rows(sheet), ".xls", place)), self._file_bytes)

    def _rows(self, sheet: Any) -> Iterator[Row]:
        hidden = {number for number, info in sheet.rowinfo_map.items() if info.hidden}
        for number in range(sheet.nrows):
            if cells := without_trailing_blanks([self._value(cell) for cell in sheet.row(number)]):
                yield Row(number + 1, cells, hidden=number in hidden)

    def _value(self, cell: Any) -> Cell:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return stored.error(xlrd.error_text_from_code[value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if isinstance(value, str):
            return trim(value) or None
        number = int(value) if value % 1 == 0 else value
        return stored.number_in_format(number, self._formats[cell.xf_index], bool(self._book.datemode))
