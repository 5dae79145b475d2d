"""The trips that a factory may need: those that can be in a plan below a ceiling, and that no other beats."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import entry, inline
from mfisp.engine.problem import Problem
from mfisp.models.bounds.network import Network, Query
from mfisp.models.bounds.time_indexed import NO_NODE_LIMIT, Certificate, TimeIndexedBound
from mfisp.models.bounds.trip_search import new_finds

MAX_TRIPS = 400_000
_ROWS_PER_WINDOW = 1_500_000
_WINDOWS = 24

_TRIP = np.dtype([("orders", "i8"), ("size", "i8"), ("cost", "f8"), ("processing", "f8"), ("duration", "f8")])
_STOP = np.dtype([("order", "i8"), ("on_time_until", "f8"), ("penalty", "f8")])


class Trips(NamedTuple):
    summary: np.ndarray  # [trip]; `orders` has a bit for each, and `cost` is fuel and energy
    stops: np.ndarray  # [trip, position]

    def route(self, trip: int) -> tuple[int, ...]:
        return tuple(self.stops["order"][trip, : self.summary["size"][trip]].tolist())


def list_trips(
    problem: Problem, bounder: TimeIndexedBound, certificate: Certificate, factory: int, ceiling: float
) -> Trips | None:
    """None if there are too many, or the run is stopped."""
    threshold = ceiling - certificate.bound + 1e-9 * ceiling + 1e-12
    loss = threshold - certificate.least_trip if bounder.metric else np.inf
    network, finds = bounder.networks[factory], new_finds(problem, threshold, _ROWS_PER_WINDOW)
    routes = finds.stops[:0]
    for window in bounder.windows(certificate.prices, _WINDOWS):
        finds.n_rows[0] = 0
        bounder.search(factory, certificate.prices, Query(*window, loss, NO_NODE_LIMIT, False), finds)
        if bounder.stop[0] or finds.n_rows[0] > _ROWS_PER_WINDOW:
            return None
        if finds.n_rows[0]:
            routes = np.concatenate([routes, finds.stops[: finds.n_rows[0]]])
            trips = measure(network, routes, bounder.timed)
            by_load = np.lexsort((trips.summary["cost"], trips.summary["orders"]))
            routes = routes[by_load[_unbeaten(trips, by_load, np.zeros(len(routes), bool), bounder.stop)]]
        if len(routes) > MAX_TRIPS:
            return None
    return measure(network, routes, bounder.timed)


def measure(network: Network, routes: np.ndarray, timed: bool) -> Trips:
    width = int((routes >= 0).any(axis=0).sum())
    trips = Trips(np.zeros(len(routes), _TRIP), np.zeros((len(routes), width), _STOP))
    _measure(network, routes, trips)
    if not timed:  # Then no trip is better for being quicker.
        trips.summary["duration"] = 0
    return trips


@entry
def _measure(network: Network, routes: np.ndarray, trips: Trips) -> None:
    home = len(network.orders)
    for index in range(len(routes)):
        trip, here, driven, clock = trips.summary[index], home, 0.0, 0.0
        for position in range(routes.shape[1]):
            order = routes[index, position]
            if order < 0:
                break
            job, stop = network.orders[order], trips.stops[index, position]
            driven += network.distance[here, order]
            clock += network.travel[here, order]
            stop.order, stop.on_time_until, stop.penalty = order, job.due - clock, job.penalty
            clock += job.service
            trip.orders |= 1 << order
            trip.size += 1
            trip.cost += job.energy + network.load_rate * job.weight * driven
            trip.processing += job.processing
            here = order
        trip.cost += network.empty_rate * (driven + network.distance[here, home])
        trip.duration = clock + network.travel[here, home] + network.turnaround


@inline
def cost_at(trips: Trips, trip: int, departure: float) -> float:
    cost = trips.summary[trip].cost
    for position in range(trips.summary[trip].size):
        stop = trips.stops[trip, position]
        cost += stop.penalty * max(0.0, departure - stop.on_time_until)
    return cost


@entry
def _unbeaten(trips: Trips, by_load: np.ndarray, kept: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Mark, in the sequence `by_load`, each trip that no other with the same orders beats."""
    rivals, n_rivals = np.empty(len(by_load), np.int64), 0
    for place in range(len(by_load)):
        trip = by_load[place]
        if place and trips.summary[trip].orders != trips.summary[by_load[place - 1]].orders:
            n_rivals = 0
        beaten = False
        for index in range(0 if stop[0] else n_rivals):
            if _beats(trips, by_load[rivals[index]], trip):
                beaten = True
                break
        if not beaten:
            kept[place], rivals[n_rivals] = True, place
            n_rivals += 1
    return kept


@inline
def _beats(trips: Trips, one: int, other: int) -> bool:
    """No slower, and no dearer at any departure. The difference in cost is linear between their kinks."""
    if trips.summary[one].duration > trips.summary[other].duration:
        return False
    earliest, size = trips.summary[other].processing, trips.summary[other].size
    for kink in range(-1, 2 * size):
        departure = earliest
        if kink >= 0:
            departure = trips.stops[other if kink < size else one, kink % size].on_time_until
        if earliest <= departure < np.inf and cost_at(trips, one, departure) > cost_at(
            trips, other, departure
        ):
            return False
    return True
