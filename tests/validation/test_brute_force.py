import json
import random

import pytest
from every_plan import every_fleet, every_plan
from planned import drawn, with_random_decisions
from rule_mixes import LINE_RULES, mixed, with_lines_and_drivers
from support import KINDS, ROOT, awkward

import mfisp
from mfisp.validation.brute_force import brute_force

SOLVED = sorted(
    path for name in ("rules", "lines") for path in ROOT.glob(f"instances/{name}/5x2-*.plan.json")
)
WITH_DRIVERS = sorted(ROOT.glob("instances/drivers/*.plan.json"))


def test_every_fleet_is_listed_once():
    # Sets of lists of lists: the series of exp(x / (1 - 2x)).
    fleets = [[frozenset(fleet) for fleet in every_fleet("abcd"[:size])] for size in range(1, 5)]
    assert [*map(len, fleets)] == [len(set(listed)) for listed in fleets] == [1, 5, 37, 361]


def assert_no_plan_is_better(instance):
    priced = ((len(plan.unserved), mfisp.check(instance, plan).total_cost) for plan in every_plan(instance))
    plan, cost = brute_force(instance)
    assert (len(plan.unserved), cost) == pytest.approx(min(rank for rank in priced if rank[1] is not None))


@pytest.mark.parametrize("kind", KINDS)
def test_the_checker_finds_no_better_plan(kind):
    assert_no_plan_is_better(awkward(kind, seed=2, orders=3))


@pytest.mark.parametrize("seed", range(16))
def test_the_checker_finds_no_better_plan_under_rules(seed):
    assert_no_plan_is_better(mixed(seed, orders=3))


@pytest.mark.parametrize("path", SOLVED, ids=lambda path: path.name)
def test_it_finds_the_reference_optima(path):
    instance = mfisp.read(path.with_name(path.name.replace(".plan", "")))
    assert brute_force(instance)[1] == pytest.approx(json.loads(path.read_text())["total_cost"], rel=1e-7)


@pytest.mark.parametrize("path", WITH_DRIVERS, ids=lambda path: path.name)
def test_it_matches_or_beats_plans_whose_starts_were_tried_every_half_hour(path):
    stored = json.loads(path.read_text())
    cost = brute_force(mfisp.read(path.with_name(path.name.replace(".plan", ""))))[1]
    assert cost <= stored["total_cost"] * (1 + 1e-9)
    assert stored["status"] != "optimal" or cost == pytest.approx(stored["total_cost"], rel=1e-7)


@pytest.mark.parametrize("seed", range(24))
def test_no_random_plan_is_better_under_lines_and_drivers(seed):
    rules = [*LINE_RULES, "closed", "stop_time", "priority", "hauliers", "breaks", "duty", "wages"]
    instance = with_lines_and_drivers(seed, rules=random.Random(seed).sample(rules, 6))
    priority = {order.id: order.priority for order in instance.orders}

    def rank(plan):
        loss = sorted((priority[item.order] for item in plan.unserved), reverse=True)
        return loss, mfisp.check(instance, plan).total_cost

    best = brute_force(instance)[0]
    loss, cost = rank(best)
    for trial in range(10):
        for other in (best, drawn(instance, trial).plan):
            assert rank(with_random_decisions(instance, other, trial)) >= (loss, cost - 1e-6)


def test_one_order_of_a_higher_priority_comes_before_two_of_a_lower():
    def order(name, x, priority):
        return mfisp.Order(id=name, x=x, y=0, weight=1, stock={"F": 0}, latest=1, priority=priority)

    orders = [order("east", 60, 0), order("also east", 60, 0), order("west", -60, 1)]
    instance = mfisp.Instance(factories=[mfisp.Factory(id="F", x=0, y=0, max_vehicles=1)], orders=orders)
    assert [item.order for item in brute_force(instance)[0].unserved] == ["east", "also east"]


def test_serving_one_more_order_comes_before_any_saving():
    def order(name, x, latest):
        return mfisp.Order(id=name, x=x, y=0, weight=12, stock={"F": 0}, latest=latest)

    orders = [order("near", 6, 0.1), order("far", 60, 1), order("hopeless", 600, 1)]
    instance = mfisp.Instance(factories=[mfisp.Factory(id="F", x=0, y=0, max_vehicles=1)], orders=orders)
    assert [item.order for item in brute_force(instance)[0].unserved] == ["far", "hopeless"]
