"""Loads in whole units, at least one an order, so that tables can be indexed by them."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.models.bounds.rounding import ROUNDING

_UNITS_PER_ORDER = 20  # for an order of the mean weight
_USUAL_MOST_UNITS = 240  # for a full load
# Where time does not matter there is one table for each group, which can be far finer. Long trips need that.
_MOST_UNITS = 1500
_TABLE_WORK = 6e7  # units × orders² × groups
_ROUND_WEIGHTS = (1000, 100, 10, 1, 0.1, 0.01, 0.001)  # tonnes


class Units(NamedTuple):
    tonnes: float  # in one unit
    of_order: np.ndarray  # [order] its weight, rounded down

    @classmethod
    def of(cls, problem: Problem, timed: bool) -> "Units":
        full_load = min(problem.vehicle.max_load, problem.weight.sum())
        weight = np.minimum(problem.weight, full_load)
        if timed:
            tonnes = max(weight.mean() / _UNITS_PER_ORDER, full_load / _USUAL_MOST_UNITS)
        else:
            affordable = _TABLE_WORK / (problem.n_orders**2 * len(problem.groups))
            tonnes = full_load / min(max(affordable, _USUAL_MOST_UNITS), _MOST_UNITS)
        exact = (
            size for size in _ROUND_WEIGHTS if np.allclose(weight / size, np.round(weight / size), atol=0)
        )
        tonnes = max(tonnes, next(exact, 0.0)) or 1.0
        return cls(float(tonnes), np.maximum(1, weight / tonnes * (1 + ROUNDING)).astype(np.int64))

    def limits(self, weight: np.ndarray, max_load: float) -> tuple[int, int]:
        """The most units on one trip, and the most by which they exceed the trip's weight in units."""
        spare = np.maximum(0, self.of_order - weight / self.tonnes)
        return int(_most_within(self.of_order, weight, max_load)), int(
            _most_within(spare, weight, max_load)
        ) + 1


def _most_within(values: np.ndarray, weights: np.ndarray, capacity: float) -> float:
    """No set of items within the capacity is worth more: the best that parts of items can do."""
    free, heavy = values[weights == 0].sum(), (weights > 0) & (weights <= capacity)
    best_first = np.argsort(-values[heavy] / weights[heavy])
    filled, worth = (np.cumsum(np.append(0.0, each[heavy][best_first])) for each in (weights, values))
    return float(free + np.interp(capacity, filled, worth)) * (1 + ROUNDING)
