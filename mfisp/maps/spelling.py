"""Names of streets and towns, reduced to what different people's spellings have in common."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice, product

COMMA = ","
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "æ": "a", "œ": "o", "đ": "d", "ı": "i", ";": COMMA, "\n": COMMA})
_WORD = re.compile(r"[^\W\d_]+|[0-9]+|,")
_LONGEST_TEXT, _MOST_SPELLINGS = 300, 12


def words(text: str) -> list[str]:
    """In lower case, without accents or punctuation but for commas. ä, ae and a become the same."""
    text = re.sub("['’`´]", "", text[:_LONGEST_TEXT])
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(re.sub("(?<=[aou])e", "", plain))


def _table(listed: str) -> dict[str, list[str]]:
    return {
        short: words(full) for short, _, full in (item.strip().partition(" ") for item in listed.split(","))
    }


_SYNONYMS = {"st": "saint", "sankt": "saint", "doktor": "dr", "doctor": "dr"}
_ABBREVIATIONS = _table(
    "st street strasse, str strasse street straat, rd road, ave avenue, av avenue avenida, ln lane, "
    "cl close, ct court, pl place platz plaza, cres crescent, sq square, blvd boulevard, bd boulevard, "
    "dr drive, gdns gardens, ter terrace, terr terrace, hwy highway, pk park, ind industrial, "
    "est estate, mt mount, n north, s south, e east, w west, r rue, ul ulica"
)
_USUALLY_SHORT = {"strasse": "str", "straat": "str", "street": "st", "road": "rd"}
_ENDINGS = _table("str strasse straat, pl platz")


def key_of(name: str) -> str:
    """What a name in the map is looked up by."""
    return "".join(_SYNONYMS.get(word, word) for word in words(name) if word != COMMA)


def possible_keys(typed: Sequence[str]) -> list[str]:
    """The keys that these words may stand for."""
    return ["".join(choice) for choice in islice(product(*map(_readings, typed)), _MOST_SPELLINGS)]


def _readings(word: str) -> Iterable[str]:
    glued = (word[: -len(end)] + full for end in _ENDINGS if word.endswith(end) for full in _ENDINGS[end])
    return dict.fromkeys([_SYNONYMS.get(word, word), *_ABBREVIATIONS.get(word, ()), *glued])


def abbreviated(key: str) -> str:
    """As it would be typed short, since a slip may hide the abbreviation."""
    return next(
        (key.removesuffix(full) + short for full, short in _USUALLY_SHORT.items() if key.endswith(full)), key
    )


def postcode_key(text: str) -> str:
    """Without spaces, a country's letters as in FL-9490, or the zeros that a spreadsheet drops."""
    text = re.sub(r"^[A-Z]{1,3}[- ]*(?=\d{4})|\.0$", "", text.strip().upper())
    return re.sub(r"[\W_]", "", text).lstrip("0")


def house_numbers(text: str) -> list[str]:
    """The numbers of a house in the map: 12 A has 12a, and 14-16 has both."""
    return [
        digits.lstrip("0") + letter
        for digits, letter in re.findall(r"([0-9]{1,9}) ?([a-z]\b)?", text.lower())
    ]
