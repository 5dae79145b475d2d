"""Wherever a lock is the cause of a change or a failure, the message names it."""

import json
import re

import pytest
from planned import FREE_COSTS, priced, road

import mfisp
from mfisp import FactoryPlan, Plan, Trip, VehiclePlan

T1, T2 = {"id": "T1", "count": 1, "km_cost": 1}, {"id": "T2", "count": 1, "km_cost": 2}
STOCK = {"stock": {"F": 0}}
MORNING = road({"a": STOCK, "b": STOCK, "c": STOCK}, fleet=[T1, T2])
LOCKED = Plan([FactoryPlan("F", [], [VehiclePlan([Trip(["a", "b"], locked=True), Trip(["c"])], "T1")])])
LOCK = "the initial plan's lock on the trip from F to a, b by T1"


def search(instance, initial=None):
    return mfisp.solve(instance, "hbica-plus", iterations=500, threads=1, initial=initial)


def locks(plan):
    fleet = (own for part in plan.factories for own in part.vehicles)
    return [(own.group, trip.stops) for own in fleet for trip in own.trips if trip.locked]


def day(*kept, **fields):
    return MORNING.replace(orders=[order for order in MORNING.orders if order.id in kept], **fields)


@pytest.mark.parametrize(
    ("noon", "note", "kept", "cost"),
    [
        (day(*"ac"), "lost b, which the instance no longer has; the rest", [("T1", ("a",))], 40),
        (day("c"), "lost a, b, which the instance no longer has; nothing is left", [], 20),
        (day(*"abc", fleet=[T2]), "lost its vehicle, since F no longer has T1", [("T2", ("a", "b"))], 80),
        (day(*"abc", fleet=[T1 | {"count": 0}, T2]), "lost its vehicle", [("T2", ("a", "b"))], 80),
    ],
)
@pytest.mark.parametrize(
    ("name", "rows"),
    [(None, ""), ("p.json", ""), ("p.csv", " (rows 2-3)"), ("p.xlsx", " (deliveries, rows 2-3)")],
)
def test_a_lock_outlasts_a_loss_with_a_note(tmp_path, name, rows, noon, note, kept, cost):
    if name:
        mfisp.write_plan(priced(MORNING, LOCKED), tmp_path / name)
    result = search(noon, mfisp.read_plan(tmp_path / name, noon) if name else LOCKED)
    assert (locks(result.plan), result.cost) == (kept, cost)
    (said,) = result.notes
    assert said.startswith(f"{LOCK}{rows} has {note}")


def test_the_note_reaches_the_terminal_json_and_the_report(cli, tmp_path):
    mfisp.write(day(*"ac"), tmp_path / "noon.json")
    mfisp.write_plan(priced(MORNING, LOCKED), tmp_path / "p.json")
    options = "--initial", tmp_path / "p.json", "--report", tmp_path / "r.html", "--json", "--iterations", 100
    status, out, err = cli("solve", tmp_path / "noon.json", *options)
    assert (status, json.loads(out)["total_cost"]) == (0, 40)
    for said in (err, str(json.loads(out)["notes"]), (tmp_path / "r.html").read_text("utf-8")):
        assert "lock on the trip from F to a, b by T1 has lost b" in said


def with_b(more=(), **fields):
    return road({"a": STOCK, "b": STOCK | dict(more), "c": STOCK}, **{"fleet": [T1, T2]} | fields)


G = {"id": "G", "x": 0, "y": 0}


@pytest.mark.parametrize(
    ("noon", "cause"),
    [
        (with_b({"weight": 9.5}), "can carry all of its orders, 10.5 t together"),
        (with_b({"vehicles": ["T2"]}), "b allows none of the vehicles that may drive it"),
        (with_b({"stock": {"G": 0}}, more_factories=[G]), "F neither makes nor stocks b"),
        (
            with_b(locked=[{"factory": "F", "stops": ["b", "c"]}]),
            "b is also locked on the trip from F to b, c",
        ),
        (road({"a": {"stock": {"G": 0}}}, factory=G, fleet=[T1]), "the instance has no factory F"),
        (
            road({"a": {"stock": {"F": 0, "G": 0}}}, more_factories=[G], fleet=[T1 | {"factory": "G"}]),
            "F has no vehicle",
        ),
    ],
)
def test_a_lock_that_cannot_be_kept_is_refused_with_its_cause_and_the_remedy(noon, cause):
    with pytest.raises(
        mfisp.InputError, match=f"^{LOCK} cannot be kept: .*{re.escape(cause)}; change or unlock"
    ):
        search(noon, LOCKED)


@pytest.mark.parametrize("in_plan", [False, True])
def test_an_order_that_only_its_lock_makes_impossible_says_so(in_plan):
    late = with_b({"latest": 3}, fleet=[T1 | {"shift_start": 2.5}, T2])
    own = late.replace(locked=[{"factory": "F", "stops": ["a", "b"], "group": "T1"}])
    reasons = {
        each.order: each.reason for each in (search(late, LOCKED) if in_plan else search(own)).unserved
    }
    assert reasons == {
        "a": "impossible: its trip is locked with b, which no plan can serve on it; "
        "change or remove the lock on the trip from F to a, b by T1",
        "b": "impossible: with the lock on the trip from F to a, b by T1, "
        "no vehicle can reach it before 3.50 h; its latest time is 3.00 h; change or remove the lock",
    }


def test_so_does_one_that_is_locked_to_the_wrong_factory():
    order = {"stock": {"F": 5, "G": 0}, "latest": 3}
    (unserved,) = search(
        road({"a": order}, more_factories=[G], locked=[{"factory": "F", "stops": ["a"]}])
    ).unserved
    assert unserved.reason.startswith(
        "impossible: with the lock on the trip from F to a, no vehicle can reach"
    )


def test_a_lock_is_not_blamed_for_an_order_that_is_impossible_anyway():
    (unserved,) = search(
        road({"a": STOCK | {"latest": 0.5}}, locked=[{"factory": "F", "stops": ["a"]}])
    ).unserved
    assert unserved.reason == "impossible: no vehicle can reach it before 1.00 h; its latest time is 0.50 h"


def test_a_lock_whose_sequence_is_too_slow_is_named():
    result = search(road({"a": STOCK | {"far": 3}, "b": STOCK | {"latest": 2}}, fleet=[T1]), LOCKED)
    assert ["its locked trip (the trip from F to a, b by T1)" in own.reason for own in result.unserved] == [
        True
    ] * 2


def test_so_is_a_lock_that_takes_the_only_vehicle_from_another_order():
    result = search(day(*"abc", fleet=[T1 | {"single_trip": True}], costs=FREE_COSTS), LOCKED)
    (unserved,) = result.unserved
    assert (unserved.order, "beside the lock on the trip from F to a, b by T1" in unserved.reason) == (
        "c",
        True,
    )


def test_a_proof_that_no_plan_is_complete_says_that_it_holds_under_the_locks():
    late = with_b({"latest": 3}, fleet=[T1 | {"shift_start": 2.5}, T2])
    notes = mfisp.solve(late, iterations=100, threads=1, initial=LOCKED).notes
    assert notes[0].endswith("no plan serves every required order, as long as the locked trips are kept")
