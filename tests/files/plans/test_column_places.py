"""Programs read a plan's columns by place and by heading, so those stay as each version first had them."""

import csv
from dataclasses import replace

import openpyxl
import pytest
from planned import priced
from support import ROOT

import mfisp
from mfisp.files.formats import read_result

FIXTURES = ROOT / "tests" / "fixtures"
# `first` was written by the first release, and `second` by the one that put the own columns elsewhere.
OWN = FIXTURES / "v1" / "own-plan-columns"
INSTANCE = mfisp.read(OWN / "instance.json")
PLAN = mfisp.read_plan(OWN / "plan.json")


def tables(path):
    if path.suffix == ".csv":
        return {"plan": list(csv.reader(path.read_text("utf-8-sig").splitlines()))}
    return {sheet.title: [*map(list, sheet.values)] for sheet in openpyxl.load_workbook(path)}


def written(result, path):
    mfisp.write_plan(result, path)
    return tables(path)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("instance", "old"),
    [(OWN / "instance.json", OWN / "first"), (FIXTURES / "v1/instance.json", FIXTURES / "v1/plan")],
)
def test_every_cell_of_the_first_release_stays_in_its_place(tmp_path, instance, old, suffix):
    result = read_result(mfisp.read(instance), old.with_suffix(suffix))
    now = written(replace(result, initial=result.plan), tmp_path / f"plan{suffix}")
    before = tables(old.with_suffix(suffix))
    assert list(now)[: len(before)] == list(before)
    for name, rows in before.items():
        width = 1 if name == "summary" else len(rows[0])
        assert [row[:width] for row in now[name][: len(rows)]] == [row[:width] for row in rows]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_plan_of_version_2_keeps_all_its_places_and_headings(tmp_path, name):
    old = FIXTURES / "v2" / "own-plan-columns"
    now = written(read_result(mfisp.read(old / "instance.json"), old / name), tmp_path / name)
    before = tables(old / name)
    assert list(now) == list(before)
    assert now | {"summary": None} == before | {"summary": None}


def locks(plan):
    return [trip.locked for part in plan.factories for own in part.vehicles for trip in own.trips]


@pytest.mark.parametrize("instance", [INSTANCE, None], ids=["with the instance", "alone"])
@pytest.mark.parametrize("name", ["first.csv", "first.xlsx", "second.csv", "second.xlsx"])
def test_plans_of_both_layouts_open_whole(name, instance):
    plan = mfisp.read_plan(OWN / name, instance)
    assert (plan, plan.source.notes) == (PLAN, ())
    assert locks(plan) == (locks(PLAN) if name.startswith("second") else [False] * len(locks(PLAN)))


@pytest.mark.parametrize("knows_instance", [True, False])
@pytest.mark.parametrize("heading", ["locked", "Locked (y/n)", "lock"])
@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_planners_own_column_neither_locks_a_trip_nor_hides_a_lock(tmp_path, name, heading, knows_instance):
    orders = [
        order.replace(extra={heading: "yes", "leave_by": "x", "status": "open"}) for order in INSTANCE.orders
    ]
    instance = INSTANCE.replace(orders=orders)
    *_, header = (
        rows[0]
        for sheet, rows in written(priced(instance, PLAN), tmp_path / name).items()
        if sheet in ("plan", "deliveries")
    )
    ours = "locked" if heading == "lock" else "mfisp:locked"
    assert header[-5:] == [heading, "leave_by", "status", "mfisp:leave_by", ours]
    again = mfisp.read_plan(tmp_path / name, instance if knows_instance else None)
    assert (again, locks(again)) == (PLAN, locks(PLAN))
    assert sorted(set(locks(PLAN))) == [False, True]
