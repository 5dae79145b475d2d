"""The rules beyond the paper's model, by name, and which of them an instance uses."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from mfisp.data.fleet import DRIVER_FIELDS
from mfisp.data.plan import Plan
from mfisp.data.schema import Record
from mfisp.errors import InputError

if TYPE_CHECKING:
    from mfisp.data.instance import Instance

# Those of version 2 of the format.
_OF_ORDERS = ("earliest", "latest", "volume", "vehicles", "stock", "skip_cost")
_OF_FACTORIES = ("lines", "opens", "pauses")
# Those of version 3, which are about lines and drivers.
_NEWER_OF_ORDERS = ("family", "materials", "curing", "closed", "stop_time", "priority")
_NEWER_OF_GROUPS = ("time_factor", "one_way", *DRIVER_FIELDS)
_NEWER = {*_NEWER_OF_ORDERS, *_NEWER_OF_GROUPS, "unlike lines", "changeovers", "traffic"}


def rules_in_use(instance: "Instance", lacks_a_road: bool) -> tuple[str, ...]:
    others = {
        "fleet": instance.fleet is not None,
        "locked": instance.locked,
        "missing roads": lacks_a_road,
        "unlike lines": any(factory.named_lines for factory in instance.factories),
        "changeovers": instance.changeovers,
        "traffic": instance.traffic,
    }
    return (
        *_fields_in_use(instance.orders, _OF_ORDERS),
        *_fields_in_use(instance.factories, _OF_FACTORIES),
        *(name for name, is_used in others.items() if is_used),
        *_fields_in_use(instance.orders, _NEWER_OF_ORDERS),
        *_fields_in_use(instance.fleet or (), _NEWER_OF_GROUPS),
    )


def _fields_in_use(items: Sequence[Record], fields: Sequence[str]) -> Iterator[str]:
    for field in fields if items else ():
        default = type(items[0]).model_fields[field].get_default(call_default_factory=True)
        if any(getattr(item, field) != default for item in items):
            yield field


def line_and_driver_rules(instance: "Instance") -> list[str]:
    """Those that it uses. They make its files, and those of its plans, ones of version 3."""
    return [rule for rule in instance.rules if rule in _NEWER]


def line_and_driver_decisions(plan: Plan) -> list[str]:
    """Those that it makes, which need version 3 too."""
    vehicles = [vehicle for part in plan.factories for vehicle in part.vehicles]
    made = {
        "lines": any(part.lines is not None for part in plan.factories),
        "start": any(vehicle.start is not None for vehicle in vehicles),
        "breaks": any(trip.breaks for vehicle in vehicles for trip in vehicle.trips),
    }
    return [decision for decision, is_made in made.items() if is_made]


def refuse_lines_and_drivers(who: str, instance: "Instance", plan: Plan | None = None) -> None:
    """For a part of mfisp that would otherwise ignore those rules, or lose those decisions."""
    advice = "check and advance take them, with files in JSON"
    if rules := line_and_driver_rules(instance):
        raise InputError(f"{who} cannot take these rules of {instance.name}: {', '.join(rules)}; {advice}")
    if decisions := plan and line_and_driver_decisions(plan):
        raise InputError(f"{who} cannot take these decisions of the plan: {', '.join(decisions)}; {advice}")
