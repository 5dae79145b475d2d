"""The two pricing searches against plain enumeration, at arbitrary prices."""

import random
from itertools import combinations, permutations

import numpy as np
import pytest
from support import KINDS, awkward

from mfisp.engine.problem import to_problem
from mfisp.heuristics.plus.traced_decoder import TripDecoder
from mfisp.models.bounds.network import Query, networks
from mfisp.models.bounds.prices import Prices
from mfisp.models.bounds.trip_master import timed_trip
from mfisp.models.bounds.trip_search import new_finds, new_stack, search_window
from mfisp.models.decomposition.pricing import FactoryPricer
from mfisp.models.decomposition.trips import measure

GO, STOP = np.zeros(1, np.int64), np.ones(1, np.int64)


def routes(problem):
    able = np.flatnonzero(np.isfinite(problem.processing[0])).tolist()
    every = (stops for size in range(1, len(able) + 1) for stops in permutations(able, size))
    return [stops for stops in every if problem.weight[list(stops)].sum() <= problem.vehicle.max_load]


def random_prices(problem, seed):
    rng, shape = np.random.default_rng(seed), (problem.n_factories, 6)
    machine = np.sort(rng.uniform(0, 150, shape))[:, ::-1]
    link = np.zeros_like(problem.processing)
    return Prices(1.5, rng.uniform(0, 900, problem.n_orders), link, machine, rng.uniform(0, 80, shape))


def reduced_cost(problem, prices, stops, departure):
    trip, own = timed_trip(problem, 0, stops, departure), prices.at(0)
    times = [departure - trip.processing, departure, departure + trip.duration]
    machine, vehicle = (np.interp(times, 1.5 * np.arange(7), summed) for summed in (own.machine, own.vehicle))
    return trip.cost - own.prize[list(stops)].sum() + machine[1] - machine[0] + vehicle[2] - vehicle[1]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("node_limit", "stop"), [(10**9, GO), (2, GO), (10**9, STOP)])
def test_no_timed_trip_is_cheaper_than_the_search_claims(kind, node_limit, stop):
    problem = to_problem(awkward(kind, 2))
    prices, (views, metric), finds = random_prices(problem, 2), networks(problem), new_finds(problem, 0.0, 4)
    for window in [(0.0, 2.0), (2.0, 2.5), (2.5, 9.0), (9.0, np.inf)]:
        query = Query(*window, 0.0 if metric else np.inf, node_limit, True)
        search_window(views[0], prices.at(0), query, finds, *new_stack(problem), stop)
    claimed = np.minimum(finds.threshold, finds.unexplored)
    for stops in routes(problem):
        for wait in np.linspace(0, 12, 25):
            departure = problem.processing[0, list(stops)].sum() + wait
            assert reduced_cost(problem, prices, stops, departure) >= claimed[stops[0]] - 1e-7
    for first, row in enumerate(finds.stops):
        if row[0] >= 0:
            found = reduced_cost(problem, prices, tuple(row[row >= 0].tolist()), finds.departure[first])
            assert found == pytest.approx(finds.threshold[first])


@pytest.mark.parametrize("kind", KINDS)
def test_labelling_agrees_with_trying_every_schedule(kind):
    instance = awkward(kind, 4, orders=5)
    problem, decoder, rng = to_problem(instance), TripDecoder(instance), random.Random(4)
    n = problem.n_orders
    padded = np.array([[*stops, *[-1] * (n - len(stops))] for stops in routes(problem)], np.int16).reshape(
        -1, n
    )
    trips = measure(networks(problem)[0][0], padded, timed=True)
    subsets = [subset for size in range(1, n + 1) for subset in combinations(range(n), size)]
    costs = {subset: decoder._best_schedule(0, subset)[0] for subset in subsets}
    for seed in range(4):
        prices = random_prices(problem, seed)
        duals, gap = prices.order, rng.uniform(1, 600)
        reduced = {
            sum(1 << j for j in subset): cost - duals[list(subset)].sum() for subset, cost in costs.items()
        }
        least, pricer = min(0, *reduced.values()), FactoryPricer(problem, 0, trips, prices, GO)

        assert pricer.cheapest(duals, 0.0, 10**6, 5).reduced.min(initial=0) == pytest.approx(least)
        for cut_short in (pricer, FactoryPricer(problem, 0, trips, prices, STOP)):
            beam = cut_short.cheapest(duals, 0.0, 1, 5)
            assert min(beam.cut, beam.reduced.min(initial=0)) <= least + 1e-7
        listed = pricer.all_within(duals, least, gap)
        expected = {orders: value for orders, value in reduced.items() if value < least + gap}
        assert dict(zip(listed.orders.tolist(), listed.reduced, strict=True)) == pytest.approx(expected)
