"""The plan file. Reading needs only the decisions; the rest is worked out again."""

import hashlib
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field

from mfisp.data.limits import MAX_MAGNITUDE
from mfisp.data.plan import FactoryPlan, Plan, Trip, Unserved, VehiclePlan
from mfisp.data.plan_source import Mention, PlanSource
from mfisp.data.result import OPTIMALITY_GAP, Progress, Result
from mfisp.data.schema import Amount, Id, Record, Text
from mfisp.errors import InputError
from mfisp.files.instance_json import format_version
from mfisp.files.json_document import format_document
from mfisp.version import VERSION as MFISP_VERSION
from mfisp.views.changes import PlanChanges
from mfisp.views.plan import PlanView, cost_parts
from mfisp.views.trips import FactoryView, TripView

FORMAT = "mfisp-plan"
VERSION = 2
_MOST_HISTORY_POINTS = 500
_BOUND_KEYS = ("lower_bound", "bound_source", "bounds")


_Label = Annotated[Id | None, BeforeValidator(lambda label: None if label == "" else label)]


class _Lenient(Record):
    model_config = ConfigDict(extra="ignore")


class _StoredTrip(_Lenient):
    stops: tuple[Id, ...]
    label: _Label = None
    locked: bool | None = None
    departure: Any = None
    arrivals: Any = None
    waiting: Any = None


class _StoredVehicle(_Lenient):
    trips: tuple[_StoredTrip, ...]
    group: Id | None = None
    label: _Label = None


class _StoredFactory(_Lenient):
    id: Id
    production: tuple[Id, ...] = ()
    vehicles: tuple[_StoredVehicle, ...] = ()


class _StoredUnserved(_Lenient):
    order: Id
    reason: Text | None = None


class _StoredPlan(_Lenient):
    factories: tuple[_StoredFactory, ...]
    skipped: tuple[Id, ...] | None = None
    unserved: tuple[_StoredUnserved, ...] | None = None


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
    stored = _StoredPlan.parse(document)
    parts = [
        FactoryPlan(factory.id, factory.production, [*map(_vehicle_plan, factory.vehicles)])
        for factory in stored.factories
    ]
    written_for = document.get("instance_hash")
    source = PlanSource(
        tuple(mention for factory in stored.factories for mention in _mentions(factory)),
        cost=_stated_number(document.get("total_cost")),
        instance_hash=written_for if isinstance(written_for, str) else None,
    )
    unserved = [Unserved(item.order, item.reason or "") for item in stored.unserved or ()]
    return Plan(parts, stored.skipped or (), unserved, source=source)


def _vehicle_plan(vehicle: _StoredVehicle) -> VehiclePlan:
    trips = [Trip(trip.stops, trip.label, bool(trip.locked)) for trip in vehicle.trips]
    return VehiclePlan(trips, vehicle.group, vehicle.label)


def _mentions(factory: _StoredFactory) -> Iterator[Mention]:
    for vehicle_number, vehicle in enumerate(factory.vehicles, 1):
        for trip_number, trip in enumerate(vehicle.trips, 1):
            for place, order in enumerate(trip.stops):
                values = {"departure": trip.departure}
                for name, listed in (("arrival", trip.arrivals), ("waiting", trip.waiting)):
                    if isinstance(listed, list) and len(listed) == len(trip.stops):
                        values[name] = listed[place]
                stated = {name: value for name, value in values.items() if _stated_number(value) is not None}
                yield Mention(order, factory.id, vehicle_number, trip_number, stated=stated)


def _stated_number(value: Any) -> float | None:
    """Reading never fails on what is not a decision."""
    return value if type(value) in (int, float) and abs(value) <= MAX_MAGNITUDE**2 else None


def provenance(document: dict[str, Any], result: Result) -> dict[str, Any]:
    """The fields of a `Result` that a plan file holds, as far as they are true of this instance and plan."""
    if document.get("instance_hash") != result.instance.fingerprint:
        return {}
    stored = _Provenance.parse(document)
    known = dict(stored) | {"history": tuple(Progress(*point) for point in stored.history)}
    stated_cost = _stated_number(document.get("total_cost"))
    if stated_cost is not None and abs(stated_cost - result.cost) > OPTIMALITY_GAP * result.cost:
        known = {key: known[key] for key in _BOUND_KEYS}  # It was edited, so no search found it.
    if result.unserved or document.get("locks_hash") not in (None, locks_hash(result.plan)):
        return {key: value for key, value in known.items() if key not in (*_BOUND_KEYS, "history", "notes")}
    if stored.lower_bound is not None and stored.lower_bound > result.cost * (1 + OPTIMALITY_GAP):
        raise InputError(
            f"lower_bound: {stored.lower_bound:.10g} is above the plan's own cost, {result.cost:.10g}"
        )
    return known


