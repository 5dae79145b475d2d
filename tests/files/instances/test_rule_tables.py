"""The rules as a planner types them. The start is Monday 1 March at 06:00, or as a test sets it."""

import csv

import numpy as np
import pytest
from support import ROOT

import mfisp

START = "start,2027-03-01 06:00\n"
ONE = "id,x,y\nF1,0,0\n"


def order(**cells):
    cells = {"id": "A", "x": 3, "y": 4, "weight": 1, "processing": 1} | cells
    return "|".join(cells) + "\n" + "|".join(map(str, cells.values())) + "\n"


def shifts(instance):
    return [(group.shift_start, group.shift_end) for group in instance.fleet]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        ({"window": "08:00-10:00"}, (2, 4)),
        ({"window": "8 am – 2:30 pm"}, (2, 8.5)),
        ({"window": "0800-1000"}, (2, 4)),
        ({"window": "8-10"}, (2, 4)),
        ({"window": "8 h to 10 h"}, (8, 10)),
        ({"window": "22:00-02:00"}, (16, 20)),
        ({"window": "05:00-24:00"}, (-1, 18)),
        ({"window": "03:00-05:00"}, (21, 23)),
        ({"window": "2027-03-02 08:00-10:00"}, (26, 28)),
        ({"window": "2027-03-01 22:00 - 02:00"}, (16, 20)),
        ({"window": "2027-03-02 to 2027-03-03"}, (18, 66)),
        ({"window": "08:00-10:00", "due": "2027-03-03"}, (50, 52)),
        ({"window": "08:00-10:00", "due": "2027-02-20"}, (2, 4)),
        ({"window": "22:00-02:00", "due": "2027-03-03 01:00"}, (40, 44)),
        ({"Delivery date": "2027-03-02", "Delivery time": "08:00-10:00"}, (26, 28)),
        ({"earliest": "08:00", "latest": "10:00"}, (2, 4)),
        ({"earliest": "2027-03-02 08:00", "latest": "10:00"}, (26, 28)),
        ({"earliest": 2.5}, (2.5, None)),
        ({"earliest": "2027-03-02"}, (18, None)),
        ({"latest": "2027-03-02"}, (None, 42)),
        ({"latest": "10:00", "deadline": "2027-03-02 09:00"}, (None, 28)),
        ({"window": "-"}, (None, None)),
    ],
)
def test_windows(folder, cells, hours):
    (read,) = mfisp.read(folder(START, orders=order(**cells))).orders
    assert (read.earliest, read.latest) == hours


def test_a_time_of_day_whose_day_had_to_be_chosen_gets_a_note(folder):
    assert "on Tue 2 Mar: A" in mfisp.read(folder(START, orders=order(window="03:00-05:00"))).notes[0]
    week = mfisp.read(folder(START + "days,5", orders=order(window="08:00-10:00")))
    assert any("on the first day, Mon 1 Mar: A" in note for note in week.notes)


@pytest.mark.parametrize(
    ("start", "days", "shift", "hours"),
    [
        ("06:00", 1, "06:00-16:00", [(0, 10)]),
        ("06:00", 3, "06:00-16:00", [(0, 10), (24, 34), (48, 58)]),
        ("10:00", 2, "06:00-16:00", [(0, 6), (20, 30)]),
        ("18:00", 1, "06:00-16:00", [(12, 22)]),
        ("06:00", 2, "22:00-06:00", [(16, 24), (40, 48)]),
        ("02:00", 1, "22:00-06:00", [(0, 4), (20, 28)]),
        ("06:00", 1, "06:00-06:00", [(0, 24)]),
        ("06:00", 3, "2027-03-02 06:00 to 16:00", [(24, 34)]),
    ],
)
def test_shifts_repeat(folder, start, days, shift, hours):
    instance = mfisp.read(folder(f"start,2027-03-01 {start}\ndays,{days}", fleet=f"id,shift\nAB12,{shift}"))
    assert shifts(instance) == hours


def test_a_shift_that_is_over_leaves_its_truck_known_but_unused(folder):
    fleet = "id,factory,count,shift_start,shift_end\nearly,F2,1,06:00,14:00\nlate,F2,1,14:00,22:00"
    instance = mfisp.read(folder("start,2027-03-01 15:00", fleet=fleet))
    assert [(group.count, group.shift_end) for group in instance.fleet] == [(0, 0), (1, 7)]
    assert "not used: early" in instance.notes[0]


def test_shifts_stay_on_the_local_clock_when_it_changes(folder):
    more = "start,2027-03-27 06:00\ndays,2\ntimezone,Europe/London"
    assert shifts(mfisp.read(folder(more, fleet="id,shift\nAB12,06:00-16:00"))) == [(0, 10), (23, 33)]


