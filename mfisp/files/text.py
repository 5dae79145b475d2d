"""A user's file as bytes or as text."""

import codecs
from pathlib import Path

from mfisp.data.limits import MAX_FILE_BYTES, MAX_PARSED_BYTES
from mfisp.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    too_large = InputError(f"the file is over the limit of {limit // 2**20} MB")
    try:
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as file:
            data = file.read(None if path.is_file() else limit + 1)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise too_large
    return data


def require_room(estimated_bytes: int) -> None:
    """Refuse a file whose values would not fit in memory, before any of them is built."""
    if estimated_bytes > MAX_PARSED_BYTES:
        raise InputError(f"its values would take over the limit of {MAX_PARSED_BYTES // 2**30} GB of memory")


def unicode_encoding(data: bytes) -> str:
    """The Unicode encoding that a byte-order mark or the pattern of zero bytes shows; otherwise UTF-8."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(data: bytes) -> str:
    """The text of a file that must be in Unicode."""
    encoding = unicode_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not valid {encoding.upper()} text; save the file as UTF-8"
        ) from None
