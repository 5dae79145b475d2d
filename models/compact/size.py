"""How large an instance the compact MILP takes. Asking needs no Pyomo."""

from mfisp.data.instance import Instance
from mfisp.data.like_groups import like_groups
from mfisp.errors import InputError

MAX_COMPACT_SIZE = 80_000
# A pair of orders has rows of its own, which weigh about as much as its rows for this many factories.
_SHARED_ROWS = 3


def compact_size(instance: Instance) -> int:
    """A number that the time and memory to build the model follow."""
    orders = len(instance.orders)
    groups = len(like_groups(instance))
    lines = sum(min(factory.line_count, orders) for factory in instance.factories)
    pauses = sum(len(factory.standstills) for factory in instance.factories)
    return orders**2 * (groups + lines + 2 * _SHARED_ROWS) // 2 + orders * pauses


def fits_compact(instance: Instance) -> bool:
    return compact_size(instance) <= MAX_COMPACT_SIZE


def require_compact_size(instance: Instance) -> None:
    if not fits_compact(instance):
        measure = f"orders² × (factories + {_SHARED_ROWS})"
        if instance.rules:
            measure = f"orders² × ((groups + lines) / 2 + {_SHARED_ROWS}) + orders × pauses"
        raise InputError(
            f"too large for the compact MILP: {measure} is "
            f"{compact_size(instance):,}, over the limit of {MAX_COMPACT_SIZE:,}; "
            "the method auto solves and bounds any size"
        )
