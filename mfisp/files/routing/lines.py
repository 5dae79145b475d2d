"""A text file as numbered lines of words."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfisp.errors import InputError, brief
from mfisp.files.text import require_room, unicode_encoding

_BLANK = " \t\x1a\xa0\ufeff"  # with the mark that ends a DOS file
_LINE_BYTES, _WORD_BYTES = 300, 64
_CHUNK = 2**22


class TextLine(NamedTuple):
    """A line that is not blank, with its number from 1."""

    number: int
    words: list[str]

    def numbers(self, names: Sequence[str], first: int = 0) -> dict[str, float]:
        """The words from the `first` on as numbers, by name. There may be more words than names."""
        try:
            return dict(zip(names, map(float, self.words[first:][: len(names)]), strict=True))
        except ValueError:
            raise self.error(f"expected numbers for {', '.join(names)}") from None

    def error(self, expectation: str) -> InputError:
        return InputError(f"line {self.number}: {expectation}, not {brief(' '.join(self.words))}")


def routing_text(data: bytes) -> str:
    """Only a name or a comment can hold anything but ASCII in the routing formats."""
    text, words = data.decode(unicode_encoding(data), errors="replace").lstrip("\ufeff"), 0
    for start in range(0, len(text), _CHUNK):
        in_word = np.frombuffer(text[start : start + _CHUNK].encode("ascii", "replace"), np.uint8) > ord(" ")
        words += int(np.count_nonzero(in_word[1:] > in_word[:-1]))
    require_room(_WORD_BYTES * words + _LINE_BYTES * max(text.count("\n"), text.count("\r")))
    return text


def text_lines(text: str) -> list[TextLine]:
    """The lines that are not blank."""
    lines = (TextLine(number, line.strip(_BLANK).split()) for number, line in enumerate(text.splitlines(), 1))
    return [line for line in lines if line.words]
