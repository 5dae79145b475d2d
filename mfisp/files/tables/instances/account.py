"""A few lines that say how the tables were read."""

import re
from collections import defaultdict
from collections.abc import Iterator

from mfisp.data.instance import Instance
from mfisp.data.moments import moment
from mfisp.errors import brief, listing
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.units import conversion, is_unit
from mfisp.files.cells.values import fold, text_of
from mfisp.files.columns.column import Kind
from mfisp.files.columns.versions import FormatVersion
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.instances.matching import PROCESSING, match_columns
from mfisp.maps.addresses import meaning_of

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
    if instance.now:
        yield (
            f"This is the rest of a day that was cut at {moment(instance.start, instance.now)}. "
            "Nothing begins sooner."
        )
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
    said, rules = [], []
    for target, reader in table.readers.items():
        if target == "weight_unit":
            continue
        column, declared = reader.column, table.declared(target)
        columns = [column, *table.partners.get(target, ())]
        unit = _unit(table, target, column)
        is_plain = fold(headings[column]) in _own_names(target) or headings[column] == target
        if unit or not is_plain or len(columns) > 1 or declared.lookup:
            name = target.replace(":", " at ", 1)
            said.append(f"{' + '.join(repr(headings[each]) for each in columns)} is {name}{unit}")
        elif declared.version > table.layout.version and not table.version.is_stamped:
            rules.append(headings[column])
    if rules:
        said.append(f"rules come from {listing(rules, _MOST_NAMED)}")
    if said:
        yield f"{table.place}: {listing(said, _MOST_NAMED)}."
    is_on_roads = table.context.roads and "lat" in table.layout.columns
    unused = [name for name in (*table.unused(), *table.unheaded) if not (is_on_roads and meaning_of(name))]
    if unused:
        yield f"{table.place}: not used for planning: {listing(unused, _MOST_NAMED)}."


def _own_names(target: str) -> tuple[str, str]:
    return fold(target), fold(target.removeprefix(PROCESSING))


def _unit(table: ListTable, target: str, column: int) -> str:
    kind, own, stated = table.kind(target), table.declared(target).unit, table.columns.units.get(column, "")
    if kind is Kind.NUMBER:
        return f" (in {stated})" if stated else ""
    if kind.is_time:
        if stated and is_unit(stated, "h"):
            return f" (in {stated} from the start)"
        may_be_clock_hours = (
            table.context.settings.start and not table.version.is_stamped and target not in table.partners
        )
        has_hours = any(_FEW_DIGITS.fullmatch(text_of(cell)) for cell in table.cells.get(column, ()))
        return " (numbers are hours from the start)" if may_be_clock_hours and has_hours else ""
    if own in ("", "degrees") or target in table.partners:
        return ""
    if stated and is_unit(stated, own) and conversion(stated, own) != 1:
        return f" (converted from {stated} to {own})"
    is_renamed = fold_header(table.table.headings[column]) not in _own_names(target)
    return f" (in {own})" if (is_renamed or stated) and table.table.headings[column] != target else ""


def record_changes(table: ListTable) -> None:
    """The columns that count, though an earlier version of the format left them alone."""
    compatibility = table.context.compatibility
    for target, column in table.columns.fields.items():
        for each in (column, *table.partners.get(target, ())):
            heading, version = table.table.headings[each], table.columns.versions[each]
            if version > table.layout.version and table.filled(each) and not table.declared(target).lookup:
                meaning = f" as {target}" * (fold(heading) != fold(target))
                compatibility.changes[version].append(f"{brief(heading)}{meaning} in {table.place}")
            # A planner's own list of trucks does not have a column km_cost by chance.
            if table.layout.name == "fleet" and heading == target and ("_" in target or target == "count"):
                compatibility.is_typed_for = max(compatibility.is_typed_for, version)


def record_withheld(table: ListTable) -> None:
    """Tables keep the meaning of their version, so say what a newer one would have made of them."""
    headings, columns, unread = table.table.headings, table.columns, defaultdict(list)
    newest = match_columns(headings, table.layout, FormatVersion(), table.factories)
    for target, column in sorted(newest.fields.items(), key=lambda field: field[1]):
        is_newer = newest.versions[column] > table.version.number
        if is_newer and target not in columns.fields and column not in table.mapped:
            columns.outranked[column] = target  # so that it gets no second note
            unread[newest.versions[column]].append(f"{headings[column]!r} as {target}")
    for version, named in unread.items():
        table.context.compatibility.withheld[version].append(f"read {listing(named)} in {table.place}")
