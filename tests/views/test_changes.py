import json
from dataclasses import replace

import openpyxl
import pytest
from planned import FREE_VEHICLE, plan, priced, road

import mfisp
from mfisp import FactoryPlan, Plan, Trip, Unserved, VehiclePlan
from mfisp.report.page import render
from mfisp.views.changes import changes

FLEET = [{"id": "van", "count": 1}, {"id": "big", "count": 1, "fixed_cost": 300}]
FIELDS = {"vehicle": FREE_VEHICLE.replace(fixed_cost=100), "start": "2027-03-01T06:00"}
ORDERS = {"a": {}, "b": {}, "c": {}}
MORNING = road(ORDERS, fleet=FLEET, **FIELDS)
OLD = plan("abc", "van: a c", "big: b")  # unloads at 2, 3 and 4.5, and costs 400


def replanned(instance, old, new):
    return priced(instance, new, initial=old, initial_cost=mfisp.check(instance, old).total_cost)


def test_an_unchanged_plan_has_no_changes_and_a_fresh_one_no_list():
    assert changes(replanned(MORNING, OLD, OLD)) == (400, 400, True, [])
    assert changes(priced(MORNING, OLD)) is None


def test_orders_that_move_to_another_vehicle_or_time_are_listed():
    found = changes(replanned(MORNING, OLD, plan("abc", "van: a b c")))
    assert found.orders == [
        ("b", ("vehicle", "time"), ("F", "big", 3), ("F", "van", 4.5)),
        ("c", ("time",), ("F", "van", 4.5), ("F", "van", 7)),
    ]
    assert (
        found.describe_cost("{:g}".format)
        == "The initial plan costs 400. This one costs 100, which is 300 less."
    )


def test_orders_that_change_factory_or_fate_are_listed():
    orders = {"a": {"processing": {"F": 1, "G": 1}}, "b": {"skip_cost": 1}, "c": {}}
    instance = road(orders, more_factories=[{"id": "G", "x": 0, "y": 0}])
    new = plan("c", "c", skipped=["b"])
    new = replace(new, factories=[*new.factories, FactoryPlan("G", ["a"], [VehiclePlan([Trip(["a"])])])])
    found = changes(replanned(instance, plan("ab", "a b", unserved=[Unserved("c")]), new))
    assert [change[:2] for change in found.orders] == [
        ("b", ("left out",)),
        ("c", ("served",)),
        ("a", ("factory",)),
    ]


@pytest.mark.parametrize("name", ["old.json", "old.xlsx", "old.csv"])
def test_a_file_tells_what_a_deleted_truck_did_and_what_the_plan_cost(tmp_path, name):
    mfisp.write_plan(priced(MORNING, OLD), tmp_path / name)
    noon = road({"a": {}, "b": {}, "d": {}}, fleet=FLEET[:1], **FIELDS)
    found = changes(replanned(noon, mfisp.read_plan(tmp_path / name, noon), plan("abd", "van: a bd")))
    assert found == (
        400,
        100,
        False,
        [
            ("d", ("new",), None, ("F", "van", 4.5)),
            ("c", ("removed",), ("F", "van", 4.5), None),
            ("b", ("vehicle", "time"), ("F", "big", 3), ("F", "van", 4.5)),
        ],
    )


def test_a_plan_from_no_file_is_timed_and_priced_as_far_as_the_instance_allows():
    rush = road(ORDERS | {"d": {}, "e": {"skip_cost": 9}}, fleet=FLEET, **FIELDS)
    found = changes(replanned(rush, OLD, plan("abcde", "van: a c", "big: b de")))
    assert (found.cost_before, [change.order for change in found.orders]) == (400, ["d", "e"])
    found = changes(replanned(road(ORDERS, fleet=FLEET[:1], **FIELDS), OLD, plan("abc", "van: a c b")))
    assert (found.cost_before, found.orders) == (
        None,
        [("b", ("vehicle",), ("F", "big", None), ("F", "van", 7))],
    )


def test_a_vehicle_that_keeps_its_label_has_not_changed():
    instance = road(ORDERS)
    new = Plan(
        [FactoryPlan("F", "abc", [VehiclePlan([Trip("b"), Trip("c")], label="2"), VehiclePlan([Trip("a")])])]
    )
    assert changes(replanned(instance, plan("abc", "a", "b c"), new)).orders == []


def test_every_output_lists_the_changes(cli, monkeypatch, tmp_path):
    result = replace(replanned(MORNING, OLD, plan("abc", "van: a b c")), seconds=1.0)
    monkeypatch.setattr("mfisp.solving.solver.solve", lambda *_, **__: result)
    mfisp.write(MORNING, tmp_path / "day.json")
    out = cli("solve", tmp_path / "day.json", "-o", tmp_path / "plan.xlsx").out
    assert "- b: vehicle, time (was F, big, Mon 1 Mar 09:00; now F, van, Mon 1 Mar 10:30)" in out
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["changes"].values)[1][:4] == ("b", "vehicle, time", "F", "big")
    assert dict(book["summary"].values)["cost_before"] == 400
    listed = json.loads(cli("solve", tmp_path / "day.json", "--json").out)["changes"]
    assert (listed["cost_before"], listed["orders"][0]["before"]) == (
        400,
        {"factory": "F", "vehicle": "big", "time": 3},
    )
    assert "This one costs 100.00, which is 300.00 less." in render(result)
