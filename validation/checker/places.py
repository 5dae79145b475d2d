"""Says where each violation is as the planner knows it: by labels, and by the rows of their sheets."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from mfisp.data.instance import Instance
from mfisp.data.labels import labelled
from mfisp.data.plan import Plan
from mfisp.data.plan_source import Mention, rows_text
from mfisp.data.timetable import Violation


def placed(instance: Instance, plan: Plan, violations: Iterable[Violation]) -> tuple[Violation, ...]:
    labels: dict[tuple[str | None, int | None, int | None], tuple[str | None, str | None]] = {}
    for part in labelled(instance, plan).factories:
        for number, vehicle in enumerate(part.vehicles, 1):
            labels[part.id, number, None] = vehicle.label, None
            for trip_number, trip in enumerate(vehicle.trips, 1):
                labels[part.id, number, trip_number] = vehicle.label, trip.label

    mentions: dict[object, list[Mention]] = defaultdict(list)
    for mention in plan.source.mentions if plan.source else ():
        mentions[mention.order].append(mention)
        for trip_place in {None, mention.trip}:
            mentions[mention.factory, mention.vehicle, trip_place].append(mention)

    def place(violation: Violation) -> Violation:
        where = violation.factory, violation.vehicle, violation.trip
        if violation.order is not None:
            concerned = mentions[violation.order]
        elif violation.vehicle is not None or violation.factory not in instance.groups:
            concerned = mentions[where]
        else:
            concerned = []  # It is about the whole factory.
        vehicle_label, trip_label = labels.get(where, (None, None))
        rows = rows_text(concerned) or None
        return replace(violation, vehicle_label=vehicle_label, trip_label=trip_label, rows=rows)

    return tuple(map(place, violations))
