"""An instance as the solvers see it: arrays, with every default filled in and every price multiplied out."""

from collections.abc import Callable
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from mfisp.data.instance import Instance

_ROWS_AT_ONCE = 64


class Problem(NamedTuple):
    """Sites are numbered orders first: order j is site j, and factory f is site `n_orders + f`."""

    n_orders: int
    n_factories: int
    processing: np.ndarray  # [factory, order] hours; inf where it cannot be made, or there is no vehicle
    energy_rate: np.ndarray  # [factory] money per hour of processing
    fleet_limit: np.ndarray  # [factory] vehicles, at most n_orders
    weight: np.ndarray  # [order]
    due: np.ndarray  # [order]; inf where there is none, or lateness is free
    service: np.ndarray  # [order]
    penalty: np.ndarray  # [order] money per hour late
    distance: np.ndarray  # [from site, to site]; zero on the diagonal
    travel: np.ndarray  # [from site, to site] hours; zero on the diagonal
    max_load: float  # the capacity with its tolerance
    empty_rate: float  # money per km for the vehicle itself
    load_rate: float  # money per km and tonne carried
    fixed_cost: float
    turnaround: float


def to_problem(instance: Instance) -> Problem:
    vehicle, costs, orders, factories = instance.vehicle, instance.costs, instance.orders, instance.factories
    fleet_limit = np.array(
        [min(_given(factory.max_vehicles, len(orders)), len(orders)) for factory in factories], dtype=np.int64
    )
    ids = [factory.id for factory in factories]
    processing = np.empty((len(factories), len(orders)))
    for column, order in enumerate(orders):
        processing[:, column] = list(map(order.processing.get, ids, repeat(np.inf)))
    processing[fleet_limit == 0] = np.inf
    penalty = np.array([_given(order.late_penalty, costs.late_penalty) for order in orders], dtype=float)
    due = np.array([_given(order.due, np.inf) for order in orders], dtype=float)
    energy_rate = [
        _given(factory.power, costs.power) * _given(factory.electricity_price, costs.electricity_price)
        for factory in factories
    ]
    distance = _site_matrix(instance, instance.distance)
    has_times = instance.travel_times is not None
    empty_litres = vehicle.load_fuel * vehicle.curb_weight + vehicle.drag_fuel * vehicle.speed**2
    return Problem(
        n_orders=len(orders),
        n_factories=len(factories),
        processing=processing,
        energy_rate=np.array(energy_rate, dtype=float),
        fleet_limit=fleet_limit,
        weight=np.array([order.weight for order in orders], dtype=float),
        due=np.where(penalty > 0, due, np.inf),
        service=np.array([order.service for order in orders], dtype=float),
        penalty=penalty,
        distance=distance,
        travel=_site_matrix(instance, instance.travel_time) if has_times else distance / vehicle.speed,
        max_load=vehicle.max_load,
        empty_rate=costs.fuel_price * empty_litres,
        load_rate=costs.fuel_price * vehicle.load_fuel,
        fixed_cost=vehicle.fixed_cost,
        turnaround=vehicle.turnaround,
    )


def _given(value: float | None, default: float) -> float:
    return default if value is None else value


def _site_matrix(instance: Instance, between: Callable[[Any, Any], Any]) -> np.ndarray:
    sites = np.roll(np.arange(len(instance.sites)), -len(instance.factories))
    matrix = np.empty((len(sites), len(sites)))
    # A few rows at a time, so that no temporary is as large as the matrix.
    for first in range(0, len(sites), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        matrix[rows] = between(sites[rows, None], sites[None, :])
    np.fill_diagonal(matrix, 0.0)
    return matrix
