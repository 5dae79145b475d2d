"""What the search over trips is given: one factory's roads and orders, and a question."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.engine.shortest_paths import shortest_paths

_ORDER = np.dtype([(name, "f8") for name in ("weight", "due", "service", "penalty", "processing", "energy")])


class Network(NamedTuple):
    """One factory's view of the problem. Site `len(weight)` is the factory."""

    distance: np.ndarray  # [site, site]
    travel: np.ndarray
    least_distance: np.ndarray  # [site, site] by shortest paths
    least_travel: np.ndarray
    orders: np.ndarray  # [order]
    max_load: float
    empty_rate: float
    load_rate: float
    turnaround: float


class Query(NamedTuple):
    opens: float  # the window of departure
    closes: float
    tolerated_loss: (
        float  # an order that loses more than this is left out; infinite where detours can be shortcuts
    )
    node_limit: int  # for each first stop
    best_only: bool  # whether each find lowers the threshold of its first stop


def networks(problem: Problem) -> tuple[list[Network], bool]:
    """Each factory's network, and whether the roads keep to the triangle inequality."""
    n = problem.n_orders
    roads = [problem.distance, problem.travel]
    least = [shortest_paths(matrix, matrix) for matrix in roads]
    metric = all(np.allclose(own, short, rtol=1e-13, atol=0) for own, short in zip(roads, least, strict=True))
    views = []
    for factory, processing in enumerate(problem.processing):
        sites = np.ix_(*[[*range(problem.n_factories, problem.n_factories + n), factory]] * 2)
        energy = problem.energy_rate[factory] * np.where(np.isfinite(processing), processing, 0)
        columns = problem.weight, problem.due, problem.service, problem.penalty, processing, energy
        orders = np.array(list(zip(*columns, strict=True)), _ORDER)
        distance, travel, least_distance, least_travel = (matrix[sites] for matrix in roads + least)
        scalars = (
            problem.vehicle.max_load,
            problem.vehicle.empty_rate,
            problem.vehicle.load_rate,
            problem.vehicle.turnaround,
        )
        views.append(Network(distance, travel, least_distance, least_travel, orders, *scalars))
    return views, metric
