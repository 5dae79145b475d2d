"""The orders and factories tables."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from typing import Any

from mfisp.data.limits import MAX_FACTORIES, MAX_LIST_COLUMNS, MAX_ORDERS
from mfisp.data.sites import Factory, Order, Site
from mfisp.errors import InputError
from mfisp.files.cells.dates import due_hours
from mfisp.files.cells.numbers import decimal_marks
from mfisp.files.cells.values import Cell, id_of, text_of
from mfisp.files.tables.instances.settings import TableSettings
from mfisp.files.tables.sheets.columns import (
    FACTORY_FIELDS,
    ORDER_FIELDS,
    PROCESSING,
    Fields,
    match_columns,
    vocabulary,
)
from mfisp.files.tables.sheets.key_values import require_columns
from mfisp.files.tables.sheets.table import FAILED, InputTable, Problems, Row, Source, column_letters

_IN_HOURS = ("service", "processing")


class _SiteTable:
    """`ids` has those of the bad rows too, so that one mistake is not reported again by other tables."""

    def __init__(
        self, source: Source, name: str, fields: Fields, factories: Collection[str], problems: Problems
    ) -> None:
        words = vocabulary(fields)
        self.table = table = InputTable(source.grid(name, words), words, problems)
        self._require_narrow(table.header)
        self.columns = match_columns(table.headings, fields, factories)
        for column, problem in self.columns.problems:
            table.complain(table.header, column, problem)
        require_columns(table, self.columns, [name for name in ("id", "weight") if name in fields])
        limit = (MAX_ORDERS, "orders") if fields is ORDER_FIELDS else (MAX_FACTORIES, "factories")
        self.rows = [self._require_narrow(row) for row in table.rows(*limit)]
        self._unheaded = [column for column, heading in enumerate(table.headings) if not heading]
        self.ids: dict[str, int] = {}
        self.readers: dict[int, Callable[[Cell], Any]] = {self.columns.fields["id"]: id_of}
        self.place_columns: tuple[str, ...] = ()

    def _require_narrow(self, row: Row) -> Row:
        if len(row.cells) > MAX_LIST_COLUMNS:
            raise InputError(f"{self.table.place(row)}: over the limit of {MAX_LIST_COLUMNS:,} columns")
        return row

    def choose_readers(self, settings: TableSettings) -> None:
        fields = self.columns.fields
        numeric = {column: name for name, column in fields.items() if name != "id"}
        numeric |= dict.fromkeys(self.columns.factories.values(), "processing")
        cells = dict(enumerate(zip_longest(*(row.cells for row in self.rows))))
        marks = {column: decimal_marks(cells.get(column, ())) for column in numeric}
        anywhere = set().union(*marks.values())
        for column, name in numeric.items():
            numbers = settings.numbers(self.table, marks[column], anywhere)
            self.readers[column] = numbers.hours if name in _IN_HOURS else numbers.number
            if name == "due":
                dates, start = settings.calendar(cells.get(column, ()))
                self.readers[column] = partial(due_hours, start=start, dates=dates, numbers=numbers)

    def require_places(self) -> None:
        """Without a distance matrix, every site needs coordinates."""
        pairs = [pair for pair in (("x", "y"), ("lat", "lon")) if self.columns.fields.keys() & set(pair)]
        if not pairs:
            self.table.complain(
                self.table.header, None, "needs the columns x, y or lat, lon, or a distances table"
            )
        elif len(pairs) == 1:
            require_columns(self.table, self.columns, pairs[0])
            self.place_columns = pairs[0]

    def values(self, row: Row, columns: dict[str, int]) -> dict[str, Any]:
        read, readers = self.table.read, self.readers
        return {
            name: value
            for name, column in columns.items()
            if (value := read(row, column, readers[column])) is not None
        }

    def site(self, kind: type[Site], row: Row, values: dict[str, Any]) -> Any:
        """The row as a record, or None once its problems are noted."""
        for name in ("id", "weight", *self.place_columns):
            if name in self.columns.fields and name not in values:
                self.table.complain(row, self.columns.fields[name], "is empty")
                values[name] = FAILED
        if (
            isinstance(site_id := values["id"], str)
            and self.ids.setdefault(site_id, row.number) != row.number
        ):
            self.table.complain(
                row, self.columns.fields["id"], f"{site_id} is a duplicate of row {self.ids[site_id]}"
            )
        # A harmless stand-in for each bad cell lets the rest of the row be checked.
        fields = {name: 0 if value is FAILED else value for name, value in values.items()}
        try:
            return kind.parse(fields | {"extra": dict(self._extras(row))})
        except InputError as error:
            for column, problem in dict.fromkeys(map(self._locate, error.problems)):
                label = f"{kind.__name__.lower()} {site_id}: " if isinstance(site_id, str) else ""
                self.table.complain(row, column, label + problem)
        return None

    def _locate(self, problem: str) -> tuple[int | None, str]:
        places = self.columns.fields | {f"processing, {id}": at for id, at in self.columns.factories.items()}
        for name, column in places.items():
            if problem.startswith(f"{name}: "):
                return column, problem.removeprefix(f"{name}: ")
        if problem.startswith("processing, "):
            return self.columns.fields.get("processing"), problem.rpartition(": ")[2]
        return None, problem

    def _extras(self, row: Row) -> Iterator[tuple[str, str]]:
        for name, column in self.columns.extras.items():
            if (cell := row.at(column)) is not None:
                yield name, text_of(cell)
        for column in (*self._unheaded, *range(len(self.table.headings), len(row.cells))):
            if (cell := row.at(column)) is not None:
                yield f"column {column_letters(column)}", text_of(cell)


def read_factories(
    source: Source, name: str, settings: TableSettings, needs_places: bool, problems: Problems
) -> tuple[list[Factory], list[str]]:
    sites = _SiteTable(source, name, FACTORY_FIELDS, (), problems)
    if not sites.rows:
        raise InputError(f"{sites.table.grid.place}: at least one factory is needed")
    if needs_places:
        sites.require_places()
    sites.choose_readers(settings)
    factories = [sites.site(Factory, row, sites.values(row, sites.columns.fields)) for row in sites.rows]
    return factories, list(sites.ids)


def read_orders(
    source: Source,
    name: str,
    settings: TableSettings,
    needs_places: bool,
    factories: list[str],
    problems: Problems,
) -> tuple[list[Order], list[str]]:
    sites = _SiteTable(source, name, ORDER_FIELDS, factories, problems)
    if needs_places:
        sites.require_places()
    _check_processing_columns(sites, factories)
    sites.choose_readers(settings)
    if "due" not in sites.columns.fields:
        settings.calendar(())
    _drop_total(sites)
    return [_order(sites, row, factories, settings) for row in sites.rows], list(sites.ids)


def _drop_total(sites: _SiteTable) -> None:
    """A last row that says it is a total, and whose weight bears that out, is not an order."""
    if len(sites.rows) > 2 and sites.rows[-1].is_labelled_total():
        column = sites.columns.fields["weight"]
        with suppress(InputError):
            *weights, total = (sites.readers[column](row.at(column)) for row in sites.rows)
            if total > max(weights) and math.isclose(total, sum(weights), rel_tol=1e-3):
                sites.rows.pop()


def _check_processing_columns(sites: _SiteTable, factories: list[str]) -> None:
    table, columns = sites.table, sites.columns
    if "processing" in columns.fields:
        if columns.factories:
            both = "give one processing column or one column per factory, not both"
            table.complain(table.header, columns.fields["processing"], both)
        return
    for factory in factories:
        if factory not in columns.factories:
            advice = f"add {PROCESSING + factory!r}, empty where it cannot make the order"
            table.complain(table.header, None, f"no column has the hours at factory {factory}; {advice}")


def _order(sites: _SiteTable, row: Row, factories: list[str], settings: TableSettings) -> Order:
    columns = sites.columns
    values = sites.values(row, columns.fields)
    if "processing" in values:
        hours = dict.fromkeys(factories, values["processing"])
    else:
        hours = sites.values(row, columns.factories)
    if not hours and factories and (columns.factories or "processing" in columns.fields):
        first = columns.fields.get("processing", min(columns.factories.values(), default=None))
        sites.table.complain(row, first, "no factory can make it: it has no processing hours")
    vehicle, weight = settings.fields.get("vehicle"), values.get("weight")
    if vehicle and isinstance(weight, float) and weight > vehicle.max_load:
        heavy = f"{weight:.10g} t is over the vehicle's capacity of {vehicle.capacity:.10g} t"
        sites.table.complain(row, columns.fields["weight"], heavy)
    values["processing"] = {factory: time for factory, time in hours.items() if time is not FAILED}
    return sites.site(Order, row, values)