@pytest.mark.parametrize("name", ["", "Volvo"])
def test_a_truck_pays_for_each_day_and_orders_and_locks_still_name_it(folder, name):
    path = folder(
        START + "days,2",
        factories=ONE,
        fleet=f"id,name,count,shift\nAB12,{name},1,06:00-16:00",
        orders="id,x,y,weight,processing,vehicles\nA,3,4,1,1,AB12\nB,3,4,1,1,ab12",
        locked="factory,stops,group\nF1,B,AB12",
    )
    instance = mfisp.read(path)
    assert [(g.id, g.name) for g in instance.fleet] == [
        (f"AB12 {day} Mar", name or "AB12") for day in ("Mon 1", "Tue 2")
    ]
    vehicles = [
        mfisp.VehiclePlan([mfisp.Trip([stop])], g.id) for stop, g in zip("AB", instance.fleet, strict=True)
    ]
    assert (
        mfisp.check(instance, mfisp.Plan([mfisp.FactoryPlan("F1", ["A", "B"], vehicles)])).costs.vehicles
        == 800
    )


@pytest.mark.parametrize(
    ("start", "days", "cells", "opens", "pauses"),
    [
        ("06:00", 1, "06:00-22:00|", 0, [(16, 24)]),
        ("06:00", 2, "06:00-22:00|", 0, [(16, 24), (40, 48)]),
        ("04:00", 1, "06:00-22:00|", 2, [(18, 26)]),
        ("06:00", 1, "06:00-12:00, 13:00-22:00|", 0, [(6, 7), (16, 24)]),
        ("06:00", 1, "06:00-22:00|12:00-12:30", 0, [(6, 6.5), (16, 24)]),
        ("02:00", 1, "22:00-06:00|", 0, [(4, 20)]),
        ("06:00", 1, "00:00-24:00|", 0, []),
        ("06:00", 2, "|2027-03-01 12:00-13:00; 30 h to 31 h", 0, [(6, 7), (30, 31)]),
    ],
)
def test_working_hours_become_pauses(folder, start, days, cells, opens, pauses):
    factories = f"id|x|y|working_hours|pauses\nF1|0|0|{cells}"
    (factory,) = mfisp.read(
        folder(f"start,2027-03-01 {start}\ndays,{days}", factories=factories, orders=order())
    ).factories
    assert (factory.opens, list(factory.pauses)) == (opens, pauses)


def test_production_stands_still_in_the_nights_after_the_last_day_too(folder, priced):
    factories = "id,x,y,working_hours\nF1,0,0,06:00-16:00"
    instance = mfisp.read(folder(START, factories=factories, orders=order(processing=45)))
    plan = mfisp.Plan([mfisp.FactoryPlan("F1", ["A"], [mfisp.VehiclePlan([mfisp.Trip(["A"])])])])
    assert priced(instance, plan).factories[0].jobs[0].end == 4 * 24 + 5
    endless = mfisp.read(folder(START, factories=factories, orders=order(processing=20_000)))
    assert "any work after that goes on day and night" in "".join(endless.notes)


def test_each_line_may_open_at_its_own_time(folder):
    path = folder(START, factories="id,x,y,lines,opens\nF1,0,0,3,05:00; 08:00; 0.5", orders=order())
    assert mfisp.read(path).factories[0].opens == (0, 2, 0.5)


@pytest.mark.parametrize(
    ("cells", "stock", "made_at"),
    [
        ({"stock": "f2"}, {"F2": 0}, ["F1"]),
        ({"stock": "F1, F2", "processing": ""}, {"F1": 0, "F2": 0}, []),
        ({"stock": "no"}, {}, ["F1", "F2"]),
        ({"stock:F1": "08:30", "Stock at F2": "yes"}, {"F1": 2.5, "F2": 0}, []),
    ],
)
def test_stock(folder, cells, stock, made_at):
    (read,) = mfisp.read(folder(START, orders=order(**cells))).orders
    assert (read.stock, list(read.processing)) == (stock, made_at)


def test_no_road_is_a_word_and_an_empty_cell_is_a_mistake(folder, refusal):
    matrix = ",F1,A\nF1,0,5\nA,{},0"
    for text in ("no road", "No Road"):
        assert (
            mfisp.read(folder(factories=ONE, orders=order(), distances=matrix.format(text))).distance(1, 0)
            == np.inf
        )
    assert "write 'no road'" in refusal(folder(factories=ONE, orders=order(), distances=matrix.format("")))


