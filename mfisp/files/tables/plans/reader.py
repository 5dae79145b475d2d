"""A plan's decisions from its tables. The times and costs in them are worked out again."""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip, Unserved, VehiclePlan
from mfisp.data.plan_source import Mention, PlanSource, rows_text
from mfisp.errors import InputError
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.values import text_of
from mfisp.files.plan_json import FORMAT
from mfisp.files.tables.plans import columns
from mfisp.files.tables.plans.columns import DELIVERIES_SHEET, LEFT_OUT_SHEET, PRODUCTION_SHEET, VERSION
from mfisp.files.tables.plans.decisions import chosen_breaks, chosen_lines, chosen_start
from mfisp.files.tables.plans.rows import (
    DELIVERIES,
    LEFT_OUT,
    PRODUCTION,
    WORDS,
    PlanRow,
    RowReader,
    stamped_version,
)
from mfisp.files.tables.plans.vehicles import by_vehicle
from mfisp.files.tables.sheets.catalogue import find_tables, holders
from mfisp.files.tables.sheets.csv_files import csv_grid
from mfisp.files.tables.sheets.key_values import PlacedValue, read_entries, require_format
from mfisp.files.tables.sheets.table import Grid, Problems, Source

_NUMBERS = Numbers(point_by_default=True)


def plan_from_csv(data: bytes, instance: Instance | None, encoding: str | None) -> Plan:
    return _from_one_table(csv_grid(data, "plan table", WORDS, encoding), instance)


def plan_from_workbook(book: Source, instance: Instance | None) -> tuple[Plan, dict[str, Any]]:
    """The plan, and its stored bound. That holds after any edit; the method and seed do not."""
    if len(book.names) == 1:  # a CSV plan that was saved as a workbook
        return _from_one_table(book.grid(book.names[0], WORDS), instance), {}
    summary, problems = _summary(book), Problems()
    required = {PRODUCTION_SHEET: PRODUCTION, DELIVERIES_SHEET: DELIVERIES, LEFT_OUT_SHEET: LEFT_OUT}
    rows: dict[str, list[PlanRow]] = {LEFT_OUT_SHEET: []}
    with problems.raised_together():
        require_format(summary, FORMAT, VERSION)
        version = stamped_version(summary["version"].value if "version" in summary else None)
        reader = RowReader(instance, problems, version)
        for table, name in find_tables(
            book.names, (PRODUCTION_SHEET, DELIVERIES_SHEET), [LEFT_OUT_SHEET]
        ).items():
            with problems.collecting():
                rows[table] = reader.read(book.grid(name, WORDS), name, required[table])
    optional_orders = (
        {order.id for order in instance.orders if order.skip_cost is not None} if instance else ()
    )
    for row in rows[LEFT_OUT_SHEET]:
        row.status = row.status or ("skipped" if row.order in optional_orders else "unserved")
    bound = _stored_bound(summary)
    ours = {name for table in columns.SHEETS for name in holders(table, book.names)}
    source = PlanSource(
        cost=_stated_cost(summary),
        instance_hash=bound.get("instance_hash"),
        notes=tuple(reader.notes),
        own_sheets=tuple(name for name in book.names if name not in ours),
    )
    stops = rows[DELIVERIES_SHEET] + rows[LEFT_OUT_SHEET]
    return _assemble(rows[PRODUCTION_SHEET], stops, instance, source), bound


def _from_one_table(grid: Grid, instance: Instance | None) -> Plan:
    problems = Problems()
    reader = RowReader(instance, problems)
    with problems.raised_together():
        rows = reader.read(grid, "", (*DELIVERIES, "position"))
    stock = {(plant, order.id) for order in instance.orders for plant in order.stock} if instance else ()
    jobs = [row for row in rows if not (row.position == math.inf and (row.factory, row.order) in stock)]
    costs = [row.stated["cost_total"] for row in rows if "cost_total" in row.stated]
    cost = sum(costs) if costs and math.isfinite(sum(costs)) else None
    return _assemble(jobs, rows, instance, PlanSource(cost=cost, notes=tuple(reader.notes)))


def _summary(book: Source) -> dict[str, PlacedValue]:
    for name in holders("summary", book.names):
        with suppress(InputError):  # the planner may have made this sheet their own
            return read_entries(book, name, columns.SUMMARY_KEYS, Problems())[0]
    return {}


def _stored_bound(summary: dict[str, PlacedValue]) -> dict[str, Any]:
    keys = summary.keys() & {"instance_hash", "locks_hash", "bound_source"}
    document: dict[str, Any] = {key: text_of(summary[key].value) for key in keys}
    numbers = summary.keys() & {"lower_bound", "least_unserved"}
    return document | {key: _NUMBERS.number(summary[key].value) for key in numbers}


def _stated_cost(summary: dict[str, PlacedValue]) -> float | None:
    with suppress(KeyError, InputError):
        return cost if math.isfinite(cost := _NUMBERS.number(summary["total_cost"].value)) else None
    return None


def _assemble(
    jobs: list[PlanRow], stops: list[PlanRow], instance: Instance | None, source: PlanSource
) -> Plan:
    """The numbers give the sequence, and the order of the rows breaks ties."""
    left_out = [row for row in stops if row.status]
    jobs = [row for row in jobs if not row.status and row.position is not None]
    stops = [row for row in stops if not row.status]
    mentions = [row.mention() for row in jobs if not row.vehicle] + [row.mention() for row in left_out]
    production: dict[str, list[PlanRow]] = {row.factory: [] for row in jobs + stops}
    for row in sorted(jobs, key=lambda row: row.position or 0.0):
        production[row.factory].append(row)
    deliveries = defaultdict(list)
    for row in stops:
        deliveries[row.factory].append(row)

    parts, notes = [], list(source.notes)
    for factory, made in production.items():
        groups = instance.groups.get(factory, ()) if instance else ()
        fleet = enumerate(by_vehicle(deliveries[factory], groups, notes), 1)
        vehicles = [_vehicle(rows, number, mentions, notes) for number, rows in fleet]
        parts.append(
            FactoryPlan(factory, [row.order for row in made], vehicles, chosen_lines(made, instance))
        )
    return Plan(
        parts,
        [row.order for row in left_out if row.status == "skipped"],
        [Unserved(row.order, row.reason) for row in left_out if row.status == "unserved"],
        source=replace(source, mentions=tuple(mentions), notes=tuple(notes)),
    )


def _vehicle(rows: list[PlanRow], number: int, mentions: list[Mention], notes: list[str]) -> VehiclePlan:
    """Adds its rows to `mentions`. Trips that are numbered 1, 2, 3 need no labels."""
    by_trip = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row.trip, row.stop, row.turn)):
        by_trip[row.trip].append(row)
    is_counted = list(by_trip) == list(range(1, len(by_trip) + 1))
    trips = []
    for place, (written, own) in enumerate(by_trip.items(), 1):
        label = next(
            (row.trip_label for row in own if row.trip_label), None if is_counted else text_of(written)
        )
        marks = {row.locked for row in own}
        if marks >= {True, False}:
            notes.append(
                f"{rows_text(row.mention() for row in own)}: one row locks this trip, so it is locked"
            )
        trips.append(Trip([row.order for row in own], label, True in marks, chosen_breaks(own)))
        mentions += [row.mention(number, place) for row in own]
    return VehiclePlan(trips, rows[0].group, rows[0].vehicle, chosen_start(rows, notes))
