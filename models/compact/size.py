"""How large an instance the compact MILP takes. Asking needs no Pyomo."""

from mfisp.data.instance import Instance
from mfisp.errors import InputError

MAX_COMPACT_SIZE = 80_000
# A pair of orders has rows of its own, which weigh about as much as its rows for this many factories.
_SHARED_ROWS = 3


def compact_size(instance: Instance) -> int:
    """A number that the time and memory to build the model follow."""
    return len(instance.orders) ** 2 * (len(instance.factories) + _SHARED_ROWS)


def fits_compact(instance: Instance) -> bool:
    return compact_size(instance) <= MAX_COMPACT_SIZE


def require_compact_size(instance: Instance) -> None:
    if not fits_compact(instance):
        raise InputError(
            f"too large for the compact MILP: orders² × (factories + {_SHARED_ROWS}) is "
            f"{compact_size(instance):,}, over the limit of {MAX_COMPACT_SIZE:,}; "
            "the method auto solves and bounds any size"
        )
