"""How far the methods reach. Asking needs neither numba nor HiGHS."""

from mfisp.data.instance import Instance
from mfisp.data.relaxations import DECOMPOSITION_RULES, unsupported

MAX_ORDERS_TO_DECOMPOSE = 128  # a set of orders is two machine words
_MOST_ORDERS_FOR_QUICK_PROOF = 63  # past this, `auto` only bounds
MOST_ORDERS_FOR_MILP_PROOF = 9  # past this, the compact MILP needs over half a minute


def is_quick_to_prove(instance: Instance) -> bool:
    """Whether a proof may end soon. One that leaves out a rule never does."""
    most = (
        MOST_ORDERS_FOR_MILP_PROOF
        if unsupported(instance, DECOMPOSITION_RULES)
        else _MOST_ORDERS_FOR_QUICK_PROOF
    )
    return len(instance.orders) <= most


def obstacle_to_decomposing(instance: Instance) -> str | None:
    """Why the decomposition stands aside, if it does."""
    if len(instance.orders) > MAX_ORDERS_TO_DECOMPOSE:
        return f"the decomposition takes up to {MAX_ORDERS_TO_DECOMPOSE} orders"
    if any(len(factory.named_lines) > 1 for factory in instance.factories):
        return "the decomposition takes only factories whose lines are alike, and given by their number"
    return None
