"""The search for trips and the bound, against plain enumeration, at arbitrary prices."""

from itertools import pairwise, permutations

import numpy as np
import pytest
from rule_mixes import RULES, mixed
from support import KINDS, awkward

from mfisp.engine.problem import to_problem
from mfisp.models.bounds.finds import least_in_all, new_finds
from mfisp.models.bounds.fleets import FleetRanges
from mfisp.models.bounds.prices import Prices
from mfisp.models.bounds.trip_search import Query, search_trips
from mfisp.models.bounds.view import Views
from mfisp.validation.brute_force import brute_force

GO = np.zeros(1, np.int64)
HORIZON, PERIODS = 9.0, 6
CASES = [
    *(pytest.param(awkward(kind, 2, orders=5), id=kind) for kind in KINDS),
    *(pytest.param(mixed(3, orders=5, rules=[rule]), id=rule) for rule in RULES),
    *(pytest.param(mixed(seed, orders=5), id=f"mix {seed}") for seed in range(12)),
]
CUT_SHORT = [Query(width=1), Query(candidates=2), Query(room=4), Query(neighbours=0)]


def random_prices(views, seed):
    rng, ranges = np.random.default_rng(seed), FleetRanges.unsplit(views.groups)
    ranges = ranges.split(rng.uniform(0, 2, len(ranges.group)), np.ones(len(ranges.group)))[0]
    options, orders, timed = len(ranges.factory), views.problem.n_orders, views.timed
    line = np.sort(rng.uniform(0, 200, (options, PERIODS)))[:, ::-1] * timed
    vehicle = rng.uniform(0, 100, (len(ranges.group), PERIODS))
    return Prices(ranges, rng.uniform(0, 900, orders), rng.uniform(0, 50, (options, orders)), line, vehicle)


def line_hours(problem, factory, moment):
    pauses = [pause for pause in problem.pauses[factory] if pause[0] < HORIZON]
    return sum(
        moment - opens - sum(max(0, min(moment, ends) - max(opens, begins)) for begins, ends in pauses)
        for opens in problem.opens[factory]
        if opens < moment
    )


def reduced_cost(views, prices, group, stops, departure):
    """By driving the trip. Infinite if it breaks a rule."""
    problem, vehicle = views.problem, views.problem.groups[group]
    home, route = vehicle.factory, list(stops)
    sites = [home, *(problem.n_factories + order for order in stops), home]
    driven = np.cumsum([problem.distance[leg] for leg in pairwise(sites)])
    hours, worked = problem.processing[home, route], line_hours(problem, home, departure)
    ready = np.where(
        problem.from_stock[home, route], problem.release[home, route], problem.opens[home][0] + hours
    )
    allowed = [
        problem.loads_for(group)[route].all() and driven[-1] < np.inf and driven[-1] <= vehicle.max_km,
        problem.weight[route].sum() <= vehicle.max_load and problem.volume[route].sum() <= vehicle.max_volume,
        all(lock == stops or set(lock).isdisjoint(stops) for lock in problem.locks),
        not views.timed
        or (departure + 1e-7 >= max(vehicle.shift_start, *ready) and hours.sum() <= worked + 1e-7),
    ]
    if not all(allowed):
        return np.inf
    cost = vehicle.empty_rate * driven[-1] + vehicle.load_rate * problem.weight[route] @ driven[:-1]
    cost += problem.energy_rate[home] * hours.sum() - prices.prize[route].sum() + prices.toll
    moment = departure
    for order, leg in zip(stops, pairwise(sites), strict=False):
        moment = max(moment + vehicle.pace * problem.travel[leg], problem.earliest[order])
        cost += problem.penalty[order] * max(0, moment - problem.due[order])
        cost += np.inf if moment > problem.latest[order] + 1e-12 else 0
        moment += problem.service[order]
    back, boundaries = moment + vehicle.pace * problem.travel[sites[-2], home], np.arange(PERIODS + 1)
    line = np.interp([worked - hours.sum(), worked], prices.line_period * boundaries, prices.line)
    busy = np.interp([departure, back + vehicle.turnaround], prices.period * boundaries, prices.vehicle)
    return np.inf if back > vehicle.shift_end + 1e-12 else cost + (np.ptp(line) + np.ptp(busy)) * views.timed


