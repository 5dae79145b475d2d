"""What each column of the orders and factories tables means."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from mfisp.files.cells.names import fold_header, lookalike, split_unit, unit_problem
from mfisp.files.cells.values import fold

EXTRA = "extra:"
PROCESSING = "processing:"

Fields = Mapping[str, tuple[str, ...]]  # each field's other names, which count where its own is absent
_PLACE = {"x": (), "y": (), "lat": ("latitude",), "lon": ("longitude", "lng", "long")}
FACTORY_FIELDS: Fields = {
    "id": ("factory id", "factory"),
    **_PLACE,
    **dict.fromkeys(("power", "electricity_price", "max_vehicles"), ()),
}
ORDER_FIELDS: Fields = {
    "id": ("order id", "order", "order no", "order number"),
    **_PLACE,
    "weight": (),
    "due": ("due date", "due time", "due at", "due by", "deadline"),
    "service": ("service time", "service hours"),
    "late_penalty": ("lateness penalty", "penalty"),
    "processing": ("processing time", "processing hours"),
}
# Ordinary words such as `lot` are one letter from these, and their absence is reported anyway.
_NEVER_MISSED = {"id", *_PLACE}
_WITH_UNIT = re.compile(r"(.+?)[\s_]+(t|kg|lbs?|h|hrs|hours|mins?|minutes|days|km|m|kw|mw)", re.IGNORECASE)


def vocabulary(fields: Fields) -> set[str]:
    return {fold(name) for own, others in fields.items() for name in (own, *others)}


@dataclass
class MatchedColumns:
    """Column numbers by field, by factory id and by the name of a planner's own column."""

    fields: dict[str, int] = field(default_factory=dict)
    factories: dict[str, int] = field(default_factory=dict)
    extras: dict[str, int] = field(default_factory=dict)
    problems: list[tuple[int, str]] = field(default_factory=list)

    def claim(self, group: dict[str, int], name: str, column: int) -> None:
        if name in group:
            self.problems.append((column, f"a second column for {name}; rename or remove one"))
        group.setdefault(name, column)


def match_columns(headings: Sequence[str], fields: Fields, factories: Collection[str] = ()) -> MatchedColumns:
    columns = MatchedColumns()
    own_names = {fold(name): name for name in fields}
    others = {}
    for column, heading in enumerate(headings):
        name, unit = split_unit(heading)
        if heading.startswith(EXTRA):
            columns.claim(columns.extras, heading.removeprefix(EXTRA), column)
        elif heading.startswith(PROCESSING) and heading.removeprefix(PROCESSING) in factories:
            columns.claim(columns.factories, heading.removeprefix(PROCESSING), column)
        elif fold(name) in own_names and not (unit and heading in factories):
            _claim_field(columns, own_names[fold(name)], unit, column)
        elif heading in factories:
            columns.claim(columns.factories, heading, column)
        elif heading:
            others[column] = heading
    _match_other_names(columns, others, fields)
    _match_factories(columns, others, factories)
    absent = [name for name in fields if name not in columns.fields and name not in _NEVER_MISSED]
    for column, heading in others.items():
        if meant := lookalike(heading, [*absent, *factories]):
            advice = f"correct it, or head it {EXTRA + heading!r} if it is a column of your own"
            columns.problems.append((column, f"looks like a misspelling of {meant!r}; {advice}"))
        elif heading in columns.extras:
            columns.extras[f"{heading} {column + 1}"] = column
        else:
            columns.extras[heading] = column
    return columns


def _claim_field(columns: MatchedColumns, name: str, unit: str, column: int) -> None:
    columns.claim(columns.fields, name, column)
    if problem := unit_problem(name, unit):
        columns.problems.append((column, problem))


def _match_other_names(columns: MatchedColumns, others: dict[int, str], fields: Fields) -> None:
    """`Due date` and `weight_t`. Two such columns for one field are refused, except for the id."""
    readings = {}
    for column, heading in others.items():
        name, unit = split_unit(heading)
        match = _WITH_UNIT.fullmatch(name[:200])
        readings[column] = {fold(name): unit} | ({fold(match[1]): match[2]} if match else {})
    for name in [name for name in fields if name not in columns.fields]:
        for word in map(fold, (name, *fields[name])):
            for column in [column for column in others if word in readings[column]]:
                if name != "id" or name not in columns.fields:
                    _claim_field(columns, name, readings[column][word], column)
                    del others[column]


def _match_factories(columns: MatchedColumns, others: dict[int, str], factories: Collection[str]) -> None:
    by_word: dict[str, list[str]] = {}
    for factory in factories:
        by_word.setdefault(fold(factory), []).append(factory)
    for column, heading in list(others.items()):
        words = (fold(heading), fold_header(heading), fold_header(heading).removeprefix("processing"))
        word = next((word for word in words if len(by_word.get(word, ())) == 1), None)
        if word is not None:
            columns.claim(columns.factories, by_word[word][0], column)
            del others[column]
            if word != words[0] and (problem := unit_problem("processing", split_unit(heading)[1])):
                columns.problems.append((column, problem))
