"""The search under the rules of a real day."""

import json

import pytest
from rule_mixes import mixed
from support import ROOT

import mfisp
from mfisp.validation.brute_force import brute_force

RULES = ROOT / "instances" / "rules"


def search(instance, **options):
    return mfisp.solve(instance, "hbica-plus", **{"iterations": 20_000, "threads": 1} | options)


@pytest.mark.parametrize("plan", sorted(RULES.glob("*.plan.json")), ids=lambda path: path.name)
def test_it_reaches_the_optimum_that_trying_every_plan_found(plan):
    result = search(mfisp.read(str(plan).replace(".plan", "")))
    assert result.cost == pytest.approx(json.loads(plan.read_text())["total_cost"])
    assert result.status == "feasible"


@pytest.mark.parametrize("seed", range(60))
def test_it_serves_as_many_orders_as_brute_force_and_as_cheaply(seed):
    instance = mixed(seed, orders=5, factories=1 + seed % 2)
    (plan, cost), result = brute_force(instance), search(instance, seed=seed)
    assert (len(result.unserved), result.cost) == (len(plan.unserved), pytest.approx(cost))


@pytest.mark.parametrize("name", ["20x4-windows-fleet-shifts-1", "60x3-all-1", "180x10-all-1"])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_whole_day_gets_a_complete_plan(name, threads):
    assert search(mfisp.read(RULES / f"{name}.json"), threads=threads).status == "feasible"


def test_a_long_order_for_a_later_trip_is_begun_first():
    """One vehicle, and two lines. Made trip by trip, the long order would be done an hour late."""
    hours_and_due = {"a": (1, 2), "b": (1, 2), "long": (10, 10)}
    instance = mfisp.Instance(
        vehicle=mfisp.Vehicle(turnaround=0),
        factories=[mfisp.Factory(id="F", x=0, y=0, lines=2, max_vehicles=1)],
        orders=[
            mfisp.Order(id=name, x=0, y=0, weight=6, processing={"F": hours}, latest=latest)
            for name, (hours, latest) in hours_and_due.items()
        ],
    )
    result = search(instance)
    assert result.unserved == ()
    assert result.plan.factories[0].production.index("long") < 2


def test_orders_that_can_only_be_reached_through_each_other_share_a_trip():
    roads = [[0, 5, None, None], [None, 0, 5, None], [None, None, 0, 5], [5, None, None, 0]]
    orders = [mfisp.Order(id=name, weight=1, processing={"F": 1}) for name in "abc"]
    result = search(mfisp.Instance(factories=[mfisp.Factory(id="F")], orders=orders, distances=roads))
    assert result.plan.factories[0].vehicles[0].trips == (mfisp.Trip(["a", "b", "c"]),)


def test_two_orders_that_pay_only_together_are_not_skipped():
    orders = [mfisp.Order(id=name, x=10, y=0, weight=1, stock={"F": 0}, skip_cost=300) for name in "ab"]
    result = search(mfisp.Instance(factories=[mfisp.Factory(id="F", x=0, y=0)], orders=orders))
    assert result.plan.skipped == ()
    assert result.cost == pytest.approx(400 + 7.5 * (20 * (0.084 + 0.072) + 10 * 2 * 0.0084))


def test_a_day_on_which_nothing_can_be_served_ends_with_every_reason():
    base = mfisp.generate(6, 2)
    result = search(base.replace(orders=[order.replace(latest=0) for order in base.orders]), threads=2)
    assert (result.status, result.cost, result.gap) == ("incomplete", 0, None)
    assert [item.reason[:11] for item in result.unserved] == ["impossible:"] * 6
