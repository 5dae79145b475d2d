"""Plans under the rules, in every format."""

import csv
import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from planned import drawn, plan, priced, road
from rule_mixes import mixed
from support import ROOT

import mfisp
from mfisp import FactoryPlan, Plan, Trip, Unserved, VehiclePlan
from mfisp.files.formats import read_result
from mfisp.files.plan_json import plan_document

NAMES = ("plan.json", "plan.xlsx", "plan.csv")
V2 = ROOT / "tests" / "fixtures" / "v2" / "plans"
DAY = road(
    {
        "a": {"hours": 2, "earliest": 6, "latest": 8, "volume": 2, "extra": {"customer": "Ames"}},
        "b": {"far": 2},
        "s": {"stock": {"F": 0.5}},
        "k": {"skip_cost": 70},
        "u": {"latest": 0.5},
    },
    {"lines": 2, "pauses": [(1, 1.5)]},
    fleet=[{"id": "AB12", "count": 1, "shift_start": 1, "shift_end": 12, "fixed_cost": 100}, {"id": "hired"}],
    start="2027-03-01T06:00",
)
PLAN = plan("ab", "AB12: s a", "hired: b", skipped=["k"], unserved=[Unserved("u", "it is too far")])


def at(hour, minute=0):
    return datetime(2027, 3, 1, hour, minute)


def busy(decisions):
    return {part for part in decisions.factories if part.vehicles}, {*decisions.skipped}, decisions.unserved


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", range(12))
def test_any_plan_comes_back_whole_and_draws_no_note(cli, tmp_path, name, seed):
    instance = mixed(seed, 8).replace(
        start="2027-03-28T00:20:10" if seed % 2 else None, timezone="Europe/London"
    )
    result = drawn(instance, seed)
    mfisp.write_plan(result, tmp_path / name)
    for known in (instance, None):
        assert busy(mfisp.read_plan(tmp_path / name, known)) == busy(result.plan)
    mfisp.write(instance, tmp_path / "day.json")
    outcome = cli("check", tmp_path / "day.json", tmp_path / name, "--json")
    assert outcome.status == (3 if result.unserved else 0)
    assert json.loads(outcome.out)["total_cost"] == pytest.approx(result.cost)
    assert "is given as" not in outcome.err


def test_json_holds_every_rule():
    document = plan_document(priced(DAY, PLAN))
    assert (document["version"], document["status"], document["gap"]) == (2, "incomplete", None)
    assert (document["skipped"], document["costs"]["skipped"], document["total_cost"]) == (["k"], 70, 170)
    assert document["unserved"] == [{"order": "u", "reason": "it is too far"}]
    assert "70" in document["skip_reasons"]["k"]
    (factory,) = document["factories"]
    assert (factory["lines"], factory["completions"]) == ([1, 2], [2.5, 1])
    assert [(v["label"], v["group"]) for v in factory["vehicles"]] == [("AB12", "AB12"), ("hired 1", "hired")]
    trip = factory["vehicles"][0]["trips"][1]
    assert [trip[key] for key in ("departure", "leave_by", "arrivals", "waiting")] == [3.5, 7, [4.5], [1.5]]


def test_a_plan_without_rules_stays_version_1_with_four_cost_parts():
    document = plan_document(priced(road({"a": {}}), plan("a", "a")))
    assert (document["version"], list(document["costs"])) == (1, ["energy", "fuel", "vehicles", "lateness"])


