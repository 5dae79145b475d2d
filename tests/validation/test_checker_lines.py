"""Changeovers, unlike lines, materials and curing, with times that are worked out on paper."""

import json

import pytest
from planned import FREE_COSTS, decided, plan, priced, road
from support import ROOT

import mfisp

REFERENCES = sorted(
    path for name in ("lines", "drivers") for path in ROOT.glob(f"instances/{name}/*.plan.json")
)
RED_THEN_WHITE = {"a": {"family": "red"}, "b": {"family": "white"}}


def jobs(instance, decisions):
    return priced(instance, decisions).factories[0].jobs


def faults(instance, decisions):
    return [str(violation) for violation in mfisp.check(instance, decisions).violations]


@pytest.mark.parametrize("path", REFERENCES, ids=lambda path: path.name)
def test_it_agrees_with_an_independent_solver(path):
    instance = mfisp.read(path.with_name(path.name.replace(".plan", "")))
    cost = mfisp.check(instance, mfisp.read_plan(path)).total_cost
    assert cost == pytest.approx(json.loads(path.read_text())["total_cost"], rel=1e-9)


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        ({"from": "red", "to": "white", "hours": 1}, {"to": "white", "at": "L", "hours": 2}),
        ({"from": "red", "hours": 1}, {"at": "L", "hours": 2}),
        ({"to": "white", "at": "L", "hours": 1}, {"from": "red", "at": "F", "hours": 2}),
        ({"at": "F", "hours": 1}, {"hours": 2}),
        ({"from": "red", "hours": 2}, {"to": "white", "hours": 1, "cost": 99}),
        ({"from": "red", "hours": 1, "cost": 9}, {"to": "white", "hours": 1, "cost": 8}),
        ({"hours": 1}, {"from": "white", "to": "red", "hours": 2}),
        ({"from": "red", "to": "white"}, {"hours": 2, "cost": 5}),
    ],
)
def test_the_most_particular_changeover_wins(winner, loser):
    for rows in ([winner, loser], [loser, winner]):
        result = priced(road(RED_THEN_WHITE, {"lines": [{"id": "L"}]}, changeovers=rows), plan("ab", "ab"))
        assert [job.start for job in result.factories[0].jobs] == [0, 1 + winner.get("hours", 0)]
        assert result.costs.changeovers == result.cost == winner.get("cost", 0)


def test_one_family_needs_a_changeover_only_where_a_row_names_it_twice():
    orders, rows = {"a": {"family": "red"}, "b": {"family": "red"}}, [{"hours": 5}, {"to": "red", "hours": 5}]
    assert jobs(road(orders, changeovers=rows), plan("ab", "ab"))[1].start == 1
    rows.append({"from": "red", "to": "red", "hours": 0.5})
    assert jobs(road(orders, changeovers=rows), plan("ab", "ab"))[1].start == 1.5


def test_an_order_without_a_family_leaves_its_line_as_it_found_it():
    lines = {"lines": [{"id": "L", "family": "red"}]}
    instance = road({"a": {}, "b": {"family": "white"}}, lines, changeovers=[{"from": "red", "hours": 2}])
    assert [job.start for job in jobs(instance, plan("ab", "ab"))] == [0, 3]


def test_a_changeover_stands_still_in_pauses_runs_before_the_materials_and_draws_no_power():
    orders = RED_THEN_WHITE | {"b": {"family": "white", "materials": 4}}
    lines = {"lines": [{"id": "L", "pauses": [(2, 3)]}], "pauses": [(1.5, 2.5), (4.5, 5)], "power": 1}
    result = priced(road(orders, lines, changeovers=[{"hours": 1}]), plan("ab", "ab"))
    second = result.factories[0].jobs[1]
    assert (second.changeover.start, second.changeover.end, second.start, second.end) == (1, 3.5, 4, 5.5)
    assert result.costs.energy == 2


def test_curing_holds_the_trip_but_not_the_line_and_stock_does_not_cure():
    instance = road({"a": {"curing": 3}, "b": {}, "c": {"curing": 9, "stock": {"F": 0}}})
    (factory,) = priced(instance, plan("ab", "a", "b", "c")).factories
    assert [trips[0].departure for trips in factory.vehicles] == [4, 2, 0]


@pytest.fixture
def unlike():
    orders = {"a": {"processing": {"F": 2, "fast": 1}}, "b": {"processing": {"fast": 3}}, "c": {}}
    lines = {"lines": [{"id": "slow"}, {"id": "fast", "power": 100}]}
    return road(orders, lines, costs=FREE_COSTS.replace(power=10))


def test_an_order_goes_to_the_first_free_line_that_can_make_it(unlike):
    result = priced(unlike, plan("bac", "abc"))
    assert [(job.line, job.end) for job in result.factories[0].jobs] == [(2, 3), (1, 2), (1, 3)]
    assert result.costs.energy == 3 * 100 + 3 * 10


def test_a_plan_may_choose_the_lines(unlike):
    result = priced(unlike, decided(plan("bac", "abc"), lines=[2, 2, 1]))
    assert [(job.line, job.end) for job in result.factories[0].jobs] == [(2, 3), (2, 4), (1, 1)]
    assert result.costs.energy == 4 * 100 + 10


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        ([1, 1, 1], "order b, factory F: the line slow cannot make it; fast can"),
        ([2, 3, 1], "order a, factory F: is made on line 3, but the lines are numbered 1 to 2"),
        ([2, 0, 1], "order a, factory F: is made on line 0, but the lines are numbered 1 to 2"),
        (
            [2],
            "factory F: needs a line for each order, but has 1 in lines and 3 in production",
        ),
    ],
)
def test_a_wrong_choice_of_lines_is_named(unlike, lines, fault):
    assert faults(unlike, decided(plan("bac", "abc"), lines=lines)) == [fault]


def test_nights_go_on_for_as_long_as_changeovers_and_late_materials_need():
    orders = RED_THEN_WHITE | {"a": {"family": "red", "materials": 56}}
    instance = road(orders, {"pauses_repeat": [(12, 24)]}, changeovers=[{"hours": 15}])
    assert [(job.start, job.end) for job in jobs(instance, plan("ab", "ab"))] == [(56, 57), (96, 97)]