def locks_hash(plan: Plan) -> str | None:
    """Ties a stored bound to the locked trips under which it holds. None where no trip is locked."""
    locks = sorted(
        ascii((part.id, vehicle.group, trip.stops))
        for part in plan.factories
        for vehicle in part.vehicles
        for trip in vehicle.trips
        if trip.locked
    )
    return hashlib.sha256("".join(locks).encode()).hexdigest() if locks else None


def format_plan(result: Result) -> str:
    return format_document(plan_document(result))


def plan_summary(result: Result) -> dict[str, Any]:
    """What every format says of a plan as a whole."""
    instance = result.instance
    locks = locks_hash(result.plan)
    return {
        "format": FORMAT,
        "version": format_version(instance),
        "instance": instance.name,
        "instance_hash": instance.fingerprint,
        "total_cost": result.cost,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "bound_source": result.bound_source,
        "method": result.method,
        "seed": result.seed,
        "mfisp_version": MFISP_VERSION,
        **({"locks_hash": locks} if locks else {}),
    }


def plan_document(result: Result) -> dict[str, Any]:
    view = PlanView(result)
    stride = -(-len(result.history) // _MOST_HISTORY_POINTS) or 1
    return {
        **plan_summary(result),
        "bounds": dict(result.bounds),
        "costs": cost_parts(result.instance, result.costs),
        "seconds": result.seconds,
        "iterations": result.iterations,
        "interrupted": result.interrupted,
        "notes": view.notes,
        **left_out_document(view),
        **({"changes": _changes_document(view.changes)} if view.changes else {}),
        "factories": [_factory_document(view, factory) for factory in view.factories],
        "history": [
            [round(seconds, 4), cost, bound] for seconds, cost, bound in result.history[::-stride][::-1]
        ],
    }


def left_out_document(view: PlanView) -> dict[str, Any]:
    reasons = {item.order.id: item.reason for item in view.left_out}
    plan = view.result.plan
    return {
        "skipped": list(plan.skipped),
        "skip_reasons": {order: reasons[order] for order in plan.skipped},
        "unserved": [{"order": item.order, "reason": reasons[item.order]} for item in plan.unserved],
    }


def _changes_document(changes: PlanChanges) -> dict[str, Any]:
    orders = [
        {
            "order": order,
            "kinds": list(kinds),
            "before": was and was._asdict(),
            "after": now and now._asdict(),
        }
        for order, kinds, was, now in changes.orders
    ]
    return changes._asdict() | {"orders": orders}


def _factory_document(view: PlanView, factory: FactoryView) -> dict[str, Any]:
    jobs = factory.timetable.jobs
    return {
        "id": factory.factory.id,
        "production": [job.order for job in jobs],
        "lines": [job.line for job in jobs],
        "starts": [job.start for job in jobs],
        "completions": [job.end for job in jobs],
        "vehicles": [
            {
                "label": vehicle.label,
                **({} if vehicle.group.id is None else {"group": vehicle.group.id}),
                "trips": [_trip_document(trip) for trip in vehicle.trips],
            }
            for vehicle in factory.vehicles
        ],
        "costs": cost_parts(view.instance, factory.timetable.costs),
    }


def _trip_document(trip: TripView) -> dict[str, Any]:
    timed = trip.timed
    return {
        "stops": [delivery.order for delivery in timed.deliveries],
        **({} if trip.label == str(trip.number) else {"label": trip.label}),
        **({"locked": True} if trip.locked else {}),
        "departure": timed.departure,
        "leave_by": timed.leave_by,
        "arrivals": [delivery.arrival for delivery in timed.deliveries],
        "waiting": [delivery.waiting for delivery in timed.deliveries],
        "lateness": [delivery.lateness for delivery in timed.deliveries],
        "return": timed.back,
        "load": timed.load,
        "volume": timed.volume,
        "distance": timed.distance,
        "fuel": timed.fuel,
    }
