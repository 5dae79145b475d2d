"""Names of tables and columns as people type them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from difflib import SequenceMatcher

from mfisp.files.cells.values import Shown, fold, text_of

_UNIT = re.compile(r"(.{1,200}?)\s?[(\[（【]((?:[^()\[\]]|\([^()]{1,9}\)){0,40})[)\]）】]\W?", re.DOTALL)
_WORD = re.compile(r"[^\W_]+|[/€£$¥]")
_BETWEEN_WORDS = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[\u4e00-\u9fff])(?=[A-Za-z]|公斤|千克|分钟|小时|吨$)"
)


def split_unit(heading: str) -> tuple[str, str]:
    """`Weight (t)` becomes `Weight` and `t`."""
    match = _UNIT.fullmatch(heading) if heading[-2:].strip(")]）】") != heading[-2:] else None
    return (match[1], match[2]) if match else (heading, "")


def fold_header(heading: str) -> str:
    return fold(split_unit(heading)[0])


def words_of(heading: str) -> list[str]:
    """`MaxLoad_kg` has the words Max, Load and kg. A slash is a word, and so is a currency's symbol."""
    return _WORD.findall(_BETWEEN_WORDS.sub(" ", unicodedata.normalize("NFKC", heading[:200])))


def lookalike(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` seems to misspell."""
    word = fold_header(name)
    return next((other for other in known if _is_slip(word, fold(other))), None)


def _is_slip(word: str, other: str) -> bool:
    if min(len(word), len(other)) < 2 or abs(len(word) - len(other)) > 2:
        return False
    if len(word) == len(other):
        differing = [(a, b) for a, b in zip(word, other, strict=True) if a != b]
        if len(differing) <= 1 or (len(differing) == 2 and differing[0] == differing[1][::-1]):
            return True
    return SequenceMatcher(None, word, other).ratio() >= 0.8


def loose_id(text: str) -> str:
    """What is left of an id after a spreadsheet has turned 007 into 7, or a person Leeds into leeds."""
    text = re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFKC", text).casefold()).rstrip(".")
    digits = text.removesuffix(".0")
    return digits.lstrip("0") if digits.isdecimal() else text


def spellings(text: str) -> list[str]:
    """The loose forms that an id answers to. K-007, where a format shows that for 7, answers to 7 too."""
    forms = [text, text_of(text.stored)] if isinstance(text, Shown) else [text]
    return [*dict.fromkeys(map(loose_id, forms))]


def id_mender(ids: Iterable[str]) -> Callable[[str], str]:
    """Gives the one id that a text stands for, or else the text itself."""
    candidates = defaultdict(list)
    for known in ids:
        for spelling in spellings(known):
            candidates[spelling].append(known)

    def mend(text: str) -> str:
        matches = next(filter(None, map(candidates.get, spellings(text))), [])
        return matches[0] if len(matches) == 1 else text

    return mend
