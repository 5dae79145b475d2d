"""Sums of hours, which rounding leaves a little to one side of the time that is meant."""

import math

_ROUNDING = 1e-12  # as a fraction: far less than the tolerance on any limit
_SECONDS_IN_AN_HOUR = 3600


def is_before(hour: float, now: float) -> bool:
    return hour < now * (1 - _ROUNDING)


def tidy(hour: float) -> float:
    """3.8 for 3.8000000000000003, so that a table can show it as a clock time."""
    on_the_second = round(hour * _SECONDS_IN_AN_HOUR) / _SECONDS_IN_AN_HOUR
    return on_the_second if math.isclose(hour, on_the_second, rel_tol=_ROUNDING) else hour
