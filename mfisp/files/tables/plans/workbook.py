"""A plan's sheets as a workbook, whose cells do not hold text of any length."""

from collections.abc import Iterator
from pathlib import Path

from openpyxl.utils import get_column_letter

from mfisp.data.result import Result
from mfisp.errors import listing
from mfisp.files.cells.values import Rows
from mfisp.files.tables.plans.columns import NAMES
from mfisp.files.tables.plans.writer import plan_sheets
from mfisp.files.tables.sheets.workbook_writer import LONGEST_TEXT, cut_to_fit, write_workbook


def write_plan_workbook(result: Result, path: Path) -> tuple[str, ...]:
    """Returns a note if any text had to be cut."""
    sheets = plan_sheets(result)
    cut = [f"{name} {place}" for name, rows in sheets.items() for place in _cut_long_cells(rows)]
    write_workbook(path, sheets, for_print=True)
    note = f"{path}: a cell holds {LONGEST_TEXT:,} characters, so longer text is cut: {listing(cut)}"
    return (note,) if cut else ()


def _cut_long_cells(rows: Rows) -> Iterator[str]:
    """Yields their places. Names are never cut, since the plan could then not be read again."""
    for number, row in enumerate(rows, 1):
        for at, cell in enumerate(row):
            if isinstance(cell, str) and rows[0][at] not in NAMES and (short := cut_to_fit(cell)) != cell:
                row[at] = short
                yield f"{get_column_letter(at + 1)}{number}"
