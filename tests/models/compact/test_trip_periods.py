"""The extended formulation cuts off no plan, and raises the bound."""

import math
import random
from dataclasses import astuple
from itertools import islice, permutations

import highspy
import numpy as np
import pytest
from every_plan import every_plan
from rule_mixes import DRIVER_RULES, LINE_RULES, mixed, with_lines_and_drivers
from support import KINDS, PATIENCE, awkward, proven

import mfisp
from mfisp import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.engine.problem import to_problem
from mfisp.engine.run import Run
from mfisp.models.compact import highs_job, trip_periods
from mfisp.models.compact import solve as compact
from mfisp.models.compact.builder import Builder, never
from mfisp.models.compact.fixed import FixedModel
from mfisp.models.compact.matrix import MatrixForm
from mfisp.models.compact.model import formulate
from mfisp.models.compact.network import Network
from mfisp.models.compact.trips import list_trips
from mfisp.validation.brute_force import brute_force

MODELLED = [rule for rule in LINE_RULES + DRIVER_RULES if rule not in ("traffic", "breaks")]


def tiny(seed):
    if seed % 2:
        return mixed(seed, orders=3)
    return with_lines_and_drivers(seed, rules=random.Random(seed).sample(MODELLED, 4))


def relaxed_cost(model):
    arrays = MatrixForm(model).arrays()
    highs = highs_job.load(arrays | {"integer": np.zeros_like(arrays["integer"])}, {"solver": "ipx"})
    highs.run()
    return (
        highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else math.inf
    )


def assert_no_plan_is_cut_off(instance):
    problem = to_problem(instance)
    network = Network(problem, most_unserved=sum(problem.unserved_weight))
    plain, strong = (FixedModel(instance, formulate(network, strengthen=on)) for on in (False, True))
    plans = list(islice(every_plan(instance), 5000))
    random.Random(0).shuffle(plans)
    feasible = (plan for plan in plans if mfisp.check(instance, plan).feasible)
    for plan in [brute_force(instance)[0], *islice(feasible, 20)]:
        assert astuple(strong.price(plan)) == pytest.approx(astuple(plain.price(plan)), abs=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_no_plan_is_cut_off(kind):
    assert_no_plan_is_cut_off(awkward(kind, seed=6))


@pytest.mark.parametrize("seed", range(24))
def test_no_plan_is_cut_off_under_rules_however_few_departures_have_a_variable(seed, monkeypatch):
    monkeypatch.setattr(trip_periods, "_MOST_DEPARTURES", [0, 30, 10**6][seed % 3])
    assert_no_plan_is_cut_off(tiny(seed))


@pytest.mark.parametrize("seed", range(6))
def test_a_trip_is_listed_at_no_more_than_its_best_route_costs(seed):
    base = awkward("broken triangle" if seed % 2 else "plain", seed, orders=5, factories=1)
    stocked = [order.replace(processing={}, stock={"F1": 1.5}) for order in base.orders]
    instance, least = base.replace(orders=stocked), {}
    for stops in (stops for size in range(1, 6) for stops in permutations(stocked, size)):
        ids = [order.id for order in stops]
        others = [mfisp.Unserved(order.id) for order in stocked if order.id not in ids]
        plan = Plan([FactoryPlan("F1", [], [VehiclePlan([Trip(ids)])])], unserved=others)
        if costs := mfisp.check(instance, plan).costs:
            key = tuple(order.id in ids for order in stocked)
            least[key] = min(least.get(key, math.inf), costs.fuel + costs.lateness)
    trips = list_trips(Builder(Network(to_problem(instance)), never), 0, np.array([1.5]), 100)
    listed = dict(zip(map(tuple, trips.orders.tolist()), trips.cost[:, 0], strict=True))
    assert listed.keys() == least.keys()
    for key, cost in least.items():
        assert listed[key] == pytest.approx(cost) if sum(key) <= 2 else listed[key] <= cost + 1e-9


@pytest.mark.parametrize("seed", range(30, 46))
def test_branching_on_trips_finds_brute_forces_optimum_and_no_bound_above_it(seed, monkeypatch):
    monkeypatch.setattr(compact, "_LEAST_ORDERS_FOR_TRIPS", 0)
    instance = tiny(seed)
    run, bounds, (best, least) = Run(instance, time_limit=PATIENCE), [], brute_force(instance)
    offer_bound = run.found.offer_bound
    monkeypatch.setattr(
        run.found, "offer_bound", lambda bound, _: (bounds.append(bound), offer_bound(bound, _))
    )
    compact.solve_compact(run)
    assert (len(run.found.plan.unserved), run.found.rank[1]) == pytest.approx((len(best.unserved), least))
    assert best.unserved or (run.found.proven and max(bounds) <= least)


@pytest.mark.parametrize("name", ["6x2-medium-1", "7x2-medium-rich-4", "12x3-medium-1"])
def test_it_closes_half_of_the_relaxations_gap(name):
    instance, optimum = proven(name)
    plain, strong = (relaxed_cost(mfisp.build_model(instance, strengthen=on)) for on in (False, True))
    assert (plain + optimum) / 2 < strong <= optimum


def test_it_proves_eight_orders_from_no_plan():
    instance, optimum = proven("8x2-medium-1")
    run = Run(instance, time_limit=PATIENCE)
    compact.solve_compact(run)
    assert run.found.bounds[compact.SOURCE] == pytest.approx(optimum, rel=1e-6)
    assert run.found.proven


def test_too_many_trips_add_nothing():
    instance = mfisp.generate(18, 1, seed=1, light=True)
    plain, strong = (mfisp.build_model(instance, strengthen=on) for on in (False, True))
    assert (strong.nvariables(), strong.nconstraints()) == (plain.nvariables(), plain.nconstraints())


def test_a_first_plan_is_sought_without_it(monkeypatch):
    run, built = Run(proven("6x2-medium-1")[0], time_limit=PATIENCE), []

    def noted(network, *, strengthen, **options):
        built.append((run.found.plan is not None, strengthen))
        return formulate(network, strengthen=strengthen, **options)

    monkeypatch.setattr(compact, "formulate", noted)
    compact.solve_compact(run)
    assert built[:2] == [(False, False), (True, True)]
