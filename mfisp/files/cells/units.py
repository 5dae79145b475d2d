"""Amounts in the units that people state, converted to the model's: hours, km, tonnes, kW and litres."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from datetime import time, timedelta
from fractions import Fraction
from functools import lru_cache

from mfisp.errors import InputError, brief
from mfisp.files.cells.choices import says_nothing
from mfisp.files.cells.names import words_of
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.values import Cell, Shown

MONEY = "money"
# For each of the model's units, the size of other units in it, and their names.
_SIZES = {
    "t": {
        "1": "t tonne tons mt to metric_ton 吨 公吨",
        "1/1000": "kg kilo kilogram kilogramme 千克 公斤",
        "1/1000000": "g gram 克",
        "1/2000": "斤",
        "0.00045359237": "lb pound 磅",
        "0.90718474": "short_ton us_ton",
        "1.0160469088": "long_ton imperial_ton uk_ton",
    },
    "h": {
        "1": "h hr hour std 小时 时",
        "1/60": "min minute 分钟 分",
        "1/3600": "s sec second 秒",
        "24": "d day 天 日",
        "168": "week 周",
    },
    "km": {
        "1": "km kilometre kilometer 公里 千米",
        "1/1000": "m metre meter 米",
        "1.609344": "mi mile 英里",
    },
    "km/h": {"1": "kph kmh kmph", "1.609344": "mph"},
    "t km": {"1": "tkm"},
    "kW": {"1": "kw kilowatt 千瓦", "1/1000": "w watt 瓦", "1000": "mw megawatt 兆瓦"},
    "kW h": {"1": "kwh 度", "1/1000": "wh", "1000": "mwh"},
    "litre": {
        "1": "l ltr litre liter 升",
        "3.785411784": "us_gallon us_gal",
        "4.54609": "imperial_gallon imperial_gal imp_gallon imp_gal uk_gallon uk_gal",
    },
    "degrees": {"1": "° deg degree wgs84"},
    "": {"1": "each unit piece pc item order stop vehicle truck line late 件 单 辆 车"},
}
_UNITS = {
    name: (Fraction(size), base)
    for base, sizes in _SIZES.items()
    for size, names in sizes.items()
    for name in names.split()
}
_AMBIGUOUS = {
    "ton": "t, short tons or long tons",
    "gal": "US gallon or imperial gallon",
    "gallon": "US gallon or imperial gallon",
}
_OFTEN_UNSTATED = {
    "t": ("kg", "g"),
    "h": ("min", "s"),
    "km": ("m",),
    "km/h": ("m/h", "km/min"),
    "kW": ("W",),
    "money per kWh": ("per MWh",),
    "litres per tonne-km": ("litres per 100 tkm",),
}
_IN_FULL = {
    "min": "minutes",
    "s": "seconds",
    "m": "metres",
    "g": "grams",
    "W": "watts",
    "per MWh": "money per MWh",
}
_MOST_WORDS, _MOST_WORDS_IN_A_UNIT = 12, 4
_CURRENCY = re.compile(
    r"[a-z]{3}|[a-z]{0,2}\W|money|currency|(?:euro|dollar|pound|franc)s?|yuan|kr|zł|[美欧]?元|"
)
_CURRENCY_CODES = {"€": "eur", "euro": "eur", "£": "gbp", "元": "cny", "rmb": "cny"}
_HUNDREDTHS = ("cent", "cents", "ct", "c", "p", "pence", "¢", "分")
_SCALED_MONEY = re.compile(r"[km]\W|mio|mln|tsd")
_WORD = re.compile("|".join(sorted((n for n in _UNITS if not n.isascii()), key=len, reverse=True)) + r"|\w+")
_WITH_UNIT = re.compile(r"(.{0,40}?\d)\s?([^\d\s:.,'’+-].{0,40})")


@lru_cache(maxsize=4096)
def conversion(stated: str, own: str) -> Fraction:
    """What to multiply by, from a stated unit to the model's `own`. A bare currency changes nothing."""
    if not stated or says_nothing(stated):
        return Fraction(1)
    above, *below = _parts(stated)
    own_above, *own_below = _parts(own)
    size = Fraction(1)
    if own_above == MONEY:
        size, above, own_above = _money(above, stated), "", ""
        if not own_below:  # a vehicle is paid for by the day
            below = [part for part in below if part not in ("day", "shift", "天")]
    elif own in ("t", "h"):
        below = [part for part in below if part != "trip"]
    elif own == "degrees" and above in ("度", "decimal degrees"):
        return size
    scale, dimensions = _measure(above, below, stated)
    if dimensions != _measure(own_above, own_below, own)[1] and (dimensions or not own.startswith(MONEY)):
        raise InputError(f"{brief(stated)} cannot be converted to {own}; state a unit of that kind")
    return size * scale


@lru_cache(maxsize=4096)
def is_unit(text: str, own: str) -> bool:
    try:
        conversion(text, own)
    except InputError:
        return False
    return True


def unit_spans(heading: str, own: str) -> Iterator[tuple[str, str]]:
    """Each unit of that kind among a heading's words, with the other words. `Ladung kg` has kg."""
    words = words_of(heading)[:_MOST_WORDS]
    for length in range(min(len(words), _MOST_WORDS_IN_A_UNIT), 0, -1):
        for first in range(len(words) - length, -1, -1):
            before, unit, after = words[:first], words[first : first + length], words[first + length :]
            if _may_be_a_unit(unit, before, after, own) and is_unit(text := " ".join(unit), own):
                yield text, " ".join([*(before[:-1] if before[-1:] == ["in"] else before), *after])


