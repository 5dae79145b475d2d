"""Which field each column of a table holds, going by its heading."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mfisp.files.cells.names import fold_header, lookalike, split_unit
from mfisp.files.cells.values import fold

EXTRA = "extra:"
PROCESSING = "processing:"
STOCK = "stock:"
VAGUE = "?"

# Each field's other names. `kg (kg)` implies a unit. One that starts with VAGUE counts only as a last resort.
Fields = Mapping[str, tuple[str, ...]]
_OWN, _OTHER, _LAST_RESORT = range(3)
_UNITS_IN_VERSION_1 = "t|kg|lbs?|h|hrs|hours|mins?|minutes|days|km|m|kw|mw"
_WITH_UNIT_IN_VERSION_1 = re.compile(rf"(.+?)[\s_]+({_UNITS_IN_VERSION_1})", re.IGNORECASE)
_WITH_UNIT = re.compile(
    r"(.+?)(?:[\s_/,-]+(?:in[\s_])?|(?<=[\u4e00-\u9fff]))"
    rf"({_UNITS_IN_VERSION_1}|kgs|g|tonnes?|tons?|hr|secs?|seconds|mi|miles|mph|kph|km/h|m3|吨|公斤|千克|分钟|小时"
    r"|(?:[A-Z]{3}[\s_])?per[\s_].+)",
    re.IGNORECASE,
)
# Ordinary words such as `lot` and `county` are one letter from these.
_NEVER_MISSED = {"id", "x", "y", "lat", "lon", "name", "count"}


def vocabulary(fields: Fields) -> set[str]:
    return {
        fold_header(name.removeprefix(VAGUE)) for own, others in fields.items() for name in (own, *others)
    }


def bare(heading: str) -> str:
    """Its letters and digits alone."""
    return re.sub(r"\W+", "", fold(heading))


class Meaning(NamedTuple):
    """A field, or a heading such as `processing:Leeds` or `extra:note`, and the unit of its column."""

    target: str
    unit: str = ""


@dataclass
class MatchedColumns:
    """Column numbers, by what the columns hold.

    Attributes:
        fields: By field.
        rivals: All of them, for a field that several columns could hold.
        factories, stock: By the id of the factory whose processing hours, or time of stock, they hold.
        extras: By the name of a planner's own column.
        units: The unit that each column states.
        misspelt: The absent field or the factory that each of the planner's own columns resembles.
    """

    fields: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    factories: dict[str, int] = field(default_factory=dict)
    stock: dict[str, int] = field(default_factory=dict)
    extras: dict[str, int] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    misspelt: dict[int, str] = field(default_factory=dict)

    def keep_as_text(self, name: str, column: int) -> None:
        self.extras[f"{name} {column + 1}" if name in self.extras else name] = column

    def targets(self) -> dict[int, str]:
        """What each column holds, as a heading that leaves no doubt."""
        groups = {"": self.fields, PROCESSING: self.factories, STOCK: self.stock, EXTRA: self.extras}
        found = {column: prefix + name for prefix, group in groups.items() for name, column in group.items()}
        return found | {column: name for name, columns in self.rivals.items() for column in columns}


class _Matcher:
    def __init__(self, fields: Fields, factories: Collection[str], version_1: bool) -> None:
        self._factories, self._version_1, self._has_stock = factories, version_1, "stock" in fields
        self._word = fold if version_1 else bare
        self._names: dict[str, tuple[int, Meaning]] = {}
        for own, others in fields.items():
            for place, other in enumerate(others):
                name, unit = split_unit(other.removeprefix(VAGUE))
                rank = _LAST_RESORT + place if other.startswith(VAGUE) else _OTHER
                self._names[self._word(name)] = rank, Meaning(own, unit)
        self._names |= {self._word(own): (_OWN, Meaning(own)) for own in fields}
        self._own = set(map(fold, fields))
        self._by_word = defaultdict(list)
        for factory in factories:
            self._by_word[fold(factory)].append(factory)

    def meaning(self, heading: str) -> tuple[int, Meaning] | None:
        """What a heading stands for, and how sure that is."""
        prefix, colon, rest = heading.partition(":")
        prefixes = (PROCESSING, STOCK) if self._has_stock else (PROCESSING,)
        if prefix + colon == EXTRA or (prefix + colon in prefixes and rest in self._factories):
            return _OWN, Meaning(heading)
        if heading in self._factories and fold(heading) not in self._own:
            return _OWN, Meaning(PROCESSING + heading)
        for name, unit in self._readings(heading):
            if found := self._names.get(self._word(name)):
                rank, (target, implied) = found
                is_suffixed = unit and not split_unit(heading)[1]
                return max(rank, _OTHER) if is_suffixed else rank, Meaning(target, unit or implied)
        for name, unit in self._readings(heading):
            word = fold(name)
            spellings = [(PROCESSING, word), (PROCESSING, word.removeprefix("processing"))]
            if not self._version_1:
                spellings.append(
                    (PROCESSING, re.sub("^(?:processingtime|hours)(?:at)?|(?:加工时间|工时)$", "", word))
                )
                spellings += [(STOCK, re.sub("^stock(?:at)?|(?:stock|库存)$", "", word))] * self._has_stock
            for kind, spelling in spellings:
                if len(matches := self._by_word.get(spelling, [])) == 1:
                    return _OWN, Meaning(kind + matches[0], unit)
        return None

    def _readings(self, heading: str) -> Iterator[tuple[str, str]]:
        """The ways to take it apart into a name and a unit."""
        name, unit = split_unit(heading)
        if any(map(str.isalnum, unit)) or not unit:
            yield heading, ""
        yield name, unit
        if match := (_WITH_UNIT_IN_VERSION_1 if self._version_1 else _WITH_UNIT).fullmatch(name[:200]):
            yield match[1], match[2] if match[2].isalpha() else match[2].replace("_", " ")


def match_columns(
    headings: Sequence[str],
    fields: Fields,
    factories: Collection[str] = (),
    mapped: Mapping[int, Meaning] | None = None,
    version_1: bool = False,
) -> MatchedColumns:
    """What is `mapped` comes first. In tables of version 1, a field's own name comes before its others."""
    matcher, columns = _Matcher(fields, factories, version_1), MatchedColumns()
    claims: dict[str, dict[int, int]] = defaultdict(dict)
    for column, heading in enumerate(headings):
        given = (mapped or {}).get(column, Meaning(""))
        found = matcher.meaning(given.target or heading) if heading else None
        if found is not None:
            rank, (target, unit) = found
            claims[target][column] = _OWN - 1 if given.target else rank
            columns.units[column] = given.unit or unit or (split_unit(heading)[1] if given.target else "")
    for target, ranks in claims.items():
        best = min(ranks.values())
        # Nothing is more plainly the id than `id`, and an export often has other numbers beside it.
        last = best if best < _OWN or version_1 or target == "id" else max(best, _OTHER)
        _claim(columns, target, [column for column, rank in ranks.items() if rank <= last])
    taken = columns.targets()
    absent = [name for name in fields if name not in columns.fields and name not in _NEVER_MISSED]
    for column, heading in enumerate(headings):
        if heading and column not in taken:
            columns.keep_as_text(heading, column)
            if column not in columns.units and (meant := lookalike(heading, [*absent, *factories])):
                columns.misspelt[column] = meant
    return columns


def _claim(columns: MatchedColumns, target: str, claimants: list[int]) -> None:
    prefix, colon, name = target.partition(":")
    groups = {EXTRA: columns.extras, PROCESSING: columns.factories, STOCK: columns.stock}
    groups.get(prefix + colon, columns.fields)[name if colon else target] = claimants[0]
    if len(claimants) > 1:
        columns.rivals[target] = claimants
