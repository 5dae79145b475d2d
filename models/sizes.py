"""How far the methods reach. Asking needs neither numba nor HiGHS."""

from mfisp.data.instance import Instance

MAX_ORDERS_TO_DECOMPOSE = 63  # a set of orders is one machine word
MOST_ORDERS_FOR_MILP_PROOF = 8  # past this, the compact MILP seldom closes its gap


def fits_time_indexed(n_orders: int, n_factories: int) -> bool:
    return n_orders <= 600 and n_factories * n_orders**2 <= 8_000_000


def obstacle_to_decomposing(instance: Instance) -> str | None:
    """Why the decomposition stands aside, if it does."""
    if len(instance.orders) > MAX_ORDERS_TO_DECOMPOSE:
        return f"the decomposition takes up to {MAX_ORDERS_TO_DECOMPOSE} orders, so there is only a bound"
    if instance.rules:
        return f"the decomposition does not take {', '.join(instance.rules)}"
    return None
