"""A few lines that say how the tables were read."""

import re
from collections.abc import Iterator

from mfisp.data.instance import Instance
from mfisp.data.moments import moment
from mfisp.errors import listing
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.units import conversion, is_unit
from mfisp.files.cells.values import fold, text_of
from mfisp.files.tables.instances.headings import (
    LOOKUP_KEYS,
    NUMBER,
    TEXT,
    TIME_KINDS,
    VERSION_1_FIELDS,
    YES_OR_NO,
)
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.sheets.columns import EXTRA, PROCESSING, match_columns
from mfisp.files.tables.sheets.table import column_letters

_MOST_NAMED = 30
_FEW_DIGITS = re.compile(r"\d{1,3}(?:[.,]\d+)?")


def counts(instance: Instance) -> Iterator[str]:
    parts = [
        _counted(len(instance.orders), "order"),
        _counted(len(instance.factories), "factory", "factories"),
    ]
    if instance.fleet is not None:
        unlimited = sum(group.count is None for group in instance.fleet)
        parts.append(
            _counted(len(instance.fleet), "vehicle group") + f" ({unlimited} unlimited)" * bool(unlimited)
        )
    if instance.locked:
        parts.append(_counted(len(instance.locked), "locked trip"))
    start = "No start is set, so times are in hours"
    if instance.start is not None:
        start = f"The start is {moment(instance.start, 0)}" + (
            f" in {instance.timezone}" if instance.timezone else ""
        )
        start = start.replace(f" {instance.start:%b} ", f" {instance.start:%b} {instance.start.year} ", 1)
    yield f"Read {', '.join(parts[:-1])} and {parts[-1]}. {start}."
    undated = sum(order.due is None for order in instance.orders)
    if undated and undated == len(instance.orders):
        yield "No order has a due time, so none can be late."
    elif undated:
        yield f"{undated:,} of the orders {'has' if undated == 1 else 'have'} no due time."


def _counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def column_lines(table: ListTable) -> Iterator[str]:
    """The headings that are not simply a field's name, and the columns that no solver will read."""
    headings = table.table.headings
    used, said, rules = set(), [], []
    first_fields = VERSION_1_FIELDS.get(table.layout.noun, table.layout.columns)
    for target, (column, _) in table.readers.items():
        columns = [column, *table.partners.get(target, ())]
        used.update(columns)
        unit = _unit(table, target, column)
        own_names = (fold(target), fold(target.removeprefix(PROCESSING)))
        is_plain = fold(headings[column]) in own_names or headings[column] == target
        if (unit or not is_plain or len(columns) > 1 or target in LOOKUP_KEYS) and target != "weight_unit":
            name = target.replace(":", " at ", 1)
            said.append(f"{' + '.join(repr(headings[each]) for each in columns)} is {name}{unit}")
        elif (
            target not in (*first_fields, "weight_unit")
            and not target.startswith(PROCESSING)
            and not table.version
        ):
            rules.append(headings[column])
    if rules:
        said.append(f"rules come from {listing(rules, _MOST_NAMED)}")
    if said:
        yield f"{table.place}: {listing(said, _MOST_NAMED)}."
    headed = {column for column, heading in enumerate(headings) if heading}
    unheaded = [
        column for column, cells in table.cells.items() if column not in headed and set(cells) != {None}
    ]
    unused = [name for name, column in table.columns.extras.items() if column not in used]
    unused += [f"column {column_letters(column)}" for column in unheaded]
    if unused:
        yield f"{table.place}: not used for planning: {listing(unused, _MOST_NAMED)}."


def _unit(table: ListTable, target: str, column: int) -> str:
    kind, stated = table.kind(target), table.columns.units.get(column, "")
    if kind in (TEXT, YES_OR_NO, "degrees") or (target == "weight" and target in table.partners):
        return ""
    if kind == NUMBER:
        return f" (in {stated})" if stated else ""
    if kind in TIME_KINDS:
        if stated and is_unit(stated, "h"):
            return f" (in {stated} from the start)"
        may_be_clock_hours = (
            table.context.settings.start and not table.version and target not in table.partners
        )
        has_hours = any(_FEW_DIGITS.fullmatch(text_of(cell)) for cell in table.cells.get(column, ()))
        return " (numbers are hours from the start)" if may_be_clock_hours and has_hours else ""
    if stated and is_unit(stated, kind) and conversion(stated, kind) != 1:
        return f" (converted from {stated} to {kind})"
    is_renamed = fold_header(table.table.headings[column]) not in (
        fold(target),
        fold(target.removeprefix(PROCESSING)),
    )
    return f" (in {kind})" if (is_renamed or stated) and table.table.headings[column] != target else ""


def note_newer_columns(table: ListTable) -> None:
    """Tables of version 1 keep their meaning, so say what a newer version would have made of them."""
    headings, own = table.table.headings, set(table.columns.extras.values())
    newer = match_columns(headings, table.layout.fields, table.factories).targets()
    known = table.columns.fields
    ignored = [
        f"{headings[column]!r} as {newer[column]}"
        for column in sorted(own)
        if not newer[column].startswith(EXTRA) and newer[column] not in known
    ]
    if ignored:
        table.note(
            f"the settings say version 1, where it is plain text; set version to 2 to read {listing(ignored)}"
        )
