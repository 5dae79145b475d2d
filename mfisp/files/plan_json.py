"""A plan as JSON, with its times and costs."""

import hashlib
from dataclasses import asdict
from typing import Any

from mfisp.data.plan import Plan
from mfisp.data.result import Result
from mfisp.files.instance_json import format_version
from mfisp.files.json_document import format_document
from mfisp.version import VERSION as MFISP_VERSION
from mfisp.views.changes import PlanChanges
from mfisp.views.plan import PlanView, cost_parts
from mfisp.views.trips import FactoryView, TripView

FORMAT = "mfisp-plan"
VERSION = 3
_MOST_HISTORY_POINTS = 500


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
        "version": format_version(instance, result.plan),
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
        **({"least_unserved": result.least_unserved} if result.least_unserved else {}),
    }


def plan_document(result: Result) -> dict[str, Any]:
    view = PlanView(result)
    version = format_version(result.instance, result.plan)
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
        "factories": [_factory_document(view, factory, version) for factory in view.factories],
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


def _factory_document(view: PlanView, factory: FactoryView, version: int) -> dict[str, Any]:
    jobs = factory.timetable.jobs
    changeovers = [job.changeover and asdict(job.changeover) for job in jobs]
    return {
        "id": factory.factory.id,
        "production": [job.order for job in jobs],
        "lines": [job.line for job in jobs],
        "starts": [job.start for job in jobs],
        "completions": [job.end for job in jobs],
        **({"changeovers": changeovers} if version >= 3 else {}),
        "vehicles": [
            {
                "label": vehicle.label,
                **({} if vehicle.group.id is None else {"group": vehicle.group.id}),
                **({} if vehicle.start is None else {"start": vehicle.start}),
                "trips": [_trip_document(trip, version) for trip in vehicle.trips],
            }
            for vehicle in factory.vehicles
        ],
        "costs": cost_parts(view.instance, factory.timetable.costs),
    }


def _trip_document(trip: TripView, version: int) -> dict[str, Any]:
    timed = trip.timed
    hours = {"break_times": [*map(list, timed.breaks)], "driving": timed.driving, "duty": timed.duty}
    return {
        "stops": [delivery.order for delivery in timed.deliveries],
        **({} if trip.label == str(trip.number) else {"label": trip.label}),
        **({"locked": True} if trip.locked else {}),
        **({"breaks": [*map(int, trip.breaks)]} if trip.breaks else {}),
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
        **(hours if version >= 3 else {}),
    }
