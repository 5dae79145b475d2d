"""A plan's decisions from tables that a planner may have edited. Times and costs in them are ignored."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from mfisp.data.instance import Instance
from mfisp.data.limits import MAX_ORDERS
from mfisp.data.plan import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.data.sites import Site
from mfisp.errors import InputError
from mfisp.files.cells.names import id_mender, loose_id
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.values import Cell, id_of, text_of
from mfisp.files.plan_json import FORMAT, VERSION
from mfisp.files.tables.plans.writer import SUMMARY_KEYS
from mfisp.files.tables.sheets.catalogue import find_tables, holders
from mfisp.files.tables.sheets.columns import Fields, match_columns, vocabulary
from mfisp.files.tables.sheets.csv_files import csv_grid
from mfisp.files.tables.sheets.key_values import PlacedValue, read_entries, require_columns, require_format
from mfisp.files.tables.sheets.table import FAILED, Grid, InputTable, Problems, Row, Source

_PRODUCTION = ("factory", "order", "position")
_DELIVERIES = ("factory", "order", "vehicle", "trip", "stop")
_FIELDS: Fields = dict.fromkeys((*_PRODUCTION, *_DELIVERIES, "format", "version"), ())
_WORDS = vocabulary(_FIELDS)
_NUMBERS = Numbers(point_by_default=True)


class _Line(NamedTuple):
    """An order with no position or stop number goes last."""

    factory: str
    order: str
    position: float = math.inf
    vehicle: str = ""
    trip: float = math.inf
    stop: float = math.inf


def plan_from_csv(data: bytes, instance: Instance | None, encoding: str | None) -> Plan:
    grid = csv_grid(data, "plan table", _WORDS, encoding)
    problems = Problems()
    with problems.raised_together():
        lines = _lines(grid, (*_DELIVERIES, "position"), instance, problems)
    return _assemble(lines, lines)


def plan_from_workbook(book: Source, instance: Instance | None) -> Plan:
    problems = Problems()
    with problems.raised_together():
        if len(book.names) == 1:  # a CSV plan that was saved as a workbook
            jobs = stops = _lines(
                book.grid(book.names[0], _WORDS), (*_DELIVERIES, "position"), instance, problems
            )
        else:
            require_format(_summary(book), FORMAT, VERSION)
            names = find_tables(book.names, ("production", "deliveries"))
            with problems.collecting():
                jobs = _lines(book.grid(names["production"], _WORDS), _PRODUCTION, instance, problems)
            stops = _lines(book.grid(names["deliveries"], _WORDS), _DELIVERIES, instance, problems)
    return _assemble(jobs, stops)


def stored_bound(book: Source) -> dict[str, Any]:
    """A bound holds for the instance, whatever was done to the plan. The method and the seed do not."""
    entries = _summary(book)
    document: dict[str, Any] = {
        key: text_of(entries[key].value) for key in ("instance_hash", "bound_source") if key in entries
    }
    if "lower_bound" in entries:
        document["lower_bound"] = _NUMBERS.number(entries["lower_bound"].value)
    return document


def _summary(book: Source) -> dict[str, PlacedValue]:
    for name in holders("summary", book.names):
        with suppress(InputError):  # the planner may have made this sheet their own
            return read_entries(book, name, SUMMARY_KEYS, Problems())[0]
    return {}


def _lines(grid: Grid, names: Sequence[str], instance: Instance | None, problems: Problems) -> list[_Line]:
    table = InputTable(grid, _WORDS, problems)
    columns = match_columns(table.headings, _FIELDS)
    rows = list(table.rows(2 * MAX_ORDERS, "rows"))
    for row in rows:
        marker = {key: PlacedValue(row.at(columns.fields.get(key)), "") for key in ("format", "version")}
        require_format(
            {key: entry for key, entry in marker.items() if entry.value is not None}, FORMAT, VERSION
        )
    require_columns(table, columns, names)
    readers: dict[str, Callable[[Cell], object]] = {
        "factory": _id_reader(instance.factories if instance else ()),
        "order": _id_reader(instance.orders if instance else ()),
        "vehicle": lambda cell: loose_id(id_of(cell).removesuffix(".0")),
    }
    lines = []
    for row in rows:
        if _is_remark(row, [columns.fields[name] for name in names], columns.fields["order"]):
            continue
        values: dict[str, Any] = {}
        for name in names:
            value = table.read(row, columns.fields[name], readers.get(name, _NUMBERS.number))
            if value is None and name not in ("position", "stop"):
                table.complain(row, columns.fields[name], "is empty")
            elif value is not None and value is not FAILED:
                values[name] = value
        if not problems:
            lines.append(_Line(**values))
    return lines


def _id_reader(sites: Iterable[Site]) -> Callable[[Cell], str]:
    mend = id_mender(site.id for site in sites)
    return lambda cell: mend(id_of(cell))


def _is_remark(row: Row, decisions: list[int], order: int) -> bool:
    """A note, a heading or a total."""
    filled = sum(row.at(column) is not None for column in decisions)
    return row.at(order) is None and (filled <= 1 or row.is_labelled_total())


def _assemble(jobs: list[_Line], stops: list[_Line]) -> Plan:
    """The numbers give the sequence, and the order of the rows breaks ties."""
    production: dict[str, list[str]] = {line.factory: [] for line in jobs + stops}
    for line in sorted(jobs, key=lambda line: line.position):
        production[line.factory].append(line.order)
    fleets: dict[str, dict[str, dict[float, list[str]]]] = {factory: {} for factory in production}
    for line in sorted(stops, key=lambda line: (len(line.vehicle), line.vehicle, line.trip, line.stop)):
        trips = fleets[line.factory].setdefault(line.vehicle, {})
        trips.setdefault(line.trip, []).append(line.order)
    return Plan(
        [
            FactoryPlan(
                factory,
                orders,
                [VehiclePlan([Trip(trips[n]) for n in sorted(trips)]) for trips in fleets[factory].values()],
            )
            for factory, orders in production.items()
        ]
    )
