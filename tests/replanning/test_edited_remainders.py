"""The rest of a day remembers when it was cut and its working hours, whatever is then added to it."""

import csv
import json

import pytest
from support import ROOT

import mfisp
from mfisp import Order, VehicleGroup
from mfisp.validation.brute_force import brute_force

DAYS = ROOT / "tests" / "fixtures" / "replanning"
FORMATS = pytest.mark.parametrize("name", ["rest.json", "rest.xlsx", "rest"])


def cut(case, now, through=None):
    """`through` is a file in which the day, and then its remainder, is stored and read again."""

    def stored(instance):
        if through is None:
            return instance
        mfisp.write(instance, through)
        again = mfisp.read(through)
        assert again == instance
        return again

    day = stored(mfisp.read(DAYS / case / "day"))
    return stored(mfisp.advance(day, mfisp.read_plan(DAYS / case / "plan.csv", day), now).instance)


def cheapest(instance):
    return mfisp.check(instance, brute_force(instance)[0])


@FORMATS
@pytest.mark.parametrize("fleet", [[VehicleGroup(id="rental", count=1, km_cost=1)], None])
def test_a_new_truck_leaves_no_sooner_than_the_cut(tmp_path, name, fleet):
    verdict = cheapest(cut("rental-after-cut", 3.5, tmp_path / name).replace(fleet=fleet))
    assert verdict.factories[0].vehicles[0][0].departure == 3.5
    assert verdict.total_cost == (235 if fleet else 115)


@FORMATS
def test_a_rush_order_stands_still_in_the_nights(tmp_path, name):
    rest = cut("rush-after-hours", 0.5, tmp_path / name)
    rush = Order(id="R", x=60, y=0, weight=1, processing={"Mill": 17})
    edited = rest.replace(orders=[*rest.orders[:1], rush])
    plan = mfisp.Plan(
        [mfisp.FactoryPlan("Mill", ["A", "R"], [mfisp.VehiclePlan([mfisp.Trip(["A", "R"])], "vehicle")])]
    )
    # A is done at 08:00 on Monday. Then come 6 h that day, 8 h on Tuesday and 3 h on Wednesday.
    assert mfisp.check(edited, plan).factories[0].jobs[1].end == 48 + 3
    assert edited.replace() == edited


def test_a_line_that_is_down_for_days_still_keeps_its_hours():
    rest = cut("rush-after-hours", 0.5)
    edited = rest.replace(factories=[rest.factories[0].replace(opens=3 * 24 + 7.5)])
    assert [job.end for job in cheapest(edited).factories[0].jobs] == [4 * 24 + 0.5]


def test_a_night_that_the_planner_takes_out_stays_out():
    rest = cut("rush-after-hours", 0.5)
    overtime = rest.replace(factories=[rest.factories[0].replace(pauses=())])
    assert all(begins >= 24 for begins, _ in overtime.factories[0].pauses)


def test_a_new_factory_opens_no_sooner_than_the_cut():
    rest = cut("rental-after-cut", 3.5)
    assert (
        rest.replace(factories=[*rest.factories, mfisp.Factory(id="New", x=1, y=1)]).factories[1].opens == 3.5
    )


def test_times_of_day_that_are_typed_in_fall_on_the_day_of_the_cut(tmp_path):
    mfisp.write(cut("second-cut", 25), tmp_path)
    (tmp_path / "fleet.csv").write_text("id,count,shift\nT1,1,06:00-16:00\nearly,1,04:00-06:30")
    (tmp_path / "orders.csv").write_text("id,x,y,weight,processing,window\nR,1,1,1,1,12:00-14:00")
    edited = mfisp.read(tmp_path)
    assert [(g.count, g.shift_start, g.shift_end) for g in edited.fleet] == [(1, 25, 34), (0, 25, 25)]
    assert (edited.orders[0].earliest, edited.orders[0].latest) == (30, 32)


@FORMATS
def test_a_second_cut_goes_forwards(cli, tmp_path, name):
    case, rest, plan = DAYS / "second-cut", tmp_path / name, tmp_path / "plan.csv"
    cli(
        "advance",
        case / "day",
        case / "plan.csv",
        "--now",
        "2027-03-02 07:00",
        "-o",
        rest,
        "--plan-out",
        plan,
    )
    second = json.loads(cli("advance", rest, plan, "--now", "09:30", "-o", tmp_path / "b.json", "--json").out)
    assert (second["now"], second["sunk_cost"]) == (27.5, 220)
    back = cli("advance", rest, plan, "--now", "2027-03-01 09:30", "-o", tmp_path / "c.json")
    assert back.status == 2
    assert "before the time at which this day was cut, Tue 2 Mar 07:00" in back.err


@pytest.mark.parametrize("method", ["auto", "hbica-plus", "exact", "milp"])
@pytest.mark.parametrize("locked", [(), [{"factory": "F", "stops": ["B"]}]], ids=["free", "locked"])
def test_a_vehicle_that_has_gone_delivers_nothing(method, locked):
    day = mfisp.read(DAYS / "spent-vehicle.json")
    rest = mfisp.advance(day, mfisp.read_plan(DAYS / "spent-vehicle.plan.json"), 2).instance
    result = mfisp.solve(rest.replace(locked=locked), method=method, iterations=50, threads=1)
    assert [item.order for item in result.plan.unserved] == ["B"]


def test_a_day_with_working_hours_is_still_written_as_version_2(tmp_path):
    day = mfisp.read(DAYS / "rush-after-hours" / "day")
    mfisp.write(day, tmp_path / "day.json")
    document = json.loads((tmp_path / "day.json").read_text())
    assert (document["version"], set(document["factories"][0])) == (2, {"id", "x", "y", "pauses", "extra"})
    mfisp.write(day, tmp_path / "day")
    with (tmp_path / "day" / "factories.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["pauses_repeat"] == "14:00-06:00"
