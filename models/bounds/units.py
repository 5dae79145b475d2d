"""Loads in whole units, at least one an order, so that tables can be indexed by them."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.models.bounds.rounding import ROUNDING

_UNITS_PER_ORDER = 20  # for an order of the mean size
_USUAL_MOST_UNITS = 240  # for a full load
# Where time does not matter there is one table for each group, which can be far finer. Long trips need that.
_MOST_UNITS = 1500
_TABLE_WORK = 6e7  # units × orders² × groups
_ROUND_SIZES = (1000, 100, 10, 1, 0.1, 0.01, 0.001)
_FAR_LESS = 0.7  # Weight or volume counts for nothing if it fills so few vehicles, against the other.


class Units(NamedTuple):
    """An order's size is a blend of its weight and its volume: a surrogate for both limits."""

    per_tonne: float
    per_volume: float
    of_order: np.ndarray  # [order] its size, rounded down

    @classmethod
    def of(cls, problem: Problem, timed: bool) -> "Units":
        of_weight, of_volume, full_load = _blend(problem)
        size = np.minimum(of_weight * problem.weight + of_volume * problem.volume, full_load)
        full_load = min(full_load, size.sum())
        if timed:
            unit = max(size.mean() / _UNITS_PER_ORDER, full_load / _USUAL_MOST_UNITS)
        else:
            affordable = _TABLE_WORK / (problem.n_orders**2 * len(problem.groups))
            unit = full_load / min(max(affordable, _USUAL_MOST_UNITS), _MOST_UNITS)
        exact = (own for own in _ROUND_SIZES if np.allclose(size / own, np.round(size / own), atol=0))
        unit = float(max(unit, next(exact, 0.0)) or 1.0)
        return cls(
            of_weight / unit, of_volume / unit, np.maximum(1, size / unit * (1 + ROUNDING)).astype(np.int64)
        )

    def limits(self, problem: Problem, max_load: float, max_volume: float) -> tuple[int, int]:
        """The most units on one trip, and the most by which they exceed the trip's exact size."""
        size = self.per_tonne * problem.weight + self.per_volume * problem.volume
        room = self.per_tonne * max_load + (self.per_volume and self.per_volume * max_volume)
        fits = (problem.weight <= max_load) & (problem.volume <= max_volume)
        knapsacks = (problem.weight, max_load), (problem.volume, max_volume), (size, room * (1 + ROUNDING))
        most, spare = (
            min(_most_within(values[fits], sizes[fits], capacity) for sizes, capacity in knapsacks)
            for values in (self.of_order, np.maximum(0, self.of_order - size))
        )
        return int(most), int(spare) + 1


def _blend(problem: Problem) -> tuple[float, float, float]:
    """What a tonne and a unit of volume add to an order's size, and the size of the largest load."""
    load, volume = problem.vehicle.max_load, float(problem.groups["max_volume"].max(initial=0))
    if not 0 < volume < np.inf or problem.volume.sum() * load <= _FAR_LESS * problem.weight.sum() * volume:
        return 1.0, 0.0, load
    if problem.weight.sum() * volume <= _FAR_LESS * problem.volume.sum() * load:
        return 0.0, 1.0, volume
    return 1 / load, 1 / volume, 2.0


def _most_within(values: np.ndarray, sizes: np.ndarray, capacity: float) -> float:
    """No set of items within the capacity is worth more: the best that parts of items can do."""
    free, bulky = values[sizes == 0].sum(), sizes > 0
    best_first = np.argsort(-values[bulky] / sizes[bulky])
    filled, worth = (np.cumsum(np.append(0.0, each[bulky][best_first])) for each in (sizes, values))
    return float(free + np.interp(capacity, filled, worth)) * (1 + ROUNDING)
