"""The problem as the search for trips sees it: one group of vehicles at a time."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.problem import GROUP, Problem
from mfisp.engine.shortest_paths import shortest_paths
from mfisp.models.bounds.line_hours import LineHours
from mfisp.models.bounds.rounding import ROUNDING, loosened

ANY, HOME = -1, -2  # the stop before or after an order, where that is not an order of the same lock
_UNITS_PER_ORDER = 6  # for an order of the mean weight
_UNTIMED_UNITS_PER_ORDER = 30  # With a single window there is time for finer ones.
_MOST_UNITS = 240  # for a full load

# An order at one factory. The four `least_` fields are by shortest paths from and to the factory.
_ORDER = np.dtype(
    [(name, "i8") for name in ("site", "units", "before", "after")]
    + [(name, "f8") for name in ("weight", "volume", "due", "earliest", "latest", "service", "penalty")]
    + [(name, "f8") for name in ("processing", "energy", "ready")]
    + [(f"least_{name}", "f8") for name in ("km_out", "km_home", "hours_out", "hours_home")]
)


class GroupView(NamedTuple):
    """Loads are also counted in whole units, at least one an order, so that tables can be indexed by them."""

    distance: np.ndarray  # [site, site]
    travel: np.ndarray
    orders: np.ndarray  # [order]
    vehicles: np.ndarray  # [1] GROUP
    unit: float  # tonnes
    max_units: int  # on one trip
    spare_units: int  # the most by which a trip's units exceed its weight in units
    is_metric: bool  # whether no detour is a shortcut


class Views:
    """Each group's view. Where time cannot matter, nothing in them takes any."""

    def __init__(self, problem: Problem, horizon: float) -> None:
        self.problem = problem
        limits = (problem.due, problem.latest, problem.groups["shift_end"])
        self.timed = any(np.isfinite(limit).any() for limit in limits)
        self.horizon = horizon
        self.groups = np.array(problem.groups, GROUP)
        if not self.timed:
            self.groups["pace"] = self.groups["turnaround"] = 0
        self.line_hours = [
            LineHours.of(*hours, horizon) for hours in zip(problem.opens, problem.pauses, strict=True)
        ]
        self.worked_by_horizon = np.array([curve.by(horizon) for curve in self.line_hours])
        full_load = min(problem.vehicle.max_load, problem.weight.sum())
        unit = (
            max(
                min(problem.weight.mean(), full_load)
                / (_UNITS_PER_ORDER if self.timed else _UNTIMED_UNITS_PER_ORDER),
                full_load / _MOST_UNITS,
            )
            or 1.0
        )
        self.units = np.maximum(1, np.minimum(problem.weight, full_load) / unit).astype(np.int64)
        spare = np.maximum(0, self.units - problem.weight / unit)
        paths = _least_paths(problem)
        self.orders = [self._orders_at(factory, paths) for factory in range(problem.n_factories)]
        most = {
            load: [int(_most_within(values, problem.weight, load)) for values in (self.units, spare)]
            for load in set(self.groups["max_load"].tolist())
        }
        self.of_group = [
            GroupView(
                problem.distance,
                problem.travel,
                self.orders[factory],
                self.groups[group : group + 1],
                float(unit),
                most[load][0],
                most[load][1] + 1,
                problem.is_metric,
            )
            for group, (factory, load) in enumerate(self.groups[["factory", "max_load"]].tolist())
        ]
        self.max_units = max((view.max_units for view in self.of_group), default=0)

    def windows(self, group: int, count: int) -> np.ndarray:
        """About `count` windows up to the horizon, and the rest of the shift after it."""
        own = self.groups[group]
        edges = np.linspace(0, self.horizon, count + 1)
        windows = self.line_hours[own["factory"]].windows(edges, own["shift_start"], own["shift_end"])
        return windows if self.timed else windows[-1:]

    def _orders_at(self, factory: int, paths: dict[str, np.ndarray]) -> np.ndarray:
        problem = self.problem
        orders = np.zeros(problem.n_orders, _ORDER)
        processing = np.where(np.isfinite(problem.processing[factory]), problem.processing[factory], 0)
        orders["site"], orders["units"] = problem.n_factories + np.arange(problem.n_orders), self.units
        orders["weight"], orders["penalty"] = problem.weight, problem.penalty
        orders["volume"] = problem.volume * np.isfinite(self.groups["max_volume"]).any()
        orders["due"], orders["latest"] = loosened(problem.due), problem.latest
        orders["energy"] = problem.energy_rate[factory] * processing
        for name, lengths in paths.items():
            orders[name] = lengths[factory]
        orders["before"] = orders["after"] = ANY
        for stops in map(list, problem.locks):
            orders["before"][stops], orders["after"][stops] = [HOME, *stops[:-1]], [*stops[1:], HOME]
        if self.timed:
            orders["processing"], orders["earliest"], orders["service"] = (
                processing,
                problem.earliest,
                problem.service,
            )
            first_done = problem.opens[factory][0] + processing
            orders["ready"] = np.where(problem.from_stock[factory], problem.release[factory], first_done)
        return orders


def _least_paths(problem: Problem) -> dict[str, np.ndarray]:
    """[factory, order] for each `least_` field."""
    matrices = {
        "least_km_out": problem.distance,
        "least_km_home": problem.distance.T,
        "least_hours_out": problem.travel,
        "least_hours_home": problem.travel.T,
    }
    first = problem.n_factories
    return {
        name: (
            matrix[:first]
            if problem.is_metric
            else shortest_paths(np.ascontiguousarray(matrix), matrix[:first])
        )[:, first:]
        for name, matrix in matrices.items()
    }


def _most_within(values: np.ndarray, weights: np.ndarray, capacity: float) -> float:
    """No set of items within the capacity is worth more: the best that parts of items can do."""
    free, heavy = values[weights == 0].sum(), (weights > 0) & (weights <= capacity)
    best_first = np.argsort(-values[heavy] / weights[heavy])
    filled, worth = (np.cumsum(np.append(0.0, each[heavy][best_first])) for each in (weights, values))
    return float(free + np.interp(capacity, filled, worth)) * (1 + ROUNDING)
