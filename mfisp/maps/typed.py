"""An address as someone typed it, taken apart as far as that can be done without a map."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mfisp.maps.addresses import Address
from mfisp.maps.spelling import COMMA, postcode_key, words

_POSTCODE = re.compile(
    r"\b(?:[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|(?:[A-Z]{1,2}-|FL ?|LI ?|CH ?)?"
    r"(?P<digits>\d{4,6}(?:-\d{3,4})?|\d{2}-\d{3})(?P<letters> ?[A-Z]{2}\b)?)(?!\d)",
    re.IGNORECASE,
)
_BEFORE_A_NUMBER = re.compile(r"(?:nr|\bno|\bnum|\bnumber|\bhaus)\W{0,3}(?=\d)", re.IGNORECASE)
_ORDINALS = ("st", "nd", "rd", "th", "floor", "og", "stock")
_MOST_WORDS, _MOST_WORDS_IN_A_NAME = 40, 7


class Span(NamedTuple):
    start: int
    end: int

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end


class Typed:
    """Attributes:
    words: Those of the street and the town, with commas, and without the postcode.
    town_from: Where the words of a column for the town begin.
    """

    def __init__(self, address: Address, is_known: Callable[[str], bool]) -> None:
        """`is_known` tells postcodes, by their keys."""
        has_a_town_too = bool(re.search(r"[^\W\d_]{4}", address.postcode))
        town = f"{address.postcode} {address.town}" if has_a_town_too else address.town
        self.postcode = "" if has_a_town_too else postcode_key(address.postcode)
        town = self._without_postcode(town, is_known, holds_a_number=False)
        line = self._without_postcode(address.street, is_known, holds_a_number=True)
        street = words(_BEFORE_A_NUMBER.sub(" ", line))[:_MOST_WORDS]
        self.words, self.town_from = [*street, COMMA, *words(town)[:_MOST_WORDS]], len(street) + 1

    def _without_postcode(self, text: str, is_known: Callable[[str], bool], holds_a_number: bool) -> str:
        for match in reversed([*_POSTCODE.finditer(text)]):
            # In 1234 AB the letters may be a Dutch postcode's, or a word.
            end = (
                match.end("digits")
                if match["letters"] and not is_known(postcode_key(match[0]))
                else match.end()
            )
            key, rest = postcode_key(text[match.start() : end]), f"{text[: match.start()]} {text[end:]}"
            may_be_the_number = holds_a_number and match["digits"] and not re.search(r"\d", rest)
            if key == self.postcode or not (self.postcode or (may_be_the_number and not is_known(key))):
                self.postcode = key
                return f"{text[: match.start()]}, {text[end:]}"
        return text

    def spans(self) -> Iterator[Span]:
        """The runs of words that could be a name."""
        for start in range(len(self.words)):
            for end in range(start + 1, min(start + _MOST_WORDS_IN_A_NAME, len(self.words)) + 1):
                if self.words[end - 1] == COMMA:
                    break
                if not "".join(self.words[start:end]).isdigit():
                    yield Span(start, end)

    def words_in(self, span: Span) -> list[str]:
        return self.words[span.start : span.end]

    def number_beside(self, street: Span) -> str:
        """The house number, such as 12a, or nothing."""
        after = self.words[street.end : self.town_from]
        before = self.words[: street.start]
        sides = (_leading_number(after), _trailing_number(before))
        beyond_a_comma = (
            _leading_number(after[1:]) if after[:1] == [COMMA] else "",
            _trailing_number(before[:-1]) if before[-1:] == [COMMA] else "",
        )
        return next(filter(None, (*sides, *beyond_a_comma)), "")

    def has_a_word_before(self, street: Span) -> bool:
        """As in New High Street, which the map may lack though it has High Street."""
        return (
            bool(street.start)
            and self.words[street.start - 1].isalpha()
            and len(self.words[street.start - 1]) > 1
        )

    def last_part_after(self, street: Span) -> Span | None:
        """Where a town would stand."""
        end = len(self.words) - 1 if self.words[-1] == COMMA else len(self.words)
        start = end
        while start > street.end and self.words[start - 1].isalpha():
            start -= 1
        return Span(start, end) if len("".join(self.words[start:end])) > 2 else None


def _leading_number(words: list[str]) -> str:
    digits, following = [*words, "", ""][:2]
    if not digits.isdigit() or following in _ORDINALS:
        return ""
    return digits.lstrip("0")[:9] + (following if len(following) == 1 and following.isalpha() else "")


def _trailing_number(words: list[str]) -> str:
    return _leading_number(words[-1:]) or (
        _leading_number(words[-2:]) if words and len(words[-1]) == 1 else ""
    )
