"""Random instances. The paper publishes none, so the recipe and its constants are this project's own."""

import math
import random
from typing import Annotated, Literal

from pydantic import Field

from mfisp.data.fleet import Vehicle
from mfisp.data.instance import Costs, Instance
from mfisp.data.limits import require_supported_size
from mfisp.data.schema import Count, Record
from mfisp.data.sites import Factory, Order

PAPER_SIZES = (
    *((orders, 4) for orders in (20, 25, 30)),
    *((orders, 5) for orders in range(35, 61, 5)),
    *((orders, 6) for orders in range(70, 96, 5)),
    *((orders, 7) for orders in (100, 110, 120)),
    *((orders, 8) for orders in (130, 140, 150)),
    *((orders, factories) for factories in (9, 10) for orders in (160, 170, 180)),
)
VEHICLE, COSTS = Vehicle(), Costs()
_DUE_SPREAD = {"tight": 0.5, "medium": 1.0, "loose": 1.6}


class _Request(Record):
    orders: Annotated[Count, Field(ge=1)]
    factories: Annotated[Count, Field(ge=1)]
    seed: Count
    due: Literal["tight", "medium", "loose"]


def generate(
    orders: int, factories: int, *, seed: int = 0, due: str = "medium", light: bool = False
) -> Instance:
    """Draw an instance. `light` orders make for long trips."""
    request = _Request.parse({"orders": orders, "factories": factories, "seed": seed, "due": due})
    orders, factories = request.orders, request.factories
    require_supported_size(orders, factories)
    # Python promises that this generator's stream never changes; NumPy does not.
    uniform = random.Random(f"{orders} {factories} {request.seed}").uniform
    side = 120 * math.sqrt(factories)
    due_spread = _DUE_SPREAD[due] * (2 + 0.9 * orders / factories)

    def coordinate() -> float:
        return round(uniform(0, side), 1)

    plants = tuple(
        Factory(id=f"F{number + 1}", x=coordinate(), y=coordinate()) for number in range(factories)
    )
    paces = {plant.id: uniform(0.8, 1.2) for plant in plants}

    def draw_order(number: int) -> Order:
        base = uniform(0.3, 1.5)
        return Order(
            id=f"J{number + 1}",
            x=coordinate(),
            y=coordinate(),
            weight=round(uniform(0.5, 3) if light else uniform(1, 7), 1),
            due=round(2 + uniform(0, due_spread), 2),
            processing={plant: round(base * pace * uniform(0.75, 1.25), 2) for plant, pace in paces.items()},
        )

    return Instance(
        name=f"{orders}x{factories}-{due}{'-light' if light else ''}-{seed}",
        vehicle=VEHICLE,
        costs=COSTS,
        factories=plants,
        orders=tuple(map(draw_order, range(orders))),
    )
