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


class Shown(str):
    """A number that its format shows with text, such as K-007 for 7, or 8 kg for 8.

    Attributes:
        stored: The number itself.
        amount, unit: The number that is shown, unrounded, and the text beside it.
    """

    __slots__ = ("amount", "stored", "unit")
    stored: float
    amount: float
    unit: str

    def __new__(cls, text: str, stored: float = 0, amount: float = 0, unit: str = "") -> "Shown":
        shown = super().__new__(cls, text)
        shown.stored, shown.amount, shown.unit = stored, amount, unit
        return shown


class ClockTime(timedelta):
    """A day or more in a format that shows only the time of day, as a spreadsheet stores 24:00."""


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


def is_bare(cell: Cell) -> bool:
    """Whether a cell that holds an amount does not say what it counts."""
    return not any(char.isalpha() or char == ":" for char in text_of(cell))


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