def search(views, prices, index, query, rows=20):
    view = views.of_group[prices.ranges.group[index]]
    finds = new_finds(len(view.orders), view.max_units, rows, query.threshold)
    search_trips(
        view, prices.of_range(views, index), views.windows(prices.ranges.group[index], 3), query, finds, GO
    )
    return finds


def route(row):
    return tuple(row[row >= 0][::-1].tolist())


@pytest.mark.parametrize("instance", CASES)
def test_no_timed_trip_is_cheaper_than_the_search_claims(instance):
    views = Views(to_problem(instance), HORIZON)
    prices, orders = random_prices(views, 2), range(len(instance.orders))
    index = len(instance.name) % len(prices.ranges.group)
    group, own = prices.ranges.group[index], prices.of_range(views, index)
    every = [stops for size in orders for stops in permutations(orders, size + 1)]
    fitting = [stops for stops in every if views.units[list(stops)].sum() <= views.of_group[group].max_units]
    assert all(reduced_cost(views, own, group, stops, 4.0) == np.inf for stops in set(every) - set(fitting))
    least = {
        stops: min(reduced_cost(views, own, group, stops, departure) for departure in np.linspace(0, 11, 12))
        for stops in fitting
    }
    for query in [Query(), *CUT_SHORT]:
        finds = search(views, prices, index, query)
        claimed = np.minimum(finds.least, finds.cut)
        for stops, reduced in least.items():
            assert reduced >= claimed[list(stops), : views.units[list(stops)].sum() + 1].min() - 1e-6
        for row in np.flatnonzero(finds.reduced < 0):
            driven = reduced_cost(views, own, group, route(finds.stops[row]), finds.departure[row])
            assert driven == pytest.approx(finds.reduced[row], abs=1e-4)

    finds = search(views, prices, index, Query(threshold=300.0, listing=True), rows=5000)
    listed = {}
    for row, reduced in zip(finds.stops[: finds.n_listed[0]], finds.reduced, strict=False):
        assert len(set(route(row))) == len(route(row))
        listed[frozenset(route(row))] = min(reduced, listed.get(frozenset(route(row)), np.inf))
    assert all(
        listed[frozenset(stops)] <= reduced + 1e-6 for stops, reduced in least.items() if reduced < 300
    )


@pytest.mark.parametrize("instance", CASES)
def test_any_prices_give_a_bound_however_little_is_searched(instance):
    plan, optimum = brute_force(instance)
    views = Views(to_problem(instance), HORIZON)
    for seed, query in enumerate([Query(), Query(), *CUT_SHORT]):
        prices = random_prices(views, seed)
        least = np.zeros((len(instance.orders), views.max_units + 1))
        for index in range(len(prices.ranges.group)):
            finds = search(views, prices, index, query)
            own = least[:, : finds.least.shape[1]]
            own[:] = np.min([own, finds.least, finds.cut], axis=0)
        bound = prices.bound_without_trips(views) + least_in_all(least, views.units.sum())
        assert plan.unserved or bound <= optimum


def test_trips_share_the_load_that_there_is():
    least = np.zeros((4, 7))
    least[:, 6] = -10  # Each order could end a trip of 6 units, but 12 units fill only two such trips.
    assert -20.5 < least_in_all(least, 12) <= -20
    assert least_in_all(least, 100) == -40


def test_split_options_cover_every_fleet_once():
    ranges = FleetRanges(*map(np.array, ([0], [0, 0], [0, 1], [0, 0], [4, 1])))
    for fleet in ([2.5, 1], [1, 0.5, 3.5, 0]):
        ranges = ranges.split(np.array(fleet, float), np.ones(len(fleet)))[0]
    least, most = np.zeros((2, len(ranges.factory), 2))
    least[ranges.option, ranges.group], most[ranges.option, ranges.group] = ranges.least, ranges.most
    assert len(ranges.factory) == 4
    assert all(((least <= fleet) & (fleet <= most)).all(axis=1).sum() == 1 for fleet in np.ndindex(5, 2))
