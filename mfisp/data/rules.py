"""Whether an instance or a plan needs version 3 of the format, and refusing those that do."""

from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.data.rule_names import ABOUT_LINES_AND_DRIVERS
from mfisp.errors import InputError


def line_and_driver_rules(instance: Instance) -> list[str]:
    """Those that it uses. They make its files, and those of its plans, ones of version 3."""
    return [rule for rule in instance.rules if rule in ABOUT_LINES_AND_DRIVERS]


def line_and_driver_decisions(plan: Plan) -> list[str]:
    """Those that it makes, which need version 3 too."""
    vehicles = [vehicle for part in plan.factories for vehicle in part.vehicles]
    made = {
        "lines": any(part.lines is not None for part in plan.factories),
        "start": any(vehicle.start is not None for vehicle in vehicles),
        "breaks": any(trip.breaks for vehicle in vehicles for trip in vehicle.trips),
    }
    return [decision for decision, is_made in made.items() if is_made]


def refuse_lines_and_drivers(who: str, instance: Instance, plan: Plan | None = None) -> None:
    """For a part of mfisp that would otherwise ignore those rules, or lose those decisions."""
    advice = "check and advance take them, with files in JSON"
    if rules := line_and_driver_rules(instance):
        raise InputError(f"{who} cannot take these rules of {instance.name}: {', '.join(rules)}; {advice}")
    if decisions := plan and line_and_driver_decisions(plan):
        raise InputError(f"{who} cannot take these decisions of the plan: {', '.join(decisions)}; {advice}")
