"""Rows as a workbook."""

import re
from bisect import bisect_left
from collections.abc import Mapping
from datetime import datetime, timedelta
from itertools import accumulate
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from mfisp.data.limits import MAX_COLUMNS, MAX_UNPACKED_BYTES
from mfisp.errors import InputError, brief
from mfisp.files.cells.values import Cell, Rows, escape, text_of
from mfisp.files.output import atomically

_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
LONGEST_TEXT = 32_767
_CUT = " [cut]"
_LEAST_CELL_BYTES = 30
_SAMPLED_CELLS = 20_000  # for the widths of the columns
# Widths, in characters. Text that is wider than its column wraps.
_WIDEST_COLUMN, _WIDEST_IN_A_LONG_ROW, _MARGIN = 70, 26, 2.5
_WIDEST_PAGE = 205  # Shrunk to a landscape page, more would be too small to read.
_DATE, _WEEKDAY = "yyyy-mm-dd hh:mm", "ddd hh:mm"
_WEEKDAYS_SUFFICE = timedelta(days=6)
_DECIMALS = 3  # that are shown; the cell keeps them all
_A4 = 9
_TEXT = {wraps: Alignment(horizontal="left", indent=1, wrap_text=wraps) for wraps in (False, True)}


def write_workbook(path: Path, sheets: Mapping[str, Rows], for_print: bool = False) -> None:
    """The first row of each sheet is its header. Sheets `for_print` get filters, and fit a page's width."""
    too_large = InputError(
        f"{path}: would unpack to over the limit of {MAX_UNPACKED_BYTES // 2**20} MB; write CSV files or JSON"
    )
    if _LEAST_CELL_BYTES * sum(len(row) for rows in sheets.values() for row in rows) > MAX_UNPACKED_BYTES:
        raise too_large
    for text in (cell for rows in sheets.values() for row in rows for cell in row if isinstance(cell, str)):
        if not _fits(text):
            raise InputError(f"{path}: {brief(text)} is longer than a cell's {LONGEST_TEXT:,} characters")
    if (widest := max(len(row) for rows in sheets.values() for row in rows)) > MAX_COLUMNS:
        raise InputError(f"{path}: {widest:,} columns is over a sheet's limit of {MAX_COLUMNS:,}")
    with atomically(path) as draft:
        book = Workbook(write_only=True)
        for name, rows in sheets.items():
            _SheetWriter(book.create_sheet(name), rows, for_print).write()
        book.save(draft)
        with ZipFile(draft) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise too_large


class _SheetWriter:
    def __init__(self, sheet: Any, rows: Rows, for_print: bool) -> None:
        self._sheet, self._rows, self._for_print = sheet, rows, for_print
        self._times = (
            [cell for row in rows for cell in row if isinstance(cell, datetime)] if for_print else []
        )
        within_a_week = self._times and max(self._times) - min(self._times) < _WEEKDAYS_SUFFICE
        self._time_format = _WEEKDAY if within_a_week else _DATE
        self._widths = self._column_widths()

    def write(self) -> None:
        sheet = self._sheet
        sheet.freeze_panes = "A2"
        sheet.page_setup.orientation = "landscape"
        for column, width in enumerate(self._widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width + _MARGIN
        if self._for_print:
            self._set_up_pages()
        header = [self._cell(str(heading), _WIDEST_COLUMN) for heading in self._rows[0]]
        for cell in header:
            cell.font, cell.fill = Font(name="Calibri", bold=True), PatternFill("solid", fgColor="E2E6EB")
        sheet.append(header)
        for row in self._rows[1:]:
            sheet.append([*map(self._cell, row, self._widths)])

    def _column_widths(self) -> list[int]:
        columns = max(map(len, self._rows))
        widths = [0] * columns
        for row in self._rows[: 2 + _SAMPLED_CELLS // columns]:
            for column, cell in enumerate(row):
                shown = self._time_format if isinstance(cell, datetime) else text_of(cell)
                shown = f"{cell:.{_DECIMALS}f}" if self._is_cut_short(cell) else shown
                widths[column] = max(widths[column], len(shown))
        is_long = self._for_print and sum(widths) + _MARGIN * columns > _WIDEST_PAGE
        return [min(width, _WIDEST_IN_A_LONG_ROW if is_long else _WIDEST_COLUMN) for width in widths]

    def _set_up_pages(self) -> None:
        sheet, rows = self._sheet, len(self._rows)
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(self._widths))}{rows}"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight, sheet.page_setup.paperSize = 1, 0, _A4
        sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.7, bottom=0.6, header=0.3, footer=0.3)
        sheet.print_title_rows = "1:1"
        sheet.print_options.gridLines = True
        sheet.oddHeader.left.text, sheet.oddFooter.right.text = "&A", "page &P of &N"
        if self._times:
            days = dict.fromkeys(f"{time:%a %Y-%m-%d}" for time in (min(self._times), max(self._times)))
            sheet.oddHeader.right.text = " to ".join(days)
        fitting = sum(edge <= _WIDEST_PAGE for edge in accumulate(width + _MARGIN for width in self._widths))
        if fitting < len(self._widths):
            sheet.print_area = f"A1:{get_column_letter(fitting)}{rows}"

    def _is_cut_short(self, value: Cell) -> bool:
        return self._for_print and isinstance(value, float) and round(value, _DECIMALS) != value

    def _cell(self, value: Cell, width: int) -> Any:
        cell: Any
        if isinstance(value, str):
            cell = WriteOnlyCell(self._sheet, _stored(value))
            cell.data_type = "s"
            cell.number_format = "@"  # stays text when a planner edits it
            cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
            if self._for_print:
                cell.alignment = _TEXT[len(value) > width]
        elif isinstance(value, datetime):
            cell = WriteOnlyCell(self._sheet, value)
            cell.number_format = self._time_format
        elif self._is_cut_short(value) or (isinstance(value, float) and float(f"{value:.16g}") != value):
            cell = WriteOnlyCell(self._sheet, repr(value))  # openpyxl would drop the 17th digit
            cell.data_type = "n"
            if self._for_print:
                cell.number_format = "0." + "0" * _DECIMALS
        else:
            return value
        return cell


def cut_to_fit(text: str) -> str:
    """The text, or as much of it as a cell holds, marked as cut."""
    if _fits(text):
        return text
    too_long = bisect_left(range(LONGEST_TEXT), True, key=lambda length: not _fits(text[:length] + _CUT))
    return text[: too_long - 1] + _CUT


def _fits(text: str) -> bool:
    """A spreadsheet counts in units of UTF-16, of which an emoji has two."""
    return len(text) <= LONGEST_TEXT // 8 or len(_stored(text).encode("utf-16-le")) <= 2 * LONGEST_TEXT


def _stored(text: str) -> str:
    return _NOT_FOR_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text, guard_formulas=False))
