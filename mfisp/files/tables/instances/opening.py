"""Finds an instance's tables, and settles what their columns mean and how their cells are to be read."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from mfisp.errors import InputError, listing
from mfisp.files.cells.units import currency
from mfisp.files.tables.instances import account, headings, rivals
from mfisp.files.tables.instances.asides import same_unit
from mfisp.files.tables.instances.cell_readers import choose_readers, time_cells
from mfisp.files.tables.instances.context import ReadingContext
from mfisp.files.tables.instances.headings import LOOKUP_KEYS, Layout
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.instances.lookups import LookupTable
from mfisp.files.tables.instances.orders import require_hours
from mfisp.files.tables.instances.settings import TableSettings
from mfisp.files.tables.sheets.catalogue import INSTANCE_TABLES, VERSION_1_TABLES, find_tables, holders
from mfisp.files.tables.sheets.columns import vocabulary
from mfisp.files.tables.sheets.csv_files import CsvFile
from mfisp.files.tables.sheets.table import HEADER_SEARCH_ROWS, Problems, Source, header_score

_PAIRS = (("x", "y"), ("lat", "lon"))
_DATE_ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year"}


class OpenTables:
    """The tables, ready for their rows to be read.

    Attributes:
        names: The sheet or file of each table that is used.
        lists: The tables with a row for each thing, by what they hold.
        lookups: The customers and the products, by the order's field that names one.
    """

    def __init__(
        self, source: Source, export: Source | None, overrides: Mapping[str, Any], problems: Problems
    ) -> None:
        self.source, self._export = source, export
        required = ("factories", "settings") if export else ("orders", "factories", "settings")
        settings = TableSettings(source, find_tables(source.names, required)["settings"], overrides, problems)
        self.context = context = ReadingContext(settings, problems)
        is_version_1 = settings.version == 1
        known = VERSION_1_TABLES if is_version_1 else INSTANCE_TABLES
        optional = [table for table in known if table not in (*required, "orders")]
        self.names = find_tables(source.names, required, optional, other_names=not is_version_1)
        self.lists: dict[str, ListTable] = {}
        self.lookups: dict[str, LookupTable] = {}
        if "columns" in self.names:
            context.column_map.read(source, self.names["columns"], problems)
        self._open_factories()
        for role, layout in (("fleet", headings.FLEET), ("locked", headings.LOCKED)):
            if role in self.names:
                self._ready(self._open(role, layout), ("factory", "stops") if role == "locked" else ("id",))
        self._open_orders()
        settings.settle_dates(cell for table in self.lists.values() for cell in time_cells(table))
        for table in self.lists.values():
            choose_readers(table)
        self._check_volume_units()
        self._check_currencies()

    def place(self, role: str) -> tuple[str, ...]:
        """The coordinates that every row needs, which is none where there is a matrix of distances."""
        tables = [self.lists[role], *(lookup.table for lookup in self.lookups.values() if role == "orders")]
        fields = {name for table in tables for name in table.columns.fields}
        pairs = [pair for pair in _PAIRS if fields.intersection(pair)]
        if "distances" in self.names or len(pairs) > 1:
            return ()
        table = tables[0].table
        if not pairs:
            others = "or a distances table" + (
                ", or a customers table that has them" if role == "orders" else ""
            )
            table.complain(table.header, None, f"needs the columns x, y or lat, lon, {others}")
            return ()
        _require(tables[0], [name for name in pairs[0] if name not in fields])
        return pairs[0]

    def lines(self) -> Iterator[str]:
        """How the columns were read, and which tables were not."""
        settings = self.context.settings
        for table in self.lists.values():
            yield from account.column_lines(table)
            if table.version == 1:
                account.note_newer_columns(table)
        if settings.converted:
            yield f"Settings: {', '.join(settings.converted)}."
        if settings.dates.guessed:
            yield f"Dates are read as {_DATE_ORDERS[settings.dates.guessed]}, which puts them near the start."
        unused = [name for name in self.source.names if name not in self.names.values()]
        newer = [
            name
            for table in INSTANCE_TABLES[1:]
            for name in holders(table, unused)
            if table not in self.names
        ]
        if settings.version == 1 and newer:
            self.context.notes.append(f"the settings say version 1; set version to 2 to use {listing(newer)}")
        unused = [name for name in unused if not (settings.version and holders("guide", [name]))]
        if self._export:
            unused = [name for name in unused if name != self._orders_name or holders("orders", [name])]
            unused += [
                f"{name} beside the orders" for name in self._export.names if name != self._orders_name
            ]
        if unused:
            yield f"Tables that are not used: {listing(unused, 20)}."

    def _open(self, role: str, layout: Layout) -> ListTable:
        version = self.context.settings.version
        self.lists[role] = ListTable(self.context, self.source, self.names[role], role, layout, version)
        return self.lists[role]

    def _ready(self, table: ListTable, required: tuple[str, ...], *needed: tuple[str, ...]) -> None:
        _require(table, required)
        table.leave_out_asides(needed)
        table.note_what_a_sheet_hides()
        rivals.settle(table)

    def _open_factories(self) -> None:
        table = self._open("factories", headings.FACTORIES)
        self._ready(table, ("id",), *[("x", "y", "lat", "lon")] * ("distances" not in self.names))
        if not table.rows:
            raise InputError(f"{table.place}: at least one factory is needed")
        self.context.factories += dict.fromkeys(filter(None, map(table.id_in, table.rows)))

    def _open_orders(self) -> None:
        layout = headings.ORDERS.without(
            *(key for key, table in LOOKUP_KEYS.items() if table not in self.names)
        )
        if self._export is None:
            table = self._open("orders", layout)
        else:
            if isinstance(self._export, CsvFile):
                self._export.encoding = self.context.settings.encoding
            self._orders_name = self._sheet_of_orders(self._export)
            table = self.lists["orders"] = ListTable(
                self.context, self._export, self._orders_name, "orders", layout, None
            )
        _require(table, ("id",))
        needed = [
            ("weight", "product", "customer"),
            ("processing", "stock", "skip_cost", "product", "customer"),
        ]
        table.leave_out_asides(
            needed + [("x", "y", "lat", "lon", "customer")] * ("distances" not in self.names)
        )
        table.note_what_a_sheet_hides()
        for key, other in (("customer", headings.CUSTOMERS), ("product", headings.PRODUCTS)):
            if key in table.columns.fields:
                lookup = self._open(LOOKUP_KEYS[key], other)
                _require(lookup, ("id",))
                rivals.settle(lookup)
                self.lookups[key] = LookupTable(lookup)
                rivals.choose_key(table, key, self.lookups[key].rows)
            elif name := self.names.pop(LOOKUP_KEYS[key], None):
                self.context.notes.append(f"{name} is not used, since the orders have no column {key}")
        if "quantity" in table.columns.fields:
            rivals.choose_key(table, "quantity", ())
            if "product" not in self.lookups:
                del table.columns.fields["quantity"]
                table.columns.rivals.pop("quantity", None)
        rivals.settle(table)
        _require(table, ("quantity",) * ("product" in self.lookups))
        if not any("weight" in lookup.table.columns.fields for lookup in self.lookups.values()):
            _require(table, ("weight",))
        require_hours(table, self.lookups)

    def _sheet_of_orders(self, export: Source) -> str:
        """The sheet that is named so, or else the one that has the headings of orders."""
        if len(named := holders("orders", export.names) or export.names) == 1:
            return named[0]
        words = vocabulary(headings.ORDERS.fields) | vocabulary(
            {"": tuple(self.context.column_map.headings("orders"))}
        )
        fitting = []
        for name in named:
            with suppress(InputError):
                head = islice(export.grid(name, words).rows, HEADER_SEARCH_ROWS)
                fitting += [name] * any(header_score(row.cells, words) > 2 for row in head)
        if len(fitting) != 1:
            raise InputError(
                f"--orders: which of the sheets {listing(named)} has the orders? Name it 'orders'"
            )
        return fitting[0]

    def _check_currencies(self) -> None:
        units = [*self.context.settings.units]
        for table in self.lists.values():
            units += [
                (table.columns.units.get(at, ""), table.kind(name))
                for name, at in table.columns.fields.items()
            ]
        if len(codes := {currency(*unit) for unit in units} - {None}) > 1:
            named = " and ".join(sorted(map(str, codes)))
            self.context.notes.append(f"prices are stated in {named}, and are added up as if in one currency")

    def _check_volume_units(self) -> None:
        """Volume has no unit of its own, so all that state one must agree."""
        stated = [
            (table, column, unit)
            for table in self.lists.values()
            for name in ("volume", "volume_capacity")
            if (
                unit := table.columns.units.get(column := table.columns.fields.get(name, -1), "").partition(
                    " per "
                )[0]
            )
        ]
        for table, column, unit in stated[1:]:
            if not same_unit(unit, stated[0][2], "litre"):
                first, _, expected = stated[0]
                clash = f"is in {unit}, but {first.place} has volumes in {expected}; use one unit for both"
                table.table.complain(table.table.header, column, clash)


def _require(table: ListTable, names: Iterable[str]) -> None:
    missing = [name for name in names if name not in table.columns.fields]
    if missing:
        found = listing([heading for heading in table.table.headings if heading], 30)
        advice = f"the headings are {found}. Rename one, or say in a columns table which it is"
        place = table.table.place(table.table.header)
        raise InputError(*(f"{place}: the column {name} is missing; {advice}" for name in missing))
