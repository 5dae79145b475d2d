"""A plan as lists for the shop floor and the drivers."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime

from mfisp.data.result import Result
from mfisp.data.timetable import CostParts, FactoryTimetable
from mfisp.files.cells.dates import on_the_clock
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.values import Cell, Rows, fold
from mfisp.files.instance_json import format_version
from mfisp.files.plan_json import FORMAT, plan_document
from mfisp.files.tables.sheets.columns import EXTRA

Record = dict[str, Cell]

_PRODUCTION = ("factory", "position", "order", "start", "end", "weight")
_TRIP = ("vehicle", "trip", "stop")
_TIMES = ("departure", "arrival", "due", "lateness", "load", "return", "trip_km")
_DELIVERIES = ("factory", *_TRIP, "order", *_TIMES, "weight")
_COSTS = ("energy", "fuel", "vehicles", "lateness", "total")
_SINGLE = (*_PRODUCTION, *_TRIP, *_TIMES, *(f"cost_{part}" for part in _COSTS), "format", "version")
SUMMARY_KEYS = (
    *("format", "version", "instance", "instance_hash", "total_cost", "status", "lower_bound", "gap"),
    *("bound_source", "method", "seed", "mfisp_version"),
)


def plan_sheets(result: Result) -> dict[str, Rows]:
    jobs, stops = _records(result)
    costs: Rows = [[factory.id, *_cost_cells(factory.costs)] for factory in result.factories]
    document = plan_document(result) | {"seed": None if result.seed is None else str(result.seed)}
    return {
        "production": _rows(result, _PRODUCTION, jobs),
        "deliveries": _rows(result, _DELIVERIES, stops),
        "costs": [["factory", *_COSTS], *costs, ["all factories", *_cost_cells(result.costs)]],
        "summary": [["key", "value"], *([key, document[key]] for key in SUMMARY_KEYS)],
    }


def plan_rows(result: Result) -> Rows:
    """One row for each order. A factory's costs stand on its first row, so each column sums to the plan's."""
    jobs, stops = _records(result)
    made = {job["order"]: job for job in jobs}
    costs: dict[Cell, list[Cell]] = {factory.id: _cost_cells(factory.costs) for factory in result.factories}
    for stop in stops:
        stop |= made[stop["order"]] | {"format": FORMAT, "version": format_version(result.instance)}
        stop |= zip((f"cost_{part}" for part in _COSTS), costs.pop(stop["factory"], ()), strict=False)
    return _rows(result, _SINGLE, stops)


def _cost_cells(costs: CostParts) -> list[Cell]:
    return [float(f"{cost:.10g}") for cost in (*asdict(costs).values(), costs.total)]


def _rows(result: Result, columns: tuple[str, ...], records: list[Record]) -> Rows:
    """The planner's own columns come last."""
    extras: dict[Cell, dict[str, str]] = {order.id: order.extra for order in result.instance.orders}
    names = list(dict.fromkeys(name for extra in extras.values() for name in extra))
    taken = {"", *map(fold, _SINGLE)}
    headings = [EXTRA + name if fold_header(name) in taken else name for name in names]
    body = ([*map(record.get, columns), *map(extras[record["order"]].get, names)] for record in records)
    return [[*columns, *headings], *body]


def _records(result: Result) -> tuple[list[Record], list[Record]]:
    start = result.instance.start
    orders = {order.id: order for order in result.instance.orders}
    jobs: list[Record] = [
        {
            "factory": factory.id,
            "position": position,
            "order": job.order,
            "start": _time(start, job.start),
            "end": _time(start, job.end),
            "weight": orders[job.order].weight,
        }
        for factory in result.factories
        for position, job in enumerate(factory.jobs, 1)
    ]
    stops = [stop for factory in result.factories for stop in _stops(factory, start)]
    for stop in stops:
        order = orders[str(stop["order"])]
        stop |= {"weight": order.weight, "due": None if order.due is None else _time(start, order.due)}
    return jobs, stops


def _stops(factory: FactoryTimetable, start: datetime | None) -> Iterator[Record]:
    for vehicle, trips in enumerate(factory.vehicles, 1):
        for number, trip in enumerate(trips, 1):
            for stop, delivery in enumerate(trip.deliveries, 1):
                yield {
                    "factory": factory.id,
                    "vehicle": vehicle,
                    "trip": number,
                    "stop": stop,
                    "order": delivery.order,
                    "departure": _time(start, trip.departure),
                    "arrival": _time(start, delivery.arrival),
                    "lateness": round(delivery.lateness, 4),
                    "load": round(delivery.load, 6),
                    "return": _time(start, trip.back),
                    "trip_km": round(trip.distance, 2),
                }


def _time(start: datetime | None, hours: float) -> Cell:
    """On the clock to the minute where there is a start, and otherwise in hours."""
    return (start and on_the_clock(start, round(hours * 60) / 60)) or round(hours, 4)