def test_the_sheets_hold_every_rule(tmp_path):
    mfisp.write_plan(priced(DAY, PLAN), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    jobs = [(job["order"], job["line"], job["end"], job["pauses"]) for job in records(book["production"])]
    assert jobs == [("a", 1, at(8, 30), "07:00–07:30"), ("b", 2, at(7), None)]
    stop = records(book["deliveries"])[1]
    assert list(stop)[4:9] == ["order", "customer", "departure", "leave_by", "arrival"]
    assert list(stop.values())[1:12] == [
        "AB12",
        2,
        1,
        "a",
        "Ames",
        at(9, 30),
        at(13),
        at(10, 30),
        1.5,
        at(12),
        at(14),
    ]
    unserved, skipped = records(book["left_out"])
    assert (unserved["status"], unserved["reason"], skipped["skip_cost"]) == ("unserved", "it is too far", 70)
    truck = records(book["vehicles"])[0]
    assert (truck["shift_start"], truck["shift_end"], truck["waiting"]) == (at(7), at(18), 1.5)
    assert records(book["costs"])[-1]["skipped"] == 70
    assert dict(book["summary"].values)["status"] == "incomplete"


def test_the_cost_columns_of_a_csv_plan_add_up_with_its_skipped_orders(tmp_path):
    mfisp.write_plan(priced(DAY, PLAN), tmp_path / "plan.csv")
    rows = {
        row["order"]: row
        for row in csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    }
    assert sum(float(row["cost_total"] or 0) for row in rows.values()) == 170
    assert (rows["s"]["position"], rows["k"]["status"], rows["k"]["cost_skipped"]) == (
        "stock",
        "skipped",
        "70",
    )


@pytest.mark.parametrize("name", NAMES)
def test_stored_plans_of_version_2_open_whole(name):
    """Never write these files again."""
    result = read_result(DAY, V2 / name)
    assert (result.plan, result.cost, result.unserved[0].reason) == (PLAN, 170, "it is too far")
    truck = result.plan.factories[0].vehicles[0]
    assert (truck.label, [(trip.label, trip.locked) for trip in truck.trips]) == (
        "Bob",
        [("10", True), ("20", False)],
    )


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("labels", [("10", "20.5"), ("2", "1"), ("am", "=pm"), ("007", "8")])
def test_labels_and_locks_last(tmp_path, name, labels):
    instance = road({"a": {}, "b": {}, "c": {}})
    trips = [Trip("a", labels[0]), Trip("b", labels[1], locked=True)]
    decisions = Plan(
        [FactoryPlan("F", "abc", [VehiclePlan(trips, label="07"), VehiclePlan([Trip("c")], label="Van")])]
    )
    for _ in range(2):
        mfisp.write_plan(priced(instance, decisions), tmp_path / name)
        decisions = mfisp.read_plan(tmp_path / name, instance)
    first, second = decisions.factories[0].vehicles
    assert (first.label, second.label, second.trips[0].label) == ("07", "Van", None)
    assert [(t.stops, t.label, t.locked) for t in first.trips] == [
        (("a",), labels[0], False),
        (("b",), labels[1], True),
    ]


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_a_bound_that_holds_under_locks_is_dropped_with_them(tmp_path, name):
    instance, path = road({"a": {"due": 0}}), tmp_path / name
    locked = Plan([FactoryPlan("F", "a", [VehiclePlan([Trip("a", locked=True)])])])
    mfisp.write_plan(priced(instance, locked, lower_bound=20.0), path)
    assert read_result(instance, path).status == "optimal"
    if name == "plan.json":
        path.write_text(path.read_text().replace('"locked": true', '"locked": false'))
    else:
        book = openpyxl.load_workbook(path)
        next(cell for cell in book["deliveries"][2] if cell.value == "yes").value = "no"
        book.save(path)
    assert read_result(instance, path).lower_bound is None


def test_an_edited_json_plan_keeps_the_bound_but_not_the_search(tmp_path):
    instance, path = road({"a": {"due": 0}, "b": {"far": 2}}), tmp_path / "plan.json"
    mfisp.write_plan(priced(instance, plan("ab", "ab"), lower_bound=20.0, method="auto"), path)
    path.write_text(path.read_text().replace('"stops": ["a", "b"]', '"stops": ["b", "a"]'))
    result = read_result(instance, path)
    assert (result.cost, result.lower_bound, result.method) == (50, 20, None)


@pytest.mark.parametrize("command", ["solve", "check", "report"])
def test_an_incomplete_plan_is_written_and_exits_with_status_3(cli, monkeypatch, tmp_path, command):
    result = replace(priced(DAY, PLAN), seconds=1.0, method="auto")
    monkeypatch.setattr("mfisp.solving.solver.solve", lambda *_, **__: result)
    mfisp.write(DAY, tmp_path / "day.json")
    mfisp.write_plan(result, tmp_path / "old.json")
    output = tmp_path / ("page.html" if command == "report" else "new.csv")
    outcome = cli(
        command, tmp_path / "day.json", *[tmp_path / "old.json"] * (command != "solve"), "-o", output
    )
    assert outcome.status == 3
    assert "1 order unserved:\n- u: it is too far" in outcome.out
    assert "it is too far" in output.read_text(encoding="utf-8")


def test_a_stored_impossibility_is_proven_again_once_the_instance_has_changed(tmp_path):
    tight, path = road({"u": {"latest": 0.5}}), tmp_path / "plan.json"
    mfisp.write_plan(priced(tight, plan("", unserved=[Unserved("u")])), path)
    reasons = [
        plan_document(read_result(instance, path))["unserved"][0]["reason"]
        for instance in (tight, road({"u": {"latest": 9}}))
    ]
    assert reasons == [
        "impossible: no vehicle can reach it before 2.00 h; its latest time is 0.50 h",
        "the plan leaves it out; it is not proven impossible",
    ]


@pytest.mark.parametrize("name", NAMES)
def test_an_unserved_order_lasts_also_where_the_instance_has_no_rules(tmp_path, name):
    instance, decisions = road({"a": {}, "u": {}}), plan("a", "a", unserved=[Unserved("u", "cancelled")])
    mfisp.write_plan(priced(instance, decisions), tmp_path / name)
    again = mfisp.read_plan(tmp_path / name, instance)
    assert (again, again.unserved[0].reason) == (decisions, "cancelled")
