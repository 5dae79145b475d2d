"""The plan file. Reading needs only the decisions; the rest is worked out again."""

from dataclasses import asdict
from typing import Any

from pydantic import ConfigDict, Field

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip, Unserved, VehiclePlan
from mfisp.data.result import OPTIMALITY_GAP, Progress, Result
from mfisp.data.schema import Amount, Id, Record, Text
from mfisp.data.timetable import FactoryTimetable, TimedTrip
from mfisp.errors import InputError
from mfisp.files.instance_json import format_version
from mfisp.files.json_document import format_document
from mfisp.version import VERSION as MFISP_VERSION

FORMAT = "mfisp-plan"
VERSION = 2
_MOST_HISTORY_POINTS = 500


class _Lenient(Record):
    model_config = ConfigDict(extra="ignore")


class _Trip(_Lenient):
    stops: tuple[Id, ...]


class _Vehicle(_Lenient):
    trips: tuple[_Trip, ...]
    group: Id | None = None


class _Factory(_Lenient):
    id: Id
    production: tuple[Id, ...] = ()
    vehicles: tuple[_Vehicle, ...] = ()


class _Unserved(_Lenient):
    order: Id
    reason: Text = ""


class _Decisions(_Lenient):
    factories: tuple[_Factory, ...]
    skipped: tuple[Id, ...] = ()
    unserved: tuple[_Unserved, ...] = ()


class _Provenance(_Lenient):
    lower_bound: Amount | None = None
    bound_source: Text | None = None
    bounds: dict[Text, Amount] = Field(default_factory=dict)
    method: Text | None = None
    seed: int | None = None
    seconds: Amount | None = None
    iterations: int | None = None
    interrupted: bool = False
    notes: tuple[Text, ...] = ()
    history: tuple[tuple[Amount, Amount | None, Amount | None], ...] = ()


def plan_from_document(document: dict[str, Any]) -> Plan:
    decisions = _Decisions.parse(document)
    return Plan(
        [
            FactoryPlan(
                factory.id,
                factory.production,
                [
                    VehiclePlan([Trip(trip.stops) for trip in vehicle.trips], vehicle.group)
                    for vehicle in factory.vehicles
                ],
            )
            for factory in decisions.factories
        ],
        decisions.skipped,
        [Unserved(item.order, item.reason) for item in decisions.unserved],
    )


def provenance(document: dict[str, Any], instance: Instance, cost: float) -> dict[str, Any]:
    """The fields of a `Result` that a plan file holds, if the file was made for this very instance."""
    if document.get("instance_hash") != instance.fingerprint:
        return {}
    stored = _Provenance.parse(document)
    if stored.lower_bound is not None and stored.lower_bound > cost * (1 + OPTIMALITY_GAP):
        raise InputError(f"lower_bound: {stored.lower_bound:.10g} is above the plan's own cost, {cost:.10g}")
    return dict(stored) | {"history": tuple(Progress(*point) for point in stored.history)}


def format_plan(result: Result) -> str:
    return format_document(plan_document(result))


def plan_document(result: Result) -> dict[str, Any]:
    stride = -(-len(result.history) // _MOST_HISTORY_POINTS) or 1
    return {
        "format": FORMAT,
        "version": format_version(result.instance),
        "instance": result.instance.name,
        "instance_hash": result.instance.fingerprint,
        "total_cost": result.cost,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "bound_source": result.bound_source,
        "bounds": dict(result.bounds),
        "costs": asdict(result.costs),
        "method": result.method,
        "seed": result.seed,
        "mfisp_version": MFISP_VERSION,
        "seconds": result.seconds,
        "iterations": result.iterations,
        "interrupted": result.interrupted,
        "notes": list(result.notes),
        "factories": [_factory_document(factory) for factory in result.factories],
        "history": [
            [round(seconds, 4), cost, bound] for seconds, cost, bound in result.history[::-stride][::-1]
        ],
    }


def _factory_document(factory: FactoryTimetable) -> dict[str, Any]:
    return {
        "id": factory.id,
        "production": [job.order for job in factory.jobs],
        "completions": [job.end for job in factory.jobs],
        "vehicles": [{"trips": [_trip_document(trip) for trip in trips]} for trips in factory.vehicles],
        "costs": asdict(factory.costs),
    }


def _trip_document(trip: TimedTrip) -> dict[str, Any]:
    return {
        "stops": [delivery.order for delivery in trip.deliveries],
        "departure": trip.departure,
        "arrivals": [delivery.arrival for delivery in trip.deliveries],
        "lateness": [delivery.lateness for delivery in trip.deliveries],
        "return": trip.back,
        "load": trip.load,
        "distance": trip.distance,
        "fuel": trip.fuel,
    }
