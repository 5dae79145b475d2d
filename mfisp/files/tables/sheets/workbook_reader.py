"""A workbook's sheets as rows.

This drives openpyxl's parser itself: `load_workbook` fills in every gap of a sparse sheet, may read a whole
sheet just to size it, and shows a formula with no saved value as an empty cell.
"""

import io
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from typing import Any
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_datetime
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from mfisp.data.limits import (
    MAX_COLUMNS,
    MAX_LIST_BYTES,
    MAX_LIST_COLUMNS,
    MAX_LOOKUP_ROWS,
    MAX_SHEET_ROWS,
    MAX_UNPACKED_BYTES,
)
from mfisp.errors import InputError
from mfisp.files.cells.values import Broken, Cell, trim
from mfisp.files.tables.sheets.merges import MergedRange, unmerged
from mfisp.files.tables.sheets.table import HEADER_SEARCH_ROWS, Grid, Row

_PLACEHOLDER = Broken(
    "",
    "holds a formula that was never calculated; open the workbook in a spreadsheet, recalculate and save it",
)
UNSAVED = Broken("", "holds a formula with no saved value; open the workbook in a spreadsheet and save it")
_VALUE = re.compile(rb"<v>[^<]|<is>")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MOST_ROW_BYTES = 4 * 2**20
MOST_CELLS = 30_000_000
# Excel's built-in Chinese, Japanese and Korean formats, which openpyxl takes for plain numbers.
EAST_ASIAN_FORMATS = dict.fromkeys((*range(27, 32), 36, *range(50, 55), 57, 58), "yyyy-mm-dd")
EAST_ASIAN_FORMATS |= dict.fromkeys((*range(32, 36), 55, 56), "h:mm")


@contextmanager
def as_input_error(place: str = "", kind: str = ".xlsx") -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file makes zipfile, the XML parser and openpyxl raise anything
        raise InputError(f"{place}not a readable {kind} workbook: {str(error)[:200]}") from None


