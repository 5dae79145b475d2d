"""A bound that takes a moment at any size: what each order must cost, whatever the others do."""

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.engine.run import Run
from mfisp.engine.shortest_paths import shortest_paths

SOURCE = "instant bound"
_MOST_PATH_WORK = 5e7


def instant_bound(run: Run) -> None:
    instance = run.instance
    straight = instance.distances is None and instance.travel_times is None
    run.found.offer_bound(_bound(run.problem, straight), SOURCE)


def _bound(problem: Problem, straight: bool) -> float:
    outward, homeward, hours = (
        _from_factories(problem, matrix, straight)
        for matrix in (problem.distance, problem.distance.T, problem.travel)
    )
    can_make = np.isfinite(problem.processing)
    processing = np.where(can_make, problem.processing, 0)
    own = problem.energy_rate[:, None] * processing + problem.vehicle.load_rate * problem.weight * outward
    own = np.where(can_make, own, np.inf)
    late = problem.penalty * np.maximum(0, processing + hours - problem.due)

    # A trip is as long as the round trip to any of its stops, and so to their mean by share of capacity.
    share = problem.weight / problem.vehicle.max_load if problem.vehicle.max_load else 0
    radial = problem.vehicle.empty_rate * share * (outward + homeward)
    # Or else: some leg must lead into every order.
    from_elsewhere = ~np.eye(len(problem.distance), dtype=bool)
    shortest_in = problem.distance.min(axis=0, where=from_elsewhere, initial=np.inf)
    entering = problem.vehicle.empty_rate * shortest_in[problem.n_factories :]

    totals = []
    for fuel in (radial, entering):
        totals.append((own + fuel + late).min(axis=0).sum())
        totals.append((own + fuel).min(axis=0).sum() + _queueing(problem, np.where(can_make, hours, np.inf)))
    return problem.vehicle.fixed_cost + max(totals)


def _from_factories(problem: Problem, matrix: np.ndarray, straight: bool) -> np.ndarray:
    """[factory, order], no longer than any path. Many factories share the shortest of their paths."""
    legs = matrix[: problem.n_factories]
    if straight:
        return legs[:, problem.n_factories :]
    if legs.size * len(matrix) > _MOST_PATH_WORK:
        legs = legs.min(axis=0, keepdims=True)
    return shortest_paths(matrix, legs)[:, problem.n_factories :]


def _queueing(problem: Problem, hours: np.ndarray) -> float:
    """Lateness that comes of sharing the machines. Shortest first gives the least sum of completion times."""
    dated = np.isfinite(problem.due)
    if not dated.any():
        return 0.0
    longest_first = np.sort(problem.processing.min(axis=0)[dated])[::-1]
    completions = (longest_first * (1 + np.arange(dated.sum()) // problem.n_factories)).sum()
    total = completions + (hours.min(axis=0) - problem.due)[dated].sum()
    return float(problem.penalty[dated].min() * max(0.0, total))
