"""Chooses the reader for a workbook, by its contents. Each is imported only when it is needed."""

from pathlib import Path

from mfisp.errors import InputError
from mfisp.files.tables.sheets.table import Source

_ODS_MARK = b"application/vnd.oasis.opendocument.spreadsheet"


def open_workbook(data: bytes, path: Path) -> Source | None:
    """None for a file that is no workbook, and does not claim to be one."""
    suffix, is_zipped = path.suffix.lower(), data.startswith(b"PK\x03\x04")
    is_ods = is_zipped and (
        _ODS_MARK in data[:200] or (b"content.xml" in data and b"[Content_Types]" not in data)
    )
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from mfisp.files.tables.sheets.xls import XlsWorkbook

        return XlsWorkbook(data)
    if is_ods or (suffix == ".ods" and not is_zipped):
        from mfisp.files.tables.sheets.ods import OdsWorkbook

        return OdsWorkbook(data)
    if suffix == ".xls" and data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<", b"MIME-")):
        raise InputError(
            "this is a web page or XML under the name .xls; open it in a spreadsheet and save it as .xlsx"
        )
    if is_zipped or suffix == ".xlsx":
        from mfisp.files.tables.sheets.xlsx import XlsxWorkbook

        return XlsxWorkbook(data)
    return None
