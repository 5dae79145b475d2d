"""Columns that could hold the same field: a date and its time, the parts of an id, or a question."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, datetime, time

from mfisp.errors import InputError, brief
from mfisp.files.cells.clock import is_clock_span, time_of_day
from mfisp.files.cells.dates import Dates
from mfisp.files.cells.names import fold_header, spellings
from mfisp.files.cells.numbers import two_numbers
from mfisp.files.cells.values import Cell, text_of
from mfisp.files.columns.column import Kind, declared_names
from mfisp.files.columns.places import COORDINATES
from mfisp.files.columns.versions import Feature
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.sheets.table import column_letters

_LON_FIRST = re.compile(r"(?:lon|lng).*lat|经.*纬", re.IGNORECASE)


def choose_key(table: ListTable, key: str, ids: Collection[str]) -> None:
    """Of `Customer No` and `Customer Name`, the one that the other table's ids are found in."""
    columns = table.columns
    candidates = columns.candidates.get(key, [columns.fields[key]])
    for column in candidates:
        columns.keep_as_text(table.table.headings[column], column)
    known = {spelling for name in ids for spelling in spellings(name)}
    found = [
        column
        for column in candidates
        if any(known.intersection(spellings(text_of(cell))) for cell in table.filled(column))
    ]
    columns.fields[key] = (found or candidates)[0]
    if len(found) > 1 and len({table.cells[column] for column in found}) > 1:
        columns.candidates[key] = found
    elif ids:
        columns.candidates.pop(key, None)


def settle(table: ListTable) -> None:
    """Join the columns that belong together, and refuse the others by name."""
    columns = table.columns
    if table.version.has(Feature.CLOCK_TIMES):
        _find_window(table)
        _find_time_beside_date(table)
    _find_coordinates_in_one_cell(table)
    for target, candidates in list(columns.candidates.items()):
        if target == "id" and candidates[0] in table.mapped:
            table.partners[target] = candidates[1:]
        elif table.kind(target) in (Kind.DUE, Kind.TIME) and (pair := _date_and_time(table, candidates)):
            columns.fields[target], table.partners[target] = pair[0], pair[1:]
        elif (plainest := _plainest(table, target, candidates)) is not None:
            columns.fields[target] = plainest
            for column in sorted(set(candidates) - {plainest}):
                _outrank(table, column, target)
        else:
            _refuse_all_but_the_oldest(table, target, candidates)
        del columns.candidates[target]
    _prefer_parts_to_a_newer_whole(table)
    columns.extras = dict(sorted(columns.extras.items(), key=lambda extra: extra[1]))


def _outrank(table: ListTable, column: int, target: str) -> None:
    table.columns.keep_as_text(table.table.headings[column], column)
    table.columns.outranked[column] = target


def _plainest(table: ListTable, target: str, candidates: list[int]) -> int | None:
    """The one column that bears the field's own name. For the id, its first other names do too, in turn."""
    declared = table.declared(target)
    if ":" in target or max(declared.version, table.layout.version) > 1 or candidates[0] in table.mapped:
        return None
    others = [heading.text for heading in declared_names(declared.headings) if heading.version == 1]
    for name in (target, *others) if target == "id" else (target,):
        if named := [
            column for column in candidates if fold_header(table.table.headings[column]) == fold_header(name)
        ]:
            return named[0] if len(named) == 1 else None
    return None


def _refuse_all_but_the_oldest(table: ListTable, target: str, candidates: list[int]) -> None:
    versions = table.columns.versions
    first, *others = sorted(candidates, key=versions.__getitem__)
    beside = f"{brief(table.table.headings[first])} in column {column_letters(first)}"
    for column in others:
        advice = "remove one, or say in a columns table which is meant"
        table.refuse_column(column, f"a second column for {target}, beside {beside}; {advice}")
    if versions[first] == versions[others[0]]:
        table.suspect(first, f"another column could be {target} too; say in a columns table which is meant")


