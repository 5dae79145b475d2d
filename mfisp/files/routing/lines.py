"""A text file as numbered lines of words."""

from collections.abc import Sequence
from typing import NamedTuple

from mfisp.errors import InputError, brief

_BLANK = " \t\x1a\xa0\ufeff"  # with the mark that ends a DOS file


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


def text_lines(text: str) -> list[TextLine]:
    """The lines that are not blank."""
    lines = (TextLine(number, line.strip(_BLANK).split()) for number, line in enumerate(text.splitlines(), 1))
    return [line for line in lines if line.words]
