"""What a workbook's cell means, given the value that it stores and the number format that shows it."""

import math
import operator
import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from mfisp.files.cells.values import Broken, Cell, ClockTime, Shown, text_of

UNSAVED = Broken("", "holds a formula with no saved value; open the workbook in a spreadsheet and save it")
DATE, CLOCK_TIME, DURATION = "yyyy-mm-dd", "h:mm", "[h]:mm"
# Excel's built-in Chinese, Japanese and Korean formats, which openpyxl and xlrd take for plain numbers.
_EAST_ASIAN = dict.fromkeys((*range(27, 32), 36, *range(50, 55), 57, 58), DATE)
_EAST_ASIAN |= dict.fromkeys((*range(32, 36), 55, 56), CLOCK_TIME)
_TOKEN = re.compile(r'"[^"]*"?|\\.|[_*].|\[[^]]*]|general|e[+-]|s\.0+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|[<>=]) ?(-?\d+(?:\.\d+)?)]")
_COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "<>": "ne"}
_DIGIT_PLACES = ("0", "#", "?")
_LONGEST_FORMAT = 255
_LONGEST_DURATION_DAYS = 366  # a larger number that is shown as a time has a date in it
_NUMERAL = re.compile(r"[-+−]?\d(?:[\d.,'’\s]*\d)?")


def built_in_format(number: int) -> str:
    return _EAST_ASIAN.get(number) or BUILTIN_FORMATS.get(number, "General")


def error(shown: str) -> Broken:
    return Broken(shown, f"holds the error {shown}")


class _Section(NamedTuple):
    """One of a format's parts between semicolons.

    Attributes:
        pieces: Places for digits, and the text that stands among them, which is kept in quotes.
        thousands: How many times the number is divided by 1,000 to show it.
    """

    condition: re.Match[str] | None
    shows_date: bool
    shows_time: bool
    is_duration: bool
    pieces: tuple[str, ...]
    thousands: int

    @property
    def is_plain(self) -> bool:
        """Signs, brackets and currency symbols around a number add nothing to it."""
        pattern = "".join(
            piece if piece in _DIGIT_PLACES else "-" if piece[0] == '"' else "" for piece in self.pieces
        )
        has_words = any(char.isalnum() for piece in self.pieces if piece[0] == '"' for char in piece)
        has_leading_zeros = len(self.pieces) > 1 and set(self.pieces) == {"0"}
        return not (
            self.shows_date or self.shows_time or has_words or has_leading_zeros or "-" in pattern.strip("-")
        )

    def admits(self, number: float) -> bool:
        return not self.condition or getattr(operator, _COMPARISONS[self.condition[1]])(
            number, float(self.condition[2])
        )


@lru_cache(maxsize=1024)
def _sections(number_format: str) -> list[_Section]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format[:_LONGEST_FORMAT]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [_section(tokens) for tokens in sections[:3] if "@" not in tokens] or [_section([])]


def _section(tokens: list[str]) -> _Section:
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    tokens = ["#" if token.lower() == "general" else token for token in tokens]
    is_numeric = any(token in _DIGIT_PLACES for token in tokens)
    codes = set() if is_numeric else {token[0].lower() for token in tokens}
    is_duration = any(re.fullmatch(r"\[(h+|m+|s+)]", token.lower()) for token in tokens)
    shows_time = is_duration or bool(codes & {"h", "s"})
    shows_date = bool(codes & {"d", "y"}) or ("m" in codes and not shows_time)
    is_fraction = "?" in tokens and "/" in tokens
    pieces = ["#"] if is_fraction else [piece for token in tokens if (piece := _piece(token))]
    scaling = re.search(r"[0#?](,+)(?![0#?,])", "".join(piece[0] for piece in pieces))
    return _Section(
        condition, shows_date, shows_time, is_duration, tuple(pieces), len(scaling[1]) if scaling else 0
    )


def _piece(token: str) -> str:
    if token in (*_DIGIT_PLACES, ".", ",") or token.lower() in ("e+", "e-"):
        return token
    if token.startswith("[$"):  # a currency, then a language
        text = token[2:-1].partition("-")[0]
    else:
        text = "" if token[0] in "_*[" else token.strip('"') if token[0] == '"' else token[-1]
    return text and f'"{text}'


