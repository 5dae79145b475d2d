"""Money and volume have no unit of their own, so all columns that state one have to agree."""

from collections.abc import Collection

from mfisp.files.cells.units import currency
from mfisp.files.tables.instances.context import ReadingContext
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.instances.totals import same_unit


def note_currencies(context: ReadingContext, tables: Collection[ListTable]) -> None:
    units = [*context.settings.units]
    for table in tables:
        fields = table.columns.fields
        units += [(table.columns.units.get(fields[name], ""), table.declared(name).unit) for name in fields]
    if len(codes := {currency(*unit) for unit in units} - {None}) > 1:
        named = " and ".join(sorted(map(str, codes)))
        context.notes.append(f"prices are stated in {named}, and are added up as if in one currency")


def require_one_volume_unit(tables: Collection[ListTable]) -> None:
    stated = [
        (table, column, unit)
        for table in tables
        for name, column in table.columns.fields.items()
        if name in ("volume", "volume_capacity")
        and (unit := table.columns.units[column].partition(" per ")[0])
    ]
    for table, column, unit in stated[1:]:
        first, _, expected = stated[0]
        if not same_unit(unit, expected, "litre"):
            clash = f"is in {unit}, but {first.place} has volumes in {expected}; use one unit for both"
            table.table.complain(table.table.header, column, clash)
