"""Branch and bound over the trips of one factory, for those whose reduced cost is below a threshold.

Time is cut into windows of departure. Within one, lateness is counted from its opening and the machine's
price from its close, which bounds every departure in it. A trip that passes is then priced exactly.
"""

from typing import Any, NamedTuple

import numpy as np

from mfisp.engine.jit import entry, inline, kernel
from mfisp.engine.problem import Problem
from mfisp.models.bounds.extensions import find_extensions
from mfisp.models.bounds.network import Network, Query
from mfisp.models.bounds.prices import FactoryPrices, machine_charge, vehicle_charge

# A trip's first stops. `cost` leaves out the way home and the prices of time.
_PREFIX = np.dtype(
    [(name, "i8") for name in ("site", "n_candidates", "n_tried")]
    + [
        (name, "f8")
        for name in ("cost", "lateness", "arrival", "clock", "driven", "load", "processing", "bound")
    ]
)
# An order that may follow a prefix: at most what it gains, and at least what the way home then costs.
_CANDIDATE = np.dtype([("order", "i8"), ("weight", "f8"), ("gain", "f8"), ("finish", "f8")])


class Finds(NamedTuple):
    """With `best_only`, row j is the best trip that starts with order j. Otherwise rows fill up in turn."""

    threshold: np.ndarray  # [first stop]
    unexplored: np.ndarray  # [first stop] a bound on what the node limit cut off
    stops: np.ndarray  # [row, position], padded with -1
    departure: np.ndarray  # [row]
    n_rows: np.ndarray  # [1]
    work: np.ndarray  # [1] orders looked at


def longest_trip(problem: Problem) -> int:
    return int((np.cumsum(np.sort(problem.weight)) <= problem.vehicle.max_load * (1 + 1e-12)).sum())


def new_finds(problem: Problem, threshold: float, rows: int) -> Finds:
    n, stops = problem.n_orders, np.full((rows, longest_trip(problem)), -1, np.int16)
    return Finds(
        np.full(n, threshold),
        np.full(n, np.inf),
        stops,
        np.zeros(rows),
        np.zeros(1, np.int64),
        np.zeros(1, np.int64),
    )


def new_stack(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    depth = longest_trip(problem) + 2
    return np.zeros(depth, _PREFIX), np.zeros((depth, problem.n_orders), _CANDIDATE)


@entry
def search_window(
    network: Network,
    prices: FactoryPrices,
    query: Query,
    finds: Finds,
    path: np.ndarray,
    candidates: np.ndarray,
    stop: np.ndarray,
) -> None:
    n = len(network.orders)
    everyone, highest = candidates[len(candidates) - 1], -np.inf
    for order in range(n):
        everyone[order].order, highest = order, max(highest, finds.threshold[order])
    path[0].site = n
    find_extensions(network, prices, query, path[0], everyone[:n], candidates[0], highest)
    for first in range(n):
        processing = network.orders[first].processing
        if processing > query.closes or processing == np.inf:
            continue
        depth, nodes, order = 0, 0, first
        while True:
            _extend(network, prices, query, path[depth], order, path[depth + 1])
            pool = candidates[depth, : path[depth].n_candidates]
            depth, nodes = depth + 1, nodes + 1
            _consider(network, prices, query, finds, path, depth)
            find_extensions(
                network, prices, query, path[depth], pool, candidates[depth], finds.threshold[first]
            )
            finds.work[0] += 1 + len(pool)
            while depth > 0 and (
                path[depth].n_tried == path[depth].n_candidates or path[depth].bound >= finds.threshold[first]
            ):
                depth -= 1
            if depth == 0:
                break
            if nodes >= query.node_limit or stop[0] or finds.n_rows[0] > len(finds.departure):
                finds.unexplored[first] = min(finds.unexplored[first], path[1].bound)
                break
            order = candidates[depth, path[depth].n_tried].order
            path[depth].n_tried += 1


@inline
def _extend(
    network: Network, prices: FactoryPrices, query: Query, parent: Any, order: int, child: Any
) -> None:
    job, leg = network.orders[order], network.distance[parent.site, order]
    child.site, child.n_tried = order, 0
    child.driven, child.load = parent.driven + leg, parent.load + job.weight
    child.processing = parent.processing + job.processing
    child.arrival = parent.clock + network.travel[parent.site, order]
    child.clock = child.arrival + job.service
    child.cost = parent.cost + network.empty_rate * leg + network.load_rate * job.weight * child.driven
    child.cost += job.energy - prices.prize[order]
    child.lateness = parent.lateness + job.penalty * max(0.0, query.opens + child.arrival - job.due)


@inline
def _consider(
    network: Network, prices: FactoryPrices, query: Query, finds: Finds, path: np.ndarray, size: int
) -> None:
    """Record the trip that goes home from here, if it can be below the threshold in this window."""
    last, first, home = path[size], path[1].site, len(network.orders)
    duration = last.clock + network.travel[last.site, home] + network.turnaround
    cost = last.cost + network.empty_rate * network.distance[last.site, home]
    floor = cost + last.lateness + machine_charge(prices, query.closes, last.processing)
    if floor + vehicle_charge(prices, query.closes, query.opens + duration) >= finds.threshold[first]:
        return
    timed_cost, departure = _best_departure(network.orders, prices, query, path, size, duration)
    if cost + timed_cost >= finds.threshold[first]:
        return
    row = first if query.best_only else finds.n_rows[0]
    if query.best_only:
        finds.threshold[first] = cost + timed_cost
    else:
        finds.n_rows[0] += 1
    if row < len(finds.departure):
        finds.departure[row] = departure
        for position in range(finds.stops.shape[1]):
            finds.stops[row, position] = path[position + 1].site if position < size else -1


@kernel
def _best_departure(
    orders: np.ndarray, prices: FactoryPrices, query: Query, path: np.ndarray, size: int, duration: float
) -> tuple[float, float]:
    """Lateness and the prices of time are piecewise linear in the departure, so try every kink."""
    processing, period = path[size].processing, prices.period
    earliest = max(query.opens, processing)
    latest = max(earliest, min(query.closes, period * (len(prices.machine) - 1) + processing))
    least, best, departure = np.inf, earliest, earliest
    while True:
        cost = machine_charge(prices, departure, processing) + vehicle_charge(
            prices, departure, departure + duration
        )
        following = latest
        for position in range(1, size + 1):
            job = orders[path[position].site]
            on_time_until = job.due - path[position].arrival
            cost += job.penalty * max(0.0, departure - on_time_until)
            if on_time_until > departure:
                following = min(following, on_time_until)
        if cost < least:
            least, best = cost, departure
        if departure >= latest:
            return least, best
        for shift in (0.0, -processing, duration):
            boundary = (np.floor((departure + shift) / period + 1e-9) + 1) * period - shift
            if boundary > departure:
                following = min(following, boundary)
        departure = following
