"""Rows as a workbook."""

import re
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from mfisp.data.limits import MAX_UNPACKED_BYTES
from mfisp.errors import InputError, brief
from mfisp.files.cells.values import Cell, Rows, escape, text_of
from mfisp.files.output import atomically

_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_LONGEST_TEXT = 32_767
_LEAST_CELL_BYTES = 30


def write_workbook(path: Path, sheets: Mapping[str, Rows]) -> None:
    """The first row of each sheet is its header."""
    too_large = InputError(
        f"{path}: would unpack to over the limit of {MAX_UNPACKED_BYTES // 2**20} MB; write CSV files or JSON"
    )
    if _LEAST_CELL_BYTES * sum(len(row) for rows in sheets.values() for row in rows) > MAX_UNPACKED_BYTES:
        raise too_large
    for text in (cell for rows in sheets.values() for row in rows for cell in row if isinstance(cell, str)):
        if len(text) > _LONGEST_TEXT // 8 and len(_stored(text)) > _LONGEST_TEXT:
            raise InputError(f"{path}: {brief(text)} is longer than a cell's {_LONGEST_TEXT:,} characters")
    with atomically(path) as draft:
        book = Workbook(write_only=True)
        for name, rows in sheets.items():
            _fill(book.create_sheet(name), rows)
        book.save(draft)
        with ZipFile(draft) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise too_large


def _fill(sheet: Any, rows: Rows) -> None:
    sheet.freeze_panes = "A2"
    sheet.page_setup.orientation = "landscape"
    for column in range(len(rows[0])):
        shown = (text_of(row[column]) for row in rows[:100] if column < len(row))
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(map(len, shown)), 90) + 3
    header = [_cell(sheet, str(heading)) for heading in rows[0]]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in rows[1:]:
        sheet.append([_cell(sheet, value) for value in row])


def _stored(text: str) -> str:
    return _NOT_FOR_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text, guard_formulas=False))


def _cell(sheet: Any, value: Cell) -> Any:
    cell: Any
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, _stored(value))
        cell.data_type = "s"
        cell.number_format = "@"  # stays text when a planner edits it
        cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
    elif isinstance(value, datetime):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = "yyyy-mm-dd hh:mm"
    elif isinstance(value, float) and float(f"{value:.16g}") != value:
        cell = WriteOnlyCell(sheet, repr(value))  # openpyxl would drop the 17th digit
        cell.data_type = "n"
    else:
        return value
    return cell
