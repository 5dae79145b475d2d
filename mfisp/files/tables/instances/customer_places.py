"""The table of customers with the places that their addresses were matched to, to be corrected once."""

import csv
import io
from pathlib import Path

from mfisp.errors import InputError, listing
from mfisp.files.cells.numbers import decimal_marks
from mfisp.files.cells.values import Cell, Rows, escape, text_of
from mfisp.files.columns.orders import ADDRESS_MATCH, CUSTOMERS, ORDERS
from mfisp.files.columns.versions import FormatVersion
from mfisp.files.output import write_text
from mfisp.files.roads.reading import RoadReading
from mfisp.files.tables.instances.matching import match_columns, vocabulary
from mfisp.files.tables.instances.opening import OpenTables
from mfisp.files.tables.instances.orders import OrderRows
from mfisp.files.tables.sheets.catalogue import holders
from mfisp.files.tables.sheets.csv_files import Folder
from mfisp.maps.addresses import Address, address_columns, address_of
from mfisp.maps.matches import Match, Precision

Matches = dict[str, dict[Address, Match]]  # by customer


def write_customers(tables: OpenTables, orders: OrderRows, roads: RoadReading, path: Path) -> str:
    """The planner's own rows and cells stay as they are. Returns a line on what was written."""
    sheet, matches = _Sheet(tables, path.suffix.lower() == ".xlsx"), _by_customer(orders, roads)
    several = [
        customer for customer, own in matches.items() if len({match.point for match in own.values()}) > 1
    ]
    for customer, own in matches.items():
        if customer not in several:
            sheet.fill_in(customer, *next(iter(own.items())))
    sheet.write(path)
    line = f"Wrote the matches of {len(matches) - len(several):,} customers to {path}."
    return line + f" Left as they were, since they have several addresses: {listing(several)}." * bool(
        several
    )


def _by_customer(orders: OrderRows, roads: RoadReading) -> Matches:
    table = orders.table
    column = table.columns.fields.get("customer")
    if column is None:
        column = match_columns(table.table.headings, ORDERS, FormatVersion(), table.factories).fields.get(
            "customer"
        )
    if column is None:
        raise InputError(
            f"{table.place}: no column names the customer, so there is no table of customers to write"
        )
    matches: Matches = {}
    own = roads.survey.matches[-len(orders.drafts) :] if roads.survey and orders.drafts else []
    for draft, known, match in zip(orders.drafts, orders.customers, own, strict=False):
        customer = known or text_of(draft.row.at(column))
        if customer and match.precision != Precision.GIVEN and "lat" not in draft.values:
            matches.setdefault(customer, {})[address_of(draft.extra)] = match
    return matches


class _Sheet:
    """The table as it stands, or a new one. Cells of a CSV file go back as they were typed."""

    def __init__(self, tables: OpenTables, is_workbook: bool) -> None:
        self._is_workbook, self._delimiter, self._mark = is_workbook, ",", "."
        self._rows: Rows = [["id"]]
        self._header, self._fields = self._rows[0], {"id": 0}
        self._row_of: dict[str, list[Cell]] = {}
        if "customer" in tables.lookups:
            self._take(tables)
        elif holders("customers", tables.source.names):
            raise InputError("the table of customers is not used, so nothing can be added to it")

    def _take(self, tables: OpenTables) -> None:
        lookup = tables.lookups["customer"]
        table, is_csv = lookup.table, isinstance(tables.source, Folder)
        grid = tables.source.grid(tables.names["customers"], vocabulary(CUSTOMERS, FormatVersion()))
        rows = {
            row.number: [
                cell if is_csv and not self._is_workbook else self._stored(cell) for cell in row.cells
            ]
            for row in grid.rows
        }
        self._rows, self._header = [*rows.values()], rows[table.table.header.number]
        self._header += [None] * (max(map(len, self._rows)) - len(self._header))
        self._fields = dict(table.columns.fields)
        if streets := address_columns(dict.fromkeys(table.columns.extras, "filled"))["address"]:
            self._fields["address"] = table.columns.extras[streets[0]]
        self._row_of = {name: rows[own[0].number] for name, own in lookup.rows.items()}
        amounts = (
            column for target, column in table.columns.fields.items() if not table.kind(target).is_words
        )
        marks = decimal_marks(cell for column in amounts for cell in table.cells.get(column, ()))
        self._delimiter = ";" if is_csv and not grid.comma_separated else ","
        self._mark = table.context.settings.numbers(table.table, marks).mark or "."

    def _stored(self, cell: Cell) -> Cell:
        if self._is_workbook or cell is None:
            return text_of(cell) if isinstance(cell, str) else cell
        return escape(text_of(cell), guard_formulas=True) if isinstance(cell, str) else text_of(cell)

    def fill_in(self, customer: str, address: Address, match: Match) -> None:
        if customer not in self._row_of:
            self._rows.append(self._row_of.setdefault(customer, []))
            self._put(customer, "id", self._stored(customer))
        row, column = self._row_of[customer], self._fields.get("address")
        if column is None or column >= len(row) or row[column] is None:
            self._put(customer, "address", self._stored(str(address)))
        for field, degrees in zip(("lat", "lon"), match.point or (None, None), strict=True):
            as_text = degrees is not None and not self._is_workbook
            self._put(customer, field, f"{degrees:.6f}".replace(".", self._mark) if as_text else degrees)
        self._put(customer, ADDRESS_MATCH, self._stored(str(match)))

    def _put(self, customer: str, field: str, cell: Cell) -> None:
        if field not in self._fields:
            self._fields[field] = len(self._header)
            self._header.append(field)
        row, column = self._row_of[customer], self._fields[field]
        row += [None] * (column + 1 - len(row))
        row[column] = cell

    def write(self, path: Path) -> None:
        rows = [row + [None] * (len(self._header) - len(row)) for row in self._rows]
        if self._is_workbook:
            from mfisp.files.tables.sheets.workbook_writer import write_workbook

            write_workbook(path, {"customers": rows})
        else:
            csv.writer(text := io.StringIO(), delimiter=self._delimiter).writerows(rows)
            write_text(path, text.getvalue(), "utf-8-sig")
