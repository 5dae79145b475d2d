"""Scales and tick marks."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Tick(NamedTuple):
    value: float
    label: str


class Scale(NamedTuple):
    """Maps values from `low` to `high` onto pixels from `first` to `last`."""

    low: float
    high: float
    first: float
    last: float

    def __call__(self, value: float) -> float:
        return self.first + (value - self.low) / (self.high - self.low) * (self.last - self.first)


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def round_ticks(values: Sequence[float], most_steps: int = 7) -> list[Tick]:
    """Two or more evenly spaced round numbers that enclose `values`."""
    low, high = min(values, default=0.0), max(values, default=1.0)
    if high - low <= max(1e-9 * abs(high), 1e-12):
        margin = abs(high) / 100 if abs(high) > 1e-9 else 1.0
        low, high = (low - margin if low else low), high + margin
    step = round_step((high - low) / most_steps)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    multiples = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return [Tick(multiple * step, f"{multiple * step:,.{decimals}f}") for multiple in multiples]
