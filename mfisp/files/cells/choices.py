"""Cells that say yes or no, nothing at all, or a list of names."""

import json
import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from mfisp.errors import InputError, brief
from mfisp.files.cells.values import Cell, id_of, text_of

_NOTHING = frozenset(("-", "--", "–", "—", "/", "n/a", "na", "n.a.", "none", "null", "无"))
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "x", "on", "是"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0", "off", "否"), False)
_SEPARATORS = re.compile(r"[;,|\n；，、]")


def says_nothing(cell: Cell) -> bool:
    """Whether it holds a dash or the like, which people type in place of an empty cell."""
    return isinstance(cell, str) and text_of(cell).lower() in _NOTHING


def answer(cell: Cell) -> bool | None:
    return _ANSWERS.get(text_of(cell).lower())


def yes_or_no(cell: Cell) -> bool:
    if (given := answer(id_of(cell))) is None:
        raise InputError(f"must be yes or no, not {brief(text_of(cell))}")
    return given


def names_in(cell: Cell, known: Collection[str]) -> list[str] | None:
    """`van; truck`, or a JSON list for names that hold such marks themselves."""
    text = id_of(cell)
    if text.startswith("["):
        with suppress(ValueError, RecursionError):
            if all(isinstance(name, str) for name in json.loads(text)):
                return json.loads(text)
    if text in known:
        return [text]
    if says_nothing(cell):
        return None
    names = text.split(";") if ";" in text else _SEPARATORS.split(text)
    return [name.strip() for name in names if name.strip()]


def names_cell(names: Sequence[str], known: Collection[str]) -> str:
    """The cell that `names_in` reads as these names."""
    plain = "; ".join(names)
    return plain if plain and names_in(plain, known) == list(names) else json.dumps(names, ensure_ascii=False)