def is_plain(number_format: str) -> bool:
    """Whether every number in this format means just what is stored."""
    return all(section.is_plain for section in _sections(number_format))


def number_in_format(number: float, number_format: str, from_1904: bool = False) -> Cell:
    """A date, a time, a duration, a number with the text that is shown beside it, or just the number."""
    sections = _sections(number_format)
    if sections[0].condition:
        section = next((section for section in sections if section.admits(number)), sections[-1])
    else:
        by_sign = 0 if number > 0 else 1 if number < 0 else 2
        section = sections[by_sign] if by_sign < len(sections) and sections[by_sign].pieces else sections[0]
    if section.is_plain or not math.isfinite(number):
        return number
    if not (section.shows_date or section.shows_time):
        return _with_text(number, section)
    try:
        return _days(number, section, from_1904)
    except (OverflowError, ValueError):
        return Broken(text_of(number), f"holds {text_of(number)}, which is no date that its format can show")


def _days(days: float, section: _Section, from_1904: bool) -> Cell:
    passed = timedelta(milliseconds=round(days * 86_400_000))
    if section.is_duration:
        return passed
    if timedelta() <= passed < timedelta(days=1):
        return (datetime.min + passed).time()
    if not section.shows_date and abs(days) < _LONGEST_DURATION_DAYS:
        return ClockTime(passed.days, passed.seconds, passed.microseconds)
    moment = from_excel(days, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    assert isinstance(moment, datetime)
    return moment_as_shown(moment, section.shows_time)


def moment_in_format(moment: datetime, number_format: str) -> Cell:
    """For a file that stores dates as such. A time of day alone is then on its calendar's first day."""
    days = (moment.replace(tzinfo=None) - WINDOWS_EPOCH) / timedelta(days=1)
    section = _sections(number_format)[0]
    if section.shows_time and 0 <= days < _LONGEST_DURATION_DAYS:
        return number_in_format(days, number_format)
    return moment_as_shown(moment, section.shows_time)


def moment_as_shown(moment: datetime, shows_time: bool) -> date:
    """Midnight is a whole day, unless the cell shows a time."""
    return moment if shows_time or moment.time() != time() else moment.date()


def _with_text(number: float, section: _Section) -> Cell:
    amount, pieces = number / 1000**section.thousands if section.thousands else number, section.pieces
    places = [n for n, piece in enumerate(pieces) if piece[0] != '"']
    texts = [piece[1:] if piece[0] == '"' else "" for piece in pieces]
    if not places:
        return Shown("".join(texts).strip(), number)
    if amount >= 0 and amount == int(amount) and not {".", ","}.intersection(pieces):
        digits = str(int(amount)).lstrip("0")
        for place in reversed(places):  # The first place takes all the digits that are left.
            taken = digits if place == places[0] else digits[-1:]
            texts[place], digits = taken or "0" * (pieces[place] == "0"), digits.removesuffix(taken)
        texts[places[-1]] = texts[places[-1]] or "0"
    else:
        texts[places[0]] = text_of(amount)
    return _shown("".join(texts).strip(), number, amount)


def number_as_shown(number: float, text: str) -> Cell:
    """For a file that stores the text which its format shows, as an .ods file does."""
    numerals = _NUMERAL.findall(text)
    is_padded = len(text) > 1 and text.isdecimal() and text.startswith("0")
    has_words = any(map(str.isalpha, re.sub(r"(?<=\d)[Ee](?=[+-]\d)", "", text)))
    if not (is_padded or has_words or (len(numerals) > 1 and number == int(number))):
        return number
    # A format may show kilograms as tonnes. Then no reading of its digits comes near the stored number.
    wholes = [
        float(re.sub(r"\D", "", digits)) for n in numerals[:1] for digits in (n, re.sub(r"[.,]\d*$", "", n))
    ]
    is_scaled = len(numerals) == 1 and all(abs(whole - abs(number)) > 1 for whole in wholes)
    is_scaled = is_scaled and any(abs(whole - abs(number) / 1000) <= 1 for whole in wholes)
    return _shown(text, number, number / 1000 if is_scaled else number)


def _shown(text: str, stored: float, amount: float) -> Cell:
    if text.isdecimal():
        return text if int(text) == stored else Shown(text, stored)
    return Shown(text, stored, amount, _NUMERAL.sub("", text, count=1).strip(" ()\xa0-"))