@pytest.mark.parametrize(
    ("tables", "place", "cause"),
    [
        (
            {"orders": order(window="10:00-08:00")},
            "orders.csv, row 2, column F",
            "ends at 08:00, before it begins at 10:00",
        ),
        (
            {"orders": order(earliest=5, latest=4)},
            "orders.csv, row 2, column G",
            "ends at Mon 1 Mar 10:00, before",
        ),
        (
            {"orders": order(window="8-9", latest="9:00")},
            "orders.csv, row 2, column F",
            "both window and latest",
        ),
        (
            {"orders": order(window="mornings")},
            "orders.csv, row 2, column F",
            "two times such as 08:00-10:00",
        ),
        (
            {"orders": order(vehicles="vna"), "fleet": "id\nvan"},
            "orders.csv, row 2, column F",
            "did you mean 'van'",
        ),
        ({"orders": order(vehicles="van")}, "orders.csv, row 2, column F", "the instance has no fleet"),
        ({"orders": order(stock="F9")}, "orders.csv, row 2, column F", "unknown factory 'F9'"),
        (
            {"orders": "id,x,y,weight,F1,F2,stock:F1\nA,1,1,1,1,1,0"},
            "orders.csv, row 2",
            "both stock and processing",
        ),
        (
            {"orders": order(volume=9), "fleet": "id,volume_capacity\nvan,8"},
            "row 2, column F",
            "split_orders=yes",
        ),
        ({"orders": order(weight=9), "fleet": "id,capacity\nvan,8"}, "row 2, column D", "split_orders=yes"),
        ({"fleet": "id,factory\nvan,F2\ncar,F9"}, "fleet.csv, row 3, column B", "unknown factory 'F9'"),
        ({"fleet": "id\nvan\nvan"}, "fleet.csv, row 3, column A", "a duplicate of row 2"),
        ({"fleet": "id,shift\nvan,10:00-08:00"}, "fleet.csv, row 2, column B", "its shift ends at 08:00"),
        ({"fleet": "id,single_trip\nvan,maybe"}, "fleet.csv, row 2, column B", "must be yes or no"),
        ({"fleet": "id,capacty\nvan,3"}, "fleet.csv, row 1, column B", "misspelling of 'capacity'"),
        (
            {"fleet": "id\nvan", "factories": "id,x,y,Trucks\nF1,0,0,\nF2,0,0,1"},
            "row 3, column D",
            "with a fleet",
        ),
        ({"factories": "id,x,y,lines\nF1,0,0,101\nF2,0,0,1"}, "factories.csv, row 2, column D", "100"),
        (
            {"factories": "id,x,y,lines,opens\nF1,0,0,3,1;2\nF2,0,0"},
            "factories.csv, row 2",
            "opens has 2 times",
        ),
        (
            {"factories": "id,x,y,pauses\nF1,0,0,13:00-12:00\nF2,0,0"},
            "row 2, column D",
            "a pause ends at 12:00",
        ),
        (
            {"locked": "factory,stops\nF2,A; B\nF2,B"},
            "locked.csv, row 3, column B",
            "locked twice, first in row 2",
        ),
        (
            {"locked": "factory,stops\nF1,B"},
            "locked.csv, row 2, column B",
            "neither makes nor stocks order B",
        ),
    ],
)
def test_a_contradiction_is_refused_once_with_its_row_and_cause(folder, refusal, tables, place, cause):
    (only,) = refusal(folder(START, **tables), version=3).splitlines()
    assert place in only
    assert cause in only


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("", "the setting start"),
        (START + "days,0", "from 1 to 366"),
        (START + "days,366", "over the limit of 10,000"),
        (START + "timezone,Mars/Olympus", "must be a time zone"),
    ],
)
def test_daily_shifts_need_sound_settings(folder, refusal, more, cause):
    fleet = "id,shift\n" + "".join(f"T{n},06:00-16:00\n" for n in range(30))
    assert cause in refusal(folder(more, fleet=fleet))


def test_a_remainder_takes_a_new_order_and_loses_a_truck(tmp_path):
    day = mfisp.read(ROOT / "instances" / "planner")
    rest = mfisp.advance(
        day, mfisp.solve(day, method="hbica-plus", iterations=50, threads=1).plan, 0.5
    ).instance
    mfisp.write(rest, tmp_path)
    with (tmp_path / "orders.csv").open(encoding="utf-8-sig") as file:
        columns = next(csv.reader(file))
    with (tmp_path / "orders.csv").open("a", newline="") as file:
        rush = {"id": "rush", "lat": 53.8, "lon": -1.5, "weight": 1, "latest": "14:00", "Leeds": 0.5}
        csv.DictWriter(file, columns).writerow(rush)
    trucks = (tmp_path / "fleet.csv").read_bytes().splitlines(keepends=True)
    (tmp_path / "fleet.csv").write_bytes(b"".join(row for row in trucks if b"YK27 KLN" not in row))
    edited = mfisp.read(tmp_path)
    assert (edited.orders[-1].latest, len(edited.orders)) == (8, len(rest.orders) + 1)
    assert edited.fleet == tuple(group for group in rest.fleet if "YK27 KLN" not in group.id)


def test_in_written_tables_a_deleted_truck_leaves_an_order_its_other_vehicles(folder, refusal):
    tables = {"orders": order(vehicles="van; car"), "fleet": "id,factory,count\nvan,F1,1"}
    instance = mfisp.read(folder("version,2", **tables))
    assert instance.orders[0].vehicles == ("van",)
    assert "the fleet has no 'car'" in instance.notes[0]
    assert "unknown group 'car'" in refusal(folder(**tables))
