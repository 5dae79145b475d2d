import random

import pytest
from planned import decided, drawn, plan, priced, road, with_random_decisions
from rule_mixes import with_lines_and_drivers

import mfisp


def times(instance, decisions):
    """For each order that is delivered: its trip's departure and return, and when its unloading begins."""
    return {
        stop.order: (trip.departure, stop.unloading, trip.back)
        for factory in priced(instance, decisions).factories
        for trips in factory.vehicles
        for trip in trips
        for stop in trip.deliveries
    }


@pytest.mark.parametrize("seed", range(60))
def test_the_rest_keeps_its_times_and_its_cost_through_two_cuts(seed):
    instance, rng = with_lines_and_drivers(seed, orders=6), random.Random(seed)
    decisions = with_random_decisions(instance, drawn(instance, seed).plan, seed)
    whole, cost, now = times(instance, decisions), priced(instance, decisions).cost, 0.0
    for _ in range(2):
        now += rng.uniform(0, 3)
        instance, decisions, sunk_cost = mfisp.advance(instance, decisions, now)
        expected = {order: pytest.approx(own) for order, own in whole.items() if own[0] >= now}
        assert times(instance, decisions) == expected
        cost -= sunk_cost
        assert priced(instance, decisions).cost == pytest.approx(cost)


def test_a_changeover_under_way_is_finished_and_not_paid_for_again():
    orders = {"a": {"family": "red", "curing": 2}, "b": {"family": "white"}, "c": {"family": "white"}}
    rows = [{"hours": 1, "cost": 50}, {"from": "white", "to": "white", "hours": 0.25, "cost": 5}]
    rest = mfisp.advance(road(orders, changeovers=rows), plan("abc", "abc"), 1.5)
    (factory,) = rest.instance.factories
    assert factory.lines == (mfisp.Line(id="F line 1", family="white", changed_over=True),)
    assert (factory.opens, rest.instance.orders[0].stock, rest.sunk_cost) == (2, {"F": 3}, 50)
    assert [job.start for job in priced(rest.instance, rest.plan).factories[0].jobs] == [2, 3.25]


def test_a_driver_keeps_the_hours_of_the_morning():
    truck = {
        "id": "T",
        "factory": "F",
        "count": 1,
        "break_after": 4.5,
        "break_hours": 0.75,
        "hourly_cost": 10,
    }
    instance = road({"a": {"far": 2}, "b": {}}, fleet=[truck | {"max_driving": 6}])
    rest = mfisp.advance(instance, decided(plan("ab", "T: a b"), start=2), 3)
    (group,) = rest.instance.fleet
    assert (group.on_duty_since, group.last_return, group.driven, group.driven_since_break) == (2, 6, 4, 4)
    assert (rest.sunk_cost, priced(rest.instance, rest.plan).cost) == (40, 32.5)
    further = rest.instance.replace(orders=[rest.instance.orders[0].replace(x=11)])
    assert "drives for 6.2 h" in mfisp.check(further, rest.plan).violations[0].message
