"""A bound that takes a moment at any size: what each order must cost, whatever the others do."""

import numpy as np

from mfisp.data.relaxations import DECOMPOSITION_RULES
from mfisp.engine.problem import Problem
from mfisp.engine.run import Run
from mfisp.engine.shortest_paths import shortest_paths
from mfisp.models.bounds.rounding import less_rounding, loosened

SOURCE = "instant bound"
_MOST_PATH_WORK = 5e7


def instant_bound(run: Run) -> None:
    run.found.offer_bound(_bound(run.problem_with_only(DECOMPOSITION_RULES)), SOURCE)


def _bound(problem: Problem) -> float:
    outward, homeward, hours = (
        _from_factories(problem, matrix) for matrix in (problem.distance, problem.distance.T, problem.travel)
    )
    homeward = np.where(problem.sends_one_way[:, None], 0.0, homeward)
    can_serve = np.isfinite(problem.processing + outward + homeward + hours)
    processing, outward, homeward, hours = (
        np.where(can_serve, part, 0) for part in (problem.processing, outward, homeward, hours)
    )
    hours *= problem.groups["pace"].min(initial=1.0)
    best = problem.vehicle
    energy = np.array([problem.least_energy(factory) for factory in range(problem.n_factories)])
    own = np.where(can_serve, energy + best.load_rate * problem.weight * outward, np.inf)
    arrival = np.maximum(problem.release + processing + hours, problem.earliest)
    late = problem.penalty * np.maximum(0, arrival - loosened(problem.due))
    queueing = _queueing(problem, np.where(can_serve, hours, np.inf))

    # A trip is as long as the round trip to any of its stops, and so to their mean by share of capacity.
    share = problem.weight / best.max_load if best.max_load else 0
    radial = best.empty_rate * share * (outward + homeward)
    # Or else: some leg must lead into every order.
    from_elsewhere = ~np.eye(len(problem.distance), dtype=bool)
    shortest_in = problem.distance.min(axis=0, where=from_elsewhere, initial=np.inf)[problem.n_factories :]
    entering = best.empty_rate * np.where(np.isfinite(shortest_in), shortest_in, 0)

    one_vehicle = best.fixed_cost * np.isinf(problem.skip_cost).any()
    totals = []
    for fuel in (radial, entering):
        for cost, shared in ((own + fuel + late, 0.0), (own + fuel, queueing)):
            each = np.minimum(cost.min(axis=0), problem.skip_cost)
            if np.isinf(each).any():
                return 0.0  # There is no complete plan.
            totals.append(less_rounding(each, shared, one_vehicle))
    return max(totals)


def _from_factories(problem: Problem, matrix: np.ndarray) -> np.ndarray:
    """[factory, order], no longer than any path. Many factories share the shortest of their paths."""
    legs = matrix[: problem.n_factories]
    if problem.is_metric:
        return legs[:, problem.n_factories :]
    if legs.size * len(matrix) > _MOST_PATH_WORK:
        legs = legs.min(axis=0, keepdims=True)
    return shortest_paths(matrix, legs)[:, problem.n_factories :]


def _queueing(problem: Problem, hours: np.ndarray) -> float:
    """Lateness that comes of sharing the lines. Shortest first gives the least sum of completion times."""
    dated = np.isfinite(problem.due) & np.isinf(problem.skip_cost) & np.isfinite(hours).any(axis=0)
    if not dated.any():
        return 0.0
    longest_first = np.sort(problem.processing.min(axis=0)[dated])[::-1]
    completions = longest_first * (1 + np.arange(dated.sum()) // sum(map(len, problem.opens)))
    total = less_rounding(completions, hours.min(axis=0)[dated], -problem.due[dated])
    return float(problem.penalty[dated].min() * max(0.0, total))
