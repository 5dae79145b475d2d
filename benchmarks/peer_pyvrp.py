"""What a user of PyVRP would do."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import mfisp
from mfisp.engine.problem import Problem, to_problem
from mfisp.engine.schedule import Schedule, to_plan

_SCALE = 100
# PyVRP's time windows are hard, so they are widened by each of these hours, and the cheapest plan is kept.
_ALLOWED_LATENESS = (0.0, 1.0, 2.5, 6.0)
_NEVER = 10**7


def _routes(data: pyvrp.ProblemData, seconds: float, seed: int) -> list[list[tuple[int, ...]]]:
    """Each vehicle's trips of client numbers."""
    vehicles = []
    for route in pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best.routes():
        trips: list[tuple[int, ...]] = [()]
        for activity in route:
            if activity.is_client():
                trips[-1] += (activity.idx,)
            else:
                trips.append(())
        vehicles.append([trip for trip in trips if trip])
    return vehicles


def pure_routing(instance: mfisp.Instance, seconds: float, seed: int) -> mfisp.Plan:
    problem, n = to_problem(instance), len(instance.orders)
    distance = problem.distance.astype(np.int64)
    data = pyvrp.ProblemData(
        [pyvrp.Location(site.x or 0, site.y or 0) for site in instance.sites],
        [pyvrp.Client(1 + order, delivery=[int(problem.weight[order])]) for order in range(n)],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(n, capacity=[int(instance.vehicle.capacity)])],
        [distance],
        [np.zeros_like(distance)],
    )
    trips = tuple(trip for vehicle in _routes(data, seconds, seed) for trip in vehicle)
    return to_plan(instance, problem, [Schedule.of_one_group(0, 1, trips)])


def two_step(instance: mfisp.Instance, seconds: float, seed: int) -> mfisp.Plan:
    """Nearest factory and earliest due date first; then route each factory with release times and reloads."""
    problem, n = to_problem(instance), len(instance.orders)
    nearest = np.where(np.isfinite(problem.processing), problem.km.outward, np.inf).argmin(axis=0)
    parts = []
    for factory, plant in enumerate(instance.factories):
        orders = sorted(np.flatnonzero(nearest == factory).tolist(), key=lambda order: problem.due[order])
        if not orders:
            continue
        ids = [instance.orders[order].id for order in orders]
        alone = instance.replace(**_only(instance, set(ids)))
        options = []
        for allowed in _ALLOWED_LATENESS:
            data = _factory_data(problem, factory, orders, allowed)
            vehicles = [
                mfisp.VehiclePlan([mfisp.Trip([ids[client] for client in trip]) for trip in trips])
                for trips in _routes(data, seconds * len(orders) / n / len(_ALLOWED_LATENESS), seed)
            ]
            options.append(mfisp.FactoryPlan(plant.id, ids, vehicles))
        parts.append(
            min(options, key=lambda part: mfisp.check(alone, mfisp.Plan([part])).total_cost or np.inf)
        )
    return mfisp.Plan(parts)


def _only(instance: mfisp.Instance, ids: set[str]) -> dict[str, object]:
    count = len(instance.factories)
    sites = [*range(count), *(site for site, order in enumerate(instance.orders, count) if order.id in ids)]
    matrices = {name: getattr(instance, name) for name in ("distances", "travel_times")}
    kept = {name: matrix[np.ix_(sites, sites)] for name, matrix in matrices.items() if matrix is not None}
    return kept | {"orders": [order for order in instance.orders if order.id in ids]}


def _factory_data(problem: Problem, factory: int, orders: list[int], allowed: float) -> pyvrp.ProblemData:
    def whole(value: np.ndarray) -> np.ndarray:
        return np.round(np.minimum(value * _SCALE, _NEVER)).astype(np.int64)

    sites = np.ix_(*[[*(problem.n_factories + order for order in orders), factory]] * 2)
    travel = whole(problem.travel[sites])
    travel[:-1, -1] += whole(np.array(problem.vehicle.turnaround))
    release = whole(np.cumsum(problem.processing[factory, orders]))
    latest = np.maximum(whole(problem.due[orders]), release + travel[-1, :-1]) + round(allowed * _SCALE)
    weight, service = whole(problem.weight[orders]), whole(problem.service[orders])
    money_per_km = problem.vehicle.empty_rate + problem.vehicle.load_rate * problem.vehicle.max_load / 3
    vehicles = pyvrp.VehicleType(
        min(len(orders), int(problem.fleet_limit[factory])),
        capacity=[int(problem.vehicle.max_load * _SCALE)],
        fixed_cost=round(problem.vehicle.fixed_cost),
        reload_depots=[0],
    )
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in travel],
        [
            pyvrp.Client(
                k, [weight[k]], service_duration=service[k], tw_late=latest[k], release_time=release[k]
            )
            for k in range(len(orders))
        ],
        [pyvrp.Depot(len(orders))],
        [vehicles],
        [np.round(problem.distance[sites] * money_per_km).astype(np.int64)],
        [travel],
    )
