"""Two columns that could be the same field: a date and its time, the parts of an id, or a question."""

from collections.abc import Collection, Iterable
from datetime import date, datetime, time

from mfisp.errors import InputError, brief
from mfisp.files.cells.choices import says_nothing
from mfisp.files.cells.dates import Dates
from mfisp.files.cells.names import fold_header, loose_id
from mfisp.files.cells.times import time_of_day
from mfisp.files.cells.values import Cell, text_of
from mfisp.files.tables.instances.headings import DUE, TIME, VERSION_1_FIELDS
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.sheets.table import column_letters


def choose_key(table: ListTable, key: str, ids: Collection[str]) -> None:
    """Of `Customer No` and `Customer Name`, the one that the other table's ids are found in."""
    columns = table.columns
    candidates = columns.rivals.get(key, [columns.fields[key]])
    for column in candidates:
        columns.keep_as_text(table.table.headings[column], column)
    known = set(map(loose_id, ids))
    found = [
        column for column in candidates if any(loose_id(text_of(c)) in known for c in _filled(table, column))
    ]
    columns.fields[key] = (found or candidates)[0]
    if len(found) > 1 and len({table.cells[column] for column in found}) > 1:
        columns.rivals[key] = found
    elif ids:
        columns.rivals.pop(key, None)


def settle(table: ListTable) -> None:
    """Join the columns that belong together, and refuse the others by name."""
    columns = table.columns
    _find_window(table)
    _find_time_beside_date(table)
    for target, (first, *others) in list(columns.rivals.items()):
        if target == "id" and first in table.mapped:
            table.partners[target] = others
        elif table.kind(target) in (DUE, TIME) and (pair := _date_and_time(table, [first, *others])):
            columns.fields[target], table.partners[target] = pair[0], pair[1:]
        elif (plainest := _plainest(table, target, [first, *others])) is not None:
            columns.fields[target] = plainest
            for column in {first, *others} - {plainest}:
                columns.keep_as_text(table.table.headings[column], column)
                if target != "id":
                    table.doubles[column] = target
        else:
            rival = f"{brief(table.table.headings[first])} in column {column_letters(first)}"
            advice = "remove one, or say in a columns table which is meant"
            for column in others:
                table.table.complain(
                    table.table.header, column, f"a second column for {target}, beside {rival}; {advice}"
                )
        del columns.rivals[target]
    columns.extras = dict(sorted(columns.extras.items(), key=lambda extra: extra[1]))


def _plainest(table: ListTable, target: str, rivals: list[int]) -> int | None:
    """The one column that bears the field's own name. For the id, the plainest names do too, in turn."""
    first_names = VERSION_1_FIELDS.get(table.layout.noun, {})
    if target not in first_names or rivals[0] in table.mapped:
        return None
    for name in (target, *first_names[target]) if target == "id" else (target,):
        if named := [
            column for column in rivals if fold_header(table.table.headings[column]) == fold_header(name)
        ]:
            return named[0] if len(named) == 1 else None
    return None


def _find_time_beside_date(table: ListTable) -> None:
    """A column that is headed only `Time` belongs to the due date just before it."""
    columns = table.columns
    if (due := columns.fields.get("due")) is None or "due" in columns.rivals or table.version == 1:
        return
    heading = table.table.headings[due + 1 : due + 2]
    is_free = heading and columns.extras.get(heading[0]) == due + 1 and due + 1 not in table.mapped
    if is_free and fold_header(heading[0]) in ("time", "时间") and _date_and_time(table, [due, due + 1]):
        columns.rivals["due"] = [due, columns.extras.pop(heading[0])]


def _find_window(table: ListTable) -> None:
    """A `Delivery time` of 08:00-10:00 is a window."""
    columns = table.columns
    if "due" not in columns.fields or "window" in columns.fields or table.version == 1:
        return
    candidates = columns.rivals.get("due", [columns.fields["due"]])
    for column in candidates:
        cells = _filled(table, column)
        if cells and column not in table.mapped and all(map(_is_span, cells)):
            columns.fields["window"] = column
            rest = [other for other in candidates if other != column]
            del columns.fields["due"]
            columns.rivals.pop("due", None)
            columns.fields |= {"due": rest[0]} if rest else {}
            columns.rivals |= {"due": rest} if len(rest) > 1 else {}
            return


def _is_span(cell: Cell) -> bool:
    ends = text_of(cell).replace("–", "-").split("-")
    return len(ends) == 2 and all(time_of_day(end.strip()) for end in ends)


def _date_and_time(table: ListTable, pair: list[int]) -> list[int] | None:
    for days, times in (pair, pair[::-1]) if len(pair) == 2 else ():
        if _mostly(map(_is_a_day, _filled(table, days))) and _mostly(map(_is_a_time, _filled(table, times))):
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
    return time_of_day(cell, digits_suffice=len(text_of(cell)) > 2) is not None


def _filled(table: ListTable, column: int) -> set[Cell]:
    return {cell for cell in table.cells.get(column, ()) if cell is not None and not says_nothing(cell)}