def _prefer_parts_to_a_newer_whole(table: ListTable) -> None:
    """`Coordinates` beside x and y was a column of the planner's own before it could be read."""
    fields, versions = table.columns.fields, table.columns.versions
    for whole in [column for column in table.layout.declared if column.parts and column.field in fields]:
        parts = [part for part in (COORDINATES if whole.kind is Kind.PAIR else whole.parts) if part in fields]
        column = fields[whole.field]
        if column not in table.mapped and any(versions[fields[part]] < versions[column] for part in parts):
            _outrank(table, fields.pop(whole.field), parts[0])


def _find_coordinates_in_one_cell(table: ListTable) -> None:
    """A lone column for a coordinate, with two numbers in each cell, holds the other coordinate too."""
    fields = table.columns.fields
    lone = [name for name in (*COORDINATES, "lat_lon") if name in fields]
    if len(lone) == 1 and (cells := table.filled(fields[lone[0]])) and _mostly(map(_is_a_pair, cells)):
        heading = table.table.headings[fields[lone[0]]]
        is_lon_first = _LON_FIRST.search(heading) or (lone == ["lon"] and "lat" not in heading.lower())
        is_lon_first = is_lon_first or all(text_of(cell).upper().startswith("POINT") for cell in cells)
        whole = "x_y" if lone[0] in ("x", "y") else "lon_lat" if is_lon_first else "lat_lon"
        fields[whole] = fields.pop(lone[0])


def _is_a_pair(cell: Cell) -> bool:
    with suppress(InputError):
        return bool(two_numbers(cell)) and not re.fullmatch(r"-?\d+,\d+", text_of(cell))  # a decimal comma
    return False


def _find_time_beside_date(table: ListTable) -> None:
    """A column that is headed only `Time` belongs to the due date just before it."""
    columns = table.columns
    if (due := columns.fields.get("due")) is None or "due" in columns.candidates:
        return
    heading = table.table.headings[due + 1 : due + 2]
    is_free = (
        heading
        and columns.extras.get(heading[0]) == due + 1
        and due + 1 not in table.mapped | table.set_aside
    )
    if is_free and fold_header(heading[0]) in ("time", "时间") and _date_and_time(table, [due, due + 1]):
        columns.candidates["due"] = [due, columns.extras.pop(heading[0])]
        columns.versions[due + 1] = Feature.CLOCK_TIMES.version
        table.suspect(due + 1)


def _find_window(table: ListTable) -> None:
    """A `Delivery time` of 08:00-10:00 is a window."""
    columns = table.columns
    if "due" not in columns.fields or "window" in columns.fields:
        return
    candidates = columns.candidates.get("due", [columns.fields["due"]])
    for column in candidates:
        cells = table.filled(column)
        if cells and column not in table.mapped and all(map(is_clock_span, cells)):
            columns.fields["window"] = column
            rest = [other for other in candidates if other != column]
            del columns.fields["due"]
            columns.candidates.pop("due", None)
            columns.fields |= {"due": rest[0]} if rest else {}
            columns.candidates |= {"due": rest} if len(rest) > 1 else {}
            return


def _date_and_time(table: ListTable, pair: list[int]) -> list[int] | None:
    for days, times in (pair, pair[::-1]) if len(pair) == 2 else ():
        if _mostly(map(_is_a_day, table.filled(days))) and _mostly(map(_is_a_time, table.filled(times))):
            return [days, times]
    return None


def _mostly(answers: Iterable[bool]) -> bool:
    """One bad cell should get its own complaint, and not bring the column into doubt."""
    given = list(answers)
    return 2 * sum(given) > len(given) or not given


def _is_a_day(cell: Cell) -> bool:
    try:
        moment = Dates("dmy").moment(cell, digits_suffice=True)
    except InputError:  # it is a date in another order
        return True
    return moment.time() == time() if isinstance(moment, datetime) else isinstance(moment, date)


def _is_a_time(cell: Cell) -> bool:
    """A number with a point is hours."""
    text = text_of(cell)
    return time_of_day(cell, digits_suffice=len(text) > 2 and "." not in text) is not None
