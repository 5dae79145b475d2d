"""Every set of orders that a vehicle can take on one trip, with the least that it costs and lasts.

A dynamic program adds stop after stop. Of the routes through the same orders to the same last stop, it keeps
the least cost, the soonest arrival and the fewest kilometres, each by itself. So no route does better.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from mfisp.models.compact.builder import Builder
from mfisp.models.compact.reach import past_rounding

_MOST_ORDERS = 57  # A set of orders and its last stop share one machine word.
_STOPS = 64


class Trips(NamedTuple):
    """One group's. A period's figures hold for any departure from its beginning on."""

    orders: np.ndarray  # [trip, order] whether it is on board
    cost: np.ndarray  # [trip, period] of driving, its wages and lateness; inf where it is too late to leave
    free_again: np.ndarray  # [trip, period] the hour from which the vehicle can leave once more


class _Routes(NamedTuple):
    """Routes as far as their last stop."""

    visited: np.ndarray  # [route] a bit for each order
    last: np.ndarray  # [route] an order, or n_orders for the factory
    km: np.ndarray  # [route]
    arrival: np.ndarray  # [route, period]
    cost: np.ndarray  # [route, period]


def list_trips(b: Builder, g: int, begins: np.ndarray, most: int) -> Trips | None:
    """For periods that begin at these hours. None if there are more than `most`."""
    n = b.problem.n_orders
    if n > _MOST_ORDERS:
        return None
    roads, leaves = _Roads(b, g), np.maximum(begins, b.reach.shift_start[g])[None]
    routes = _Routes(np.zeros(1, np.int64), np.array([n]), np.zeros(1), leaves, np.zeros_like(leaves))
    by_size = []
    while len(routes.last):
        b.poll()
        route, stop = roads.next_stops(routes)
        most -= len(np.unique(routes.visited[route] | 1 << stop))
        if most < 0:
            return None
        routes = roads.extended(routes, route, stop)
        by_size.append(roads.driven_home(routes))
    return Trips(*map(np.concatenate, zip(*by_size, strict=True)))


class _Roads:
    """The network's arcs for one group, as arrays."""

    def __init__(self, b: Builder, g: int) -> None:
        net, reach, problem, n = b.network, b.reach, b.problem, b.problem.n_orders
        self._problem, self._group, self._leeway = problem, problem.group(g), net.leeway
        self._wage = problem.drivers["hourly_cost"][g]
        self._km = np.vstack([problem.km.between, problem.km.outward[reach.factory_of[g]]])
        self._hours = np.full((n + 1, n), math.inf)
        self._km_home, self._hours_home = np.zeros(n), np.full(n, math.inf)
        for i, j in (pair for pair, groups in net.legs.by_pair.items() if g in groups):
            self._hours[i, j] = reach.leg_hours(i, j, g)
        for j in net.orders:
            if g in net.first_by[j]:
                self._hours[n, j] = reach.outward(j, g)
            if g in net.last_by[j]:
                self._km_home[j], self._hours_home[j] = reach.way_home(problem.km, j, g), reach.homeward(j, g)
        self._deadline = np.minimum(net.latest, [reach.deadline_for(j, g) + net.leeway for j in net.orders])

    def _on_board(self, visited: np.ndarray) -> np.ndarray:
        return (visited[:, None] >> np.arange(self._problem.n_orders) & 1).astype(bool)

    def _within(self, amount: np.ndarray, limit: float) -> np.ndarray:
        return (amount <= past_rounding(limit) + self._leeway) & (amount < math.inf)

    def next_stops(self, routes: _Routes) -> tuple[np.ndarray, ...]:
        """Each route, with each order that it has room and time for."""
        problem, on_board, hours = self._problem, self._on_board(routes.visited), self._hours[routes.last]
        can = ~on_board & (hours < math.inf) & (routes.arrival[:, :1] + hours <= self._deadline)
        for sizes, limit in (
            (problem.weight, self._group.max_load),
            (problem.volume, self._group.max_volume),
        ):
            can &= self._within((on_board @ sizes)[:, None] + sizes, limit)
        return np.nonzero(can)

    def extended(self, routes: _Routes, route: np.ndarray, stop: np.ndarray) -> _Routes:
        problem, group, leg = self._problem, self._group, (routes.last[route], stop)
        km = routes.km[route] + self._km[leg]
        arrival = np.maximum(routes.arrival[route] + self._hours[leg][:, None], problem.earliest[stop, None])
        driving = self._km[leg] * group.empty_rate + km * problem.weight[stop] * group.load_rate
        lateness = problem.penalty[stop, None] * np.maximum(arrival - problem.due[stop, None], 0)
        cost = routes.cost[route] + (driving + self._wage * self._hours[leg])[:, None] + lateness
        cost[arrival > self._deadline[stop, None]] = math.inf
        keys, *least = _least_by((routes.visited[route] | 1 << stop) * _STOPS + stop, km, arrival, cost)
        return _Routes(keys // _STOPS, keys % _STOPS, *least)

    def driven_home(self, routes: _Routes) -> Trips:
        group, km_home, hours_home = self._group, self._km_home[routes.last], self._hours_home[routes.last]
        back = routes.arrival + hours_home[:, None]
        fits = self._within(back, group.shift_end) & self._within(routes.km + km_home, group.max_km)[:, None]
        driving = km_home * group.empty_rate + self._wage * np.where(hours_home < math.inf, hours_home, 0.0)
        cost = np.where(fits, routes.cost + driving[:, None], math.inf)
        visited, cost, back = _least_by(routes.visited, cost, back)
        return Trips(
            self._on_board(visited), cost, back + (math.inf if group.single_trip else group.turnaround)
        )


def _least_by(keys: np.ndarray, *columns: np.ndarray) -> list[Any]:
    """The distinct keys, and for each the least of each column."""
    in_turn = np.argsort(keys)
    distinct, firsts = np.unique(keys[in_turn], return_index=True)
    return [distinct, *(np.minimum.reduceat(column[in_turn], firsts) for column in columns)]
