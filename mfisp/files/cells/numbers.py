"""Numbers and durations stored as text, with either decimal mark."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import time, timedelta

from mfisp.data.limits import MAX_MAGNITUDE
from mfisp.errors import InputError, brief, needs_setting
from mfisp.files.cells.values import Broken, Cell, Shown, text_of

_CURRENCIES = "$€£¥ "
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_OBVIOUS = re.compile(r"-?\d+(?:[.,](?:\d\d?|\d{4,}))?")
_WHOLE = re.compile(r"[+-]?\d+(?:[eE][+-]?\d+)?")
_BY_DECIMAL_MARK = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+"
        rf"|[1-9]\d?(?:{re.escape(group)}\d\d)+{re.escape(group)}\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_DURATION = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?")
_IN_HOURS = re.compile(r"(.*\d) ?(?:h|hrs?|hours?)", re.IGNORECASE)
_WITH_POINTS = re.compile(r"([+-]?\d+(?:\.\d+)?)(?: ?[,;/|] *| +)([+-]?\d+(?:\.\d+)?)")
_WITH_COMMAS = re.compile(r"([+-]?\d+(?:,\d+)?)(?: ?[;/|] *|,? +)([+-]?\d+(?:,\d+)?)")
_LONGEST = 400


class NotANumber(InputError):
    """The cell holds something else, which a caller may have been ready for."""


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").removesuffix("°")
    text = text.lstrip("'").strip(_CURRENCIES)
    has_its_sign_last = text.endswith("-") and text[-2:-1].isdigit()
    return "-" + text[:-1] if has_its_sign_last else text


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that some cell can only be using as its decimal mark."""
    found: set[str] = set()
    for cell in set(cells):
        if (
            isinstance(cell, str)
            and len(cell) < _LONGEST
            and ("," in cell or ("." in cell and "." not in found))
        ):
            text = _tidy(cell)
            fitting = [mark for mark, pattern in _BY_DECIMAL_MARK.items() if pattern.fullmatch(text)]
            if len(fitting) == 1:
                found.add(fitting[0])
    return found


def two_numbers(cell: Cell) -> tuple[float, float]:
    """`53.96, -1.09`, `(53.96 -1.09)`, `53,96; -1,09` or `POINT(-1.09 53.96)`."""
    if isinstance(cell, Broken):
        raise InputError(cell.cause)
    text = unicodedata.normalize("NFKC", text_of(cell)[:_LONGEST]).replace("−", "-").replace("°", "")
    text = text.upper().removeprefix("POINT").strip(" ()[]")
    match = _WITH_POINTS.fullmatch(text) or _WITH_COMMAS.fullmatch(text)
    if match is None:
        raise InputError(f"must be two numbers such as 53.96, -1.09, not {brief(text_of(cell))}")
    return float(match[1].replace(",", ".")), float(match[2].replace(",", "."))


class Numbers:
    """Reads a column. `1,200` takes the first of `evidence` that names one mark, and is refused without."""

    def __init__(self, *evidence: set[str], point_by_default: bool = False) -> None:
        marks = next((marks for marks in evidence if marks), set())
        self.mark = next(iter(marks)) if len(marks) == 1 else None
        self._point_by_default = point_by_default and not marks

    def number(self, cell: Cell) -> float:
        if isinstance(cell, float):
            return cell
        if isinstance(cell, Shown):
            return self.number(cell.stored)
        if isinstance(cell, str) and len(cell) < _LONGEST:
            if _OBVIOUS.fullmatch(cell):
                return float(cell.replace(",", "."))
            try:
                return self._parse(_tidy(cell))
            except InputError:
                raise
            except ValueError:
                pass
        if isinstance(cell, Broken):
            raise InputError(cell.cause)
        if isinstance(cell, int) and not isinstance(cell, bool) and abs(cell) <= MAX_MAGNITUDE:
            return float(cell)
        raise NotANumber(f"must be a number, not {brief(text_of(cell))}")

    def hours(self, cell: Cell) -> float:
        """A number of hours, or a duration such as 1:30."""
        if isinstance(cell, float):
            return cell
        if isinstance(cell, time):
            cell = cell.isoformat()
        if isinstance(cell, timedelta):
            return cell.total_seconds() / 3600
        if isinstance(cell, str) and len(cell) < _LONGEST:
            if ":" in cell and (match := _DURATION.fullmatch(cell)):
                days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
                return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) / 3600
            if cell[-1:].isalpha() and (match := _IN_HOURS.fullmatch(cell)):
                cell = match[1]
        return self.number(cell)

    def _parse(self, text: str) -> float:
        if _WHOLE.fullmatch(text):
            return float(text)
        marks: Iterable[str] = ".,"
        if _EITHER.fullmatch(text):
            marks = self.mark or ("." if self._point_by_default and "." in text else "")
            if not marks:
                readings = f"{float(text.replace(',', '.')):g} or {re.sub('[.,]', '', text)}"
                raise needs_setting(
                    "decimal", f"{text} could be {readings}; set decimal=point or decimal=comma"
                )
        for mark in marks:
            if _BY_DECIMAL_MARK[mark].fullmatch(text):
                if mark == "." and "," not in text and " " not in text and text.isascii():
                    return float(text.replace("'", ""))
                return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        raise ValueError(text)
