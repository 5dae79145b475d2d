"""How far the methods reach. Asking needs neither numba nor HiGHS."""

MAX_ORDERS_TO_DECOMPOSE = 63  # a set of orders is one machine word
_MAX_ORDERS_TO_BOUND = 600
_MAX_BOUND_CELLS = 8_000_000  # each factory keeps four matrices of its own


def fits_time_indexed(n_orders: int, n_factories: int) -> bool:
    return n_orders <= _MAX_ORDERS_TO_BOUND and n_factories * n_orders**2 <= _MAX_BOUND_CELLS


def least_bounding_seconds(n_orders: int) -> float:
    """Roughly how long one core needs before the time-indexed bound beats the instant one."""
    return 4 * (n_orders / 180) ** 2.5
