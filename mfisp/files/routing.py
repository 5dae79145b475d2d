"""Vehicle routing as a special case: no processing, no due dates, and cost equal to distance."""

from collections.abc import Sequence
from typing import Any

from mfisp.data.instance import Instance

ROUTE_LIMIT = "limits the length or duration of a route, and the model has no such limit"


def routing_instance(
    name: str,
    capacity: Any,
    depots: Sequence[dict[str, Any]],
    customers: Sequence[dict[str, Any]],
    distances: Any = None,
) -> Instance:
    free_anywhere = {depot["id"]: 0 for depot in depots}
    vehicle = dict.fromkeys(("curb_weight", "fixed_cost", "turnaround", "load_fuel"), 0)
    return Instance.parse(
        {
            "name": name,
            "vehicle": vehicle | {"capacity": capacity, "speed": 1, "drag_fuel": 1},
            "costs": {"power": 0, "electricity_price": 0, "fuel_price": 1, "late_penalty": 0},
            "factories": depots,
            "orders": [customer | {"processing": free_anywhere} for customer in customers],
            "distances": distances,
        }
    )
