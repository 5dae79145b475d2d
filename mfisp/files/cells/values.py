"""What a cell holds, and how text is kept from turning into a formula or losing its spaces."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from mfisp.errors import InputError


@dataclass(frozen=True)
class Broken:
    """A workbook cell with no usable value."""

    shown: str
    cause: str


Cell = str | float | datetime | date | time | timedelta | Broken | None
Rows = list[list[Cell]]

_FORMULA_STARTS = ("=", "+", "-", "@")
_BLANK = re.compile(r"[\s\u200b\ufeff]")


def trim(text: str) -> str:
    return text.strip().strip("\u200b\ufeff").strip()


def escape(text: str, *, guard_formulas: bool) -> str:
    """Text as it is stored. `text_of` undoes this."""
    if _is_padded(text):
        return f"'{text}'"
    if text.lstrip("'").startswith(_FORMULA_STARTS) and (guard_formulas or text.startswith("'")):
        return f"'{text}"
    return text


def text_of(cell: Cell) -> str:
    """A cell as text. An apostrophe that guards nothing stays, as in 's-Hertogenbosch."""
    if isinstance(cell, str):
        if len(cell) > 1 and cell[0] == cell[-1] == "'" and _is_padded(cell):
            return cell[1:-1]
        return cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(_FORMULA_STARTS) else cell
    if isinstance(cell, Broken):
        return cell.shown
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "auto" if cell.second or cell.microsecond else "minutes")
    return "" if cell is None else str(cell)


def id_of(cell: Cell) -> str:
    if isinstance(cell, Broken):
        raise InputError(cell.cause)
    return text_of(cell)


def fold(name: str) -> str:
    """A name without its letter case, spacing and punctuation."""
    return re.sub(r"[\s_\-.:*\u200b\ufeff]+", "", unicodedata.normalize("NFKC", name[:200]).casefold())


def _is_padded(text: str) -> bool:
    core = text.strip("'")
    return not core or bool(_BLANK.match(core[0]) or _BLANK.match(core[-1]))
