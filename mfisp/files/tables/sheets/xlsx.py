"""Workbooks in Excel's .xlsx format, ordinary or strict.

The XML is read here because no library gives what a plan depends on within a bound on memory. calamine
shows no number formats or hidden rows, and builds the whole rectangle. openpyxl fills in every gap of a
sparse sheet, shows a formula with no saved value as empty, and refuses a file for its colours.
"""

import posixpath
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import datetime
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601
from openpyxl.utils.escape import unescape

from mfisp.data.limits import MAX_LIST_BYTES, MAX_SHEET_ROWS
from mfisp.errors import InputError
from mfisp.files.cells import stored
from mfisp.files.cells.values import Broken, Cell, ClockTime, trim
from mfisp.files.tables.sheets.archives import (
    Found,
    as_input_error,
    elements,
    local_name,
    open_archive,
    reading,
    require_in_sheet,
)
from mfisp.files.tables.sheets.merges import MergedRange, Merges
from mfisp.files.tables.sheets.table import Grid, Row

_PLACEHOLDER = Broken(
    "",
    "holds a formula that was never calculated; open the workbook in a spreadsheet, recalculate and save it",
)
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})["']""")
_VALUE = re.compile(rb"<v>[^<]|<is>")
_TRUE = ("1", "true")


class XlsxWorkbook:
    """Sheets by name."""

    def __init__(self, data: bytes) -> None:
        self._file_bytes = len(data)
        self._parts: dict[str, str] = {}
        self._from_1904 = self._has_placeholders = False
        with as_input_error(".xlsx"):
            self._archive = open_archive(data)
            _require_xlsx(self._archive)
            main = self._links("").get("officeDocument", "xl/workbook.xml")
            links = self._links(main)
            self._read_workbook(main, links)
            strings = self._small_part(links.get("sharedStrings") or self._declared("sharedStrings"), "si")
            self._strings = [_text(item) for _, item in strings]
            self._formats = self._number_formats(links.get("styles") or self._declared("styles"))
        self.names = list(self._parts)

    def grid(self, name: str, vocabulary: Collection[str] = ()) -> Grid:
        place = f"sheet {name}"
        with as_input_error(".xlsx", place):
            size, merges = self._survey(self._parts[name])
        rows = reading(self._rows(self._parts[name]), ".xlsx", place)
        return Grid(place, merges.filled_in(rows), self._file_bytes, size=size)

    def _small_part(self, part: str | None, *names: str) -> Iterator[Found]:
        if part and part in self._archive.namelist():
            if self._archive.getinfo(part).file_size > MAX_LIST_BYTES:
                raise InputError(f"{part} unpacks to over the limit of {MAX_LIST_BYTES // 2**20} MB")
            yield from elements(self._archive, part, names)

    def _links(self, part: str) -> dict[str, str]:
        """The parts that a part refers to, by the link's id and by the last word of its type."""
        folder, name = posixpath.split(part)
        return {
            key: posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:]
            for _, link in self._small_part(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
            for key in (link.get("Id", ""), link.get("Type", "").rpartition("/")[2])
        }

    def _declared(self, kind: str) -> str | None:
        """A part that only the list of content types names."""
        listed = (entry for _, entry in self._small_part("[Content_Types].xml", "Override"))
        parts = (
            e.get("PartName", "")[1:] for e in listed if e.get("ContentType", "").endswith(f".{kind}+xml")
        )
        return next(parts, None)

    def _read_workbook(self, part: str, links: dict[str, str]) -> None:
        self._archive.getinfo(part)
        for _, node in self._small_part(part, "sheet", "workbookPr", "calcPr"):
            said = {local_name(key): value for key, value in node.items()}
            if local_name(node.tag) == "sheet" and "id" in said:
                self._parts[said["name"]] = links[said["id"]]
            self._from_1904 |= said.get("date1904") in _TRUE
            # A program that writes formulas saves 0 for each, and asks the spreadsheet to work them out.
            self._has_placeholders |= said.get("fullCalcOnLoad") in _TRUE

    def _number_formats(self, part: str | None) -> dict[str, str]:
        """By the number of each style that makes a number mean more than it stores."""
        codes, styles = dict[int, str](), list[int]()
        for path, node in self._small_part(part, "numFmt", "xf"):
            within, number = local_name(path[-1].tag), int(node.get("numFmtId", 0))
            if within == "numFmts":
                codes[number] = node.get("formatCode", "")
            elif within == "cellXfs":
                styles.append(number)
        formats = (codes.get(number) or stored.built_in_format(number) for number in styles)
        return {str(style): code for style, code in enumerate(formats) if not stored.is_plain(code)}

    def _survey(self, part: str) -> tuple[int, Merges]:
        """From the bytes: the rows that hold a value, and the merged cells, which follow the last row."""
        areas, rows, filled, tail, last_row = set[bytes](), 0, 0, b"", b""
        with self._archive.open(part) as sheet:
            while chunk := sheet.read(2**20):
                rows += chunk.count(b"<row")
                *whole, last_row = (last_row + chunk).split(b"<row")
                filled += sum(1 for row in whole if _VALUE.search(row))
                last_row = b"<is>" * bool(_VALUE.search(last_row)) + last_row[-4:]  # all that matters of it
                if b"mergeCell" in (text := tail + chunk):
                    areas.update(_MERGED.findall(text))
                tail = text[-100:]
                require_in_sheet(rows - 1)  # <rowBreaks> is no row
                if len(areas) > MAX_SHEET_ROWS:
                    raise InputError(f"over the limit of {MAX_SHEET_ROWS:,} merged ranges")
        corners = ([edge or 1 for edge in range_boundaries(area.decode())] for area in sorted(areas))
        return filled + bool(_VALUE.search(last_row)), Merges(
            MergedRange(top, left - 1, bottom, right - 1) for left, top, right, bottom in corners
        )

    def _rows(self, part: str) -> Iterator[Row]:
        number = 0
        for count, (_, row) in enumerate(elements(self._archive, part, ("row",)), 1):
            number = int(float(row.get("r", number + 1)))
            values = self._values(row) if len(row) else {}
            require_in_sheet(count, width := max(values, default=0))
            if values:
                yield Row(number, [*map(values.get, range(1, width + 1))], hidden=row.get("hidden") in _TRUE)

    def _values(self, row: Element) -> dict[int, Cell]:
        """By column, counted from 1."""
        values: dict[int, Cell] = {}
        column, namespace = 0, row.tag.removesuffix("row")
        value_tag, formula_tag, text_tag = (namespace + name for name in ("v", "f", "is"))
        for cell in row:
            address, kind, text = cell.get("r"), cell.get("t", "n"), cell.findtext(value_tag)
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            value: Cell
            if text == "0" and self._has_placeholders and cell.find(formula_tag) is not None:
                value = _PLACEHOLDER
            elif kind == "inlineStr" and (inline := cell.find(text_tag)) is not None:
                value = _text(inline)
            elif text:
                value = self._value(kind, text, self._formats.get(cell.get("s", "0")))
            else:
                value = stored.UNSAVED if kind != "str" and cell.find(formula_tag) is not None else None
            if value is not None:
                values[column] = value
        return values

    def _value(self, kind: str, text: str, number_format: str | None) -> Cell:
        if kind == "n":
            number = int(text) if text.removeprefix("-").isdecimal() else float(text)
            return (
                stored.number_in_format(number, number_format, self._from_1904) if number_format else number
            )
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in _TRUE
        if kind == "d":
            with suppress(ValueError):
                return stored.moment_in_format(
                    datetime.fromisoformat(text.removesuffix("Z")), number_format or ""
                )
            return ClockTime(days=1) if text.startswith("24:00") else from_ISO8601(text)
        return stored.error(text) if kind == "e" else trim(unescape(text)) or None


def _text(item: Element) -> str | None:
    """Its runs joined, without the phonetic hints of Japanese."""
    namespace = item.tag[: item.tag.find("}") + 1]
    pieces = (piece.findtext(f"{namespace}t") or "" for piece in (item, *item.findall(f"{namespace}r")))
    return trim(unescape("".join(pieces))) or None


def _require_xlsx(archive: ZipFile) -> None:
    names = archive.namelist()
    if "xl/workbook.bin" in names:
        raise InputError("this is a binary .xlsb workbook; save it as .xlsx")
    if "[Content_Types].xml" in names:
        return
    if "Index/Document.iwa" in names:
        raise InputError("this is an Apple Numbers file; export it as .xlsx")
    raise InputError("this is a zip archive and not a workbook; unpack it first")
