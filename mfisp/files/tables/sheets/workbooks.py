"""Chooses the reader for a workbook, by its contents. Each is imported only when it is needed."""

from pathlib import Path

from mfisp.files.tables.sheets.table import Source

_ODS_MARK = b"application/vnd.oasis.opendocument.spreadsheet"


def open_workbook(data: bytes, path: Path) -> Source | None:
    """None for a file that is no workbook, and does not claim to be one."""
    suffix, is_zipped = path.suffix.lower(), data.startswith(b"PK\x03\x04")
    is_ods = is_zipped and (
        _ODS_MARK in data[:200] or (b"content.xml" in data and b"[Content_Types]" not in data)
    )
    if data.startswith(b"\xd0\xcf\x11\xe0") or is_ods or (suffix == ".ods" and not is_zipped):
        from mfisp.files.tables.sheets.other_workbooks import OdsWorkbook, XlsWorkbook

        return XlsWorkbook(data) if data.startswith(b"\xd0") else OdsWorkbook(data)
    if is_zipped or suffix == ".xlsx":
        from mfisp.files.tables.sheets.workbook_reader import Workbook

        return Workbook(data)
    return None
