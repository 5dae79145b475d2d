import csv
import json
from datetime import datetime

import pytest
from rule_mixes import mixed
from support import ROOT

import mfisp
from mfisp.data.labels import labelled
from mfisp.replanning.remainder import advance
from mfisp.validation.brute_force import brute_force

DAY = ROOT / "instances" / "rules" / "5x2-all-20.json"
PLAN = DAY.with_suffix(".plan.json")


def stored(tmp_path, instance):
    """The instance and its best plan, as files."""
    plan, _ = brute_force(instance)
    mfisp.write(instance, tmp_path / "day.json")
    result = mfisp.Result(instance=instance, plan=plan, factories=mfisp.check(instance, plan).factories)
    mfisp.write_plan(result, tmp_path / "plan.json")
    return tmp_path / "day.json", tmp_path / "plan.json"


def labels(instance, plan):
    parts = labelled(instance, plan).factories
    return {
        trip.stops: (vehicle.label, trip.label)
        for p in parts
        for vehicle in p.vehicles
        for trip in vehicle.trips
    }


@pytest.mark.parametrize(("rest", "rest_plan"), [("r.json", "p.json"), ("r.xlsx", "p.xlsx"), ("r", "p.csv")])
@pytest.mark.parametrize("seed", range(10))
def test_the_rest_is_an_ordinary_instance_in_every_format(cli, tmp_path, seed, rest, rest_plan):
    instance = mixed(seed, orders=5).replace(start=datetime(2027, 3, 1, 6) if seed % 2 else None)
    now, rest, rest_plan = [0.7, 1.9, 3.1, 4.4, 99][seed % 5], tmp_path / rest, tmp_path / rest_plan
    outcome = cli(
        "advance", *stored(tmp_path, instance), "--now", now, "-o", rest, "--plan-out", rest_plan, "--json"
    )
    assert outcome.status == 0, outcome.err
    plan, cost = brute_force(instance)
    expected, remaining = advance(instance, plan, now), mfisp.read(rest)
    assert remaining.fingerprint == expected.instance.fingerprint
    remaining_plan = mfisp.read_plan(rest_plan, remaining)
    assert json.loads(outcome.out)["sunk_cost"] + mfisp.check(
        remaining, remaining_plan
    ).total_cost == pytest.approx(cost)
    assert labels(remaining, remaining_plan).items() <= labels(instance, plan).items()


@pytest.mark.parametrize("now", ["2.5", "08:30", "2027-03-01 08:30"])
def test_the_time_is_hours_or_on_the_clock(cli, tmp_path, now):
    start = "start=2027-03-01T06:00"
    outcome = cli("advance", DAY, PLAN, "--now", now, "-o", tmp_path / "rest.json", "--set", start, "--json")
    assert json.loads(outcome.out)["now"] == 2.5


@pytest.mark.parametrize(
    ("now", "rest", "rest_plan", "cause"),
    [
        ("soon", "rest.json", "next.json", "--now"),
        ("-1", "rest.json", "next.json", "before the start"),
        ("1", "day.json", "next.json", "the input itself"),
        ("1", "plan.json", "next.json", "the input itself"),
        ("1", "rest.json", "plan.json", "the input itself"),
        ("1", "rest.json", "rest.json", "two files"),
        ("1", "rest.txt", "next.json", ".json or .xlsx"),
        ("1", "rest.json", "next.txt", "must end in"),
        ("1", "rest.json", "nowhere/next.json", "no folder"),
    ],
)
def test_a_refusal_writes_nothing(cli, tmp_path, now, rest, rest_plan, cause):
    inputs = stored(tmp_path, mixed(1))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    outcome = cli(
        "advance", *inputs, f"--now={now}", "-o", tmp_path / rest, "--plan-out", tmp_path / rest_plan
    )
    assert (outcome.status, cause in outcome.err) == (2, True), outcome.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_planner_deletes_a_truck_and_adds_an_order_and_solves_again(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    day, search = (
        ROOT / "instances" / "planner",
        ["--method", "hbica-plus", "--iterations", 3000, "--threads", 1],
    )
    assert cli("solve", day, *search, "-o", "morning.xlsx").status == 0
    assert (
        cli("advance", day, "morning.xlsx", "--now", "09:30", "-o", "rest", "--plan-out", "rest.xlsx").status
        == 0
    )

    def edit(table, change):
        with (tmp_path / "rest" / table).open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        with (tmp_path / "rest" / table).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0].keys())
            writer.writeheader()
            writer.writerows(change(rows))

    rush = {"id": "rush", "lat": 53.96, "lon": -1.09, "weight": 2, "due": "2027-03-01 14:00", "Leeds": 0.5}
    edit("fleet.csv", lambda rows: [row for row in rows if row["id"] != "YK27 KLN"])
    edit("orders.csv", lambda rows: [*rows, rush])
    outcome = cli("solve", "rest", *search, "--initial", "rest.xlsx", "-o", "afternoon.json")
    assert outcome.status == 0, outcome.err
    rest, plan = mfisp.read("rest"), mfisp.read_plan("afternoon.json")
    assert mfisp.check(rest, plan).complete
    assert any("rush" in stops for stops in labels(rest, plan))
    assert "YK27 KLN" not in [vehicle for vehicle, _ in labels(rest, plan).values()]
    assert min(t.departure for f in mfisp.check(rest, plan).factories for v in f.vehicles for t in v) >= 3.5
