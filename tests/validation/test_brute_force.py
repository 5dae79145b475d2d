import json

import pytest
from every_plan import every_fleet, every_plan
from rule_mixes import mixed
from support import KINDS, ROOT, awkward

import mfisp
from mfisp.validation.brute_force import brute_force

SOLVED = sorted((ROOT / "instances" / "rules").glob("5x2-*.plan.json"))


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


def test_serving_one_more_order_comes_before_any_saving():
    def order(name, x, latest):
        return mfisp.Order(id=name, x=x, y=0, weight=12, stock={"F": 0}, latest=latest)

    orders = [order("near", 6, 0.1), order("far", 60, 1), order("hopeless", 600, 1)]
    instance = mfisp.Instance(factories=[mfisp.Factory(id="F", x=0, y=0, max_vehicles=1)], orders=orders)
    assert [item.order for item in brute_force(instance)[0].unserved] == ["far", "hopeless"]