def _may_be_a_unit(unit: list[str], before: list[str], after: list[str], own: str) -> bool:
    """Some units are ordinary words too, as in `Min load`, `Line S` and `Delivery day`."""
    text = " ".join(unit)
    if before[-1:] == ["per"] or unit[-1] in ("per", "/") or says_nothing(text):
        return False
    if own.startswith(MONEY):  # Any three letters would pass for a currency.
        is_currency = unit[0].isupper() or unit[0].lower() in _HUNDREDTHS or not unit[0].isalpha()
        return unit[0].lower() == "per" or (is_currency and len(unit[0]) > 1) or unit[0] in "€£$/"
    if len(text) == 1 and text.isascii():
        return text in "tghsm" and bool(before) and not after
    is_an_ordinary_word = text.lower() in ("to", "day", "week", "second", "std", "日", "时", "分")
    return not is_an_ordinary_word and (text.lower() != "min" or bool(before))


def implausible(value: float, own: str, plausible: tuple[float, float]) -> str:
    """Words for a value outside its usual range, with the unit in which it would be inside."""
    low, high = plausible
    fitting = (unit for unit in _OFTEN_UNSTATED.get(own, ()) if low <= value * conversion(unit, own) <= high)
    likely = next(fitting, None)
    return f"{value:,.10g} {own} is far from usual" + (
        f", and may be in {_IN_FULL.get(likely, likely)}" if likely else ""
    )


def currency(stated: str, own: str) -> str | None:
    """The code of the currency that a price's unit names beyond doubt."""
    word = _parts(stated)[0] if own.startswith(MONEY) else ""
    word = _CURRENCY_CODES.get(word, word)
    return word.upper() if len(word) == 3 and word.isascii() and word.isalpha() else None


def _parts(unit: str) -> list[str]:
    """What stands above the line, and each thing below it."""
    text = unicodedata.normalize("NFKC", unit[:100]).casefold().replace(".", "")
    text = re.sub(r"\((?:km/h|kph)\)\^?2", "kph kph", text)
    text = re.sub(r"\(?mph\)?\^?2", "mph mph", text)
    text = re.sub(r"\b(gal)(?:lon)?s? \(?(us|uk|imp|imperial)\b\)?", r"\2 \1", text)
    text = re.sub(r"\b(metric|short|long|us|uk|imp|imperial)[ -](?:(ton)(?:ne)?|(gal))", r"\1_\2\3", text)
    return [part.strip() for part in re.split(r"\bper\b|[/每]", text.removeprefix("in "))]


def _money(word: str, stated: str) -> Fraction:
    if word in _HUNDREDTHS:
        return Fraction(1, 100)
    is_other_unit = word in _UNITS and word != "pound"
    if not _CURRENCY.fullmatch(word) or _SCALED_MONEY.fullmatch(word) or is_other_unit or "%" in word:
        raise InputError(f"the unit {brief(stated)} is unknown; write a price as in EUR per km")
    return Fraction(1)


def _measure(above: str, below: list[str], stated: str) -> tuple[Fraction, dict[str, int]]:
    """A unit's size, and the power of each of the model's units in it."""
    size, powers = Fraction(1), Counter[str]()
    for part, sign in [(above, 1), *((part, -1) for part in below)]:
        for word in _WORD.findall(re.sub(r"\b(10+)(?=\D)", r"\1 ", part)):
            factor, base = _unit(word, stated)
            size *= factor**sign
            top, _, bottom = base.partition("/")
            powers.update(dict.fromkeys(top.split(), sign) | dict.fromkeys(bottom.split(), -sign))
    return size, {base: power for base, power in powers.items() if power}


def _unit(word: str, stated: str) -> tuple[Fraction, str]:
    singular = word.removesuffix("s") if len(word) > 2 else word
    if re.fullmatch("10{0,6}", word):  # as in litres per 100 km
        return Fraction(word), ""
    if found := _UNITS.get(word) or _UNITS.get(singular):
        return found
    if singular in _AMBIGUOUS:
        raise InputError(f"the unit {brief(stated)} is ambiguous; write {_AMBIGUOUS[singular]}")
    raise InputError(f"the unit {brief(stated)} is unknown")


class Amounts:
    """Reads cells that are in a `stated` unit, or that name one themselves, as 30 min does."""

    def __init__(self, numbers: Numbers, own: str, stated: str = "") -> None:
        self._numbers, self._own, self._stated = numbers, own, stated
        self._times, self._over = conversion(stated, own).as_integer_ratio()

    def __call__(self, cell: Cell) -> float:
        if isinstance(cell, Shown):
            if self._own and cell.unit and is_unit(cell.unit, self._own):
                return Amounts(self._numbers, self._own, cell.unit)(cell.amount)
            if self._own == "h" and ":" in cell:
                return self(cell[:])
        try:
            return self._numbers.number(cell) * self._times / self._over
        except InputError:
            match = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) and self._own else None
            if match and (match[2].isalpha() or is_unit(match[2], self._own)):
                return Amounts(self._numbers, self._own, match[2])(match[1])
            # Under a heading in minutes, the text 1:30 could be either.
            if self._own == "h" and (self._times == self._over or isinstance(cell, time | timedelta)):
                return self._numbers.hours(cell)
            raise