class Workbook:
    """Sheets by name."""

    def __init__(self, data: bytes) -> None:
        with as_input_error():
            archive = ZipFile(io.BytesIO(data))
            _require_xlsx(archive)
            require_modest(archive)
            reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            reader.read_manifest()
            reader.read_workbook()
            apply_stylesheet(reader.archive, reader.wb)
            self._archive, self._book = reader.archive, reader.wb
            self._parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
            # A program that writes formulas saves 0 for each, and asks the spreadsheet to work them out.
            self._has_placeholders = bool(
                _NOT_CALCULATED.search(archive.read(reader.parser.workbook_part_name))
            )
            strings = reader.package.find(SHARED_STRINGS)
            self._strings = list(self._shared_strings(strings.PartName[1:])) if strings else []
            self._formats = [self._format(style.numFmtId) for style in self._book._cell_styles]
        self.names = list(self._parts)
        styles = list(enumerate(self._formats))
        self._dated = {style for style, shown in styles if shown in EAST_ASIAN_FORMATS.values()} | set(
            self._book._date_formats
        )
        self._plain = {str(n) for n, shown in styles if n not in self._dated and not _pads_with_zeros(shown)}

    def grid(self, name: str, vocabulary: Collection[str] = ()) -> Grid:
        place = f"sheet {name}"
        with as_input_error(f"{place}: "):
            size, merged = self._survey(name, place)
        rows = self._rows(name, place)
        return Grid(place, unmerged(rows, merged, MAX_LIST_COLUMNS) if merged else rows, size)

    def _format(self, number: int) -> str:
        if number >= BUILTIN_FORMATS_MAX_SIZE:
            return self._book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE]
        return EAST_ASIAN_FORMATS.get(number) or BUILTIN_FORMATS.get(number, "General")

    def _shared_strings(self, part: str) -> Iterator[str]:
        item, text, run = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("si", "t", "r"))
        for _, node in iterparse(self._archive.open(part)):
            if node.tag == item:
                yield "".join(piece.findtext(text) or "" for piece in (node, *node.findall(run)))
                node.clear()

    def _survey(self, name: str, place: str) -> tuple[int, list[MergedRange]]:
        """The number of rows with a value, so that too long a table is refused at once, and the merged cells.

        Both are found in the bytes, since the merged cells are listed after the last row.
        """
        filled, total, rest = 0, 0, b""
        with self._archive.open(self._parts[name]) as sheet:
            while filled <= MAX_LOOKUP_ROWS + HEADER_SEARCH_ROWS and (chunk := sheet.read(2**20)):
                total += chunk.count(b"<row")
                *rows, rest = (rest + chunk).replace(b"<x:row", b"<row").split(b"<row")  # .NET adds x:
                if b"<v>" in chunk or b"<is>" in chunk:
                    filled += sum(1 for row in rows if _VALUE.search(row))
                if len(rest.partition(b"sheetData>")[0]) > _MOST_ROW_BYTES or total > MAX_SHEET_ROWS + 1:
                    raise InputError(
                        f"{place}: over the limit of {MAX_SHEET_ROWS:,} rows, or of 4 MB for one"
                    )
                if len(rest) > MAX_LIST_BYTES:
                    raise InputError(
                        f"{place}: over the limit of {MAX_LIST_BYTES // 2**20} MB after its rows"
                    )
        corners: list[Any] = [range_boundaries(area.decode()) for area in _MERGED.findall(rest)]
        merged = [MergedRange(top, left - 1, bottom, right - 1) for left, top, right, bottom in corners]
        return filled + bool(_VALUE.search(rest)), merged

    def _rows(self, name: str, place: str) -> Iterator[Row]:
        source = self._archive.open(self._parts[name])
        parser = WorkSheetParser(
            source,
            self._strings,
            data_only=True,
            epoch=self._book.epoch,
            date_formats=self._dated,
            timedelta_formats=self._book._timedelta_formats,
        )
        nodes = (node for _, node in iterparse(source) if node.tag == ROW_TAG)
        number = area = 0
        while True:
            with as_input_error(f"{place}: "):
                for node in nodes:
                    number = int(node.get("r", number + 1))
                    values = self._values(node, parser)
                    hidden = node.get("hidden") in ("1", "true")
                    node.clear()
                    if values:
                        break
                else:
                    return
            area += (width := max(values))
            if width > MAX_COLUMNS or area > MOST_CELLS:
                limit = f"{MAX_COLUMNS:,} columns or {MOST_CELLS:,} cells"
                raise InputError(f"{place}, row {number}: over the limit of {limit}")
            yield Row(number, list(map(values.get, range(1, width + 1))), hidden=hidden)

    def _values(self, row: Any, parser: Any) -> dict[int, Cell]:
        """A row's values by column. Plain numbers, which are nearly all cells, take a short cut."""
        values: dict[int, Cell] = {}
        column = 0
        for node in row:
            address = node.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            text = node.findtext(VALUE_TAG)
            if text == "0" and self._has_placeholders and node.find(FORMULA_TAG) is not None:
                values[column] = _PLACEHOLDER
            elif text and node.get("t", "n") == "n" and node.get("s", "0") in self._plain:
                values[column] = int(text) if text.isdecimal() else float(text)
            elif len(node) and (value := self._value(node, parser.parse_cell(node))) is not None:
                values[column] = value
        return values

    def _value(self, node: Any, cell: Any) -> Cell:
        value, style = cell["value"], cell["style_id"]
        if value is None:
            return UNSAVED if cell["data_type"] != "str" and node.find(FORMULA_TAG) is not None else None
        if cell["data_type"] == "e":
            return Broken(value, f"holds the error {value}")
        if isinstance(value, str):
            return trim(unescape(value)) or None
        return as_shown(value, self._formats[style] if style and style < len(self._formats) else "")


def as_shown(value: Cell, shown: str) -> Cell:
    """The value as the planner sees it in that format: 7 shown as 007 is 007, and a date shows no time."""
    if type(value) is int and _pads_with_zeros(shown):
        return str(value).zfill(len(shown))
    if isinstance(value, datetime) and value.time() == time() and _shows_no_time(shown):
        return value.date()
    return value


def _pads_with_zeros(shown: str) -> bool:
    return len(shown) > 1 and not shown.strip("0")


def _shows_no_time(shown: str) -> bool:
    return is_datetime(re.sub(r'\[[^]]*]|"[^"]*"|\\.', "", shown).lower()) != "datetime"


def _require_xlsx(archive: ZipFile) -> None:
    names = archive.namelist()
    if "xl/workbook.bin" in names:
        raise InputError("this is a binary .xlsb workbook; save it as .xlsx")
    if "[Content_Types].xml" in names:
        return
    if "Index/Document.iwa" in names:
        raise InputError("this is an Apple Numbers file; export it as .xlsx")
    raise InputError("this is a zip archive and not a workbook; unpack it first")


def require_modest(archive: ZipFile, sheets_in: str = "worksheets/") -> None:
    """zipfile never unpacks more than a part declares, so the declared sizes can be trusted."""
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise InputError(f"the workbook unpacks to over the limit of {MAX_UNPACKED_BYTES // 2**20} MB")
    for part in parts:
        is_xml = part.filename.endswith((".xml", ".rels"))
        if is_xml and sheets_in not in part.filename and part.file_size > MAX_LIST_BYTES:
            raise InputError(f"{part.filename} unpacks to over the limit of {MAX_LIST_BYTES // 2**20} MB")
        if is_xml and b"<!DOCTYPE" in archive.open(part).read(4096).replace(b"\0", b""):
            raise InputError(f"{part.filename} declares XML entities, which no spreadsheet does")
