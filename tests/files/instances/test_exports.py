"""Files that were once refused or misread, each with its right result."""

import json
import shutil
from datetime import datetime

import pytest
from support import ROOT

import mfisp
from mfisp.data.moments import in_sheet

EXPORTS = ROOT / "tests" / "fixtures" / "exports"
SAMPLE = ROOT / "instances" / "export"


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("due-column-ignored", "due", [1, 1, 1]),
        ("due-time-dropped", "due", [4]),
        ("due-yyyymmdd", "due", [18, 5, 6]),
        ("kg-and-minutes", "weight", [2, 3, 4]),
        ("kg-and-minutes", "processing", [{"North": 1 / 60, "South": 1 / 60}] * 3),
        ("erp-headings", "id", ["A1", "A2", "A3"]),
        ("erp-headings", "weight", [2, 3, 4]),
        ("dash-for-cannot-make", "processing", [{"South": 1.5}] * 2),
        ("merged-due.xlsx", "due", [5, 5, 5]),
        ("chinese-time-formats.xlsx", "processing", [{"F1": 1.5}] * 3),
        ("clock-change", "due", [7, 7]),
    ],
)
def test_values(name, field, values):
    instance = mfisp.read(EXPORTS / name, {"version": 3})
    assert [getattr(order, field) for order in instance.orders] == values
    assert instance.notes == ()


@pytest.mark.parametrize(
    ("name", "note"),
    [
        (
            "subtotals-footer",
            "row 4 ('Subtotal'), row 6 ('Subtotal'), row 7 ('Total'), row 8 ('Printed 08.03.2027')",
        ),
        ("zero-coordinates", "order A1 lies 5,889 km from the other sites; 0, 0 may"),
        (
            "swapped-coordinates.json",
            "order J2 lies 7,685 km from the other sites; its lat and lon may be swapped",
        ),
        ("zero-hours", "A1 at North"),
        ("due-midnight", "every due time is 00:00"),
        ("stale-start", "due 8 days after the start"),
        ("hidden-row.xlsx", "hidden rows are planned too: row 3"),
    ],
)
def test_notes(name, note):
    instance = mfisp.read(EXPORTS / name)
    assert len(instance.orders) == (1 if name == "zero-hours" else 3)
    (only,) = instance.notes
    assert note in only


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("price-units", "'per gallon' is ambiguous; write US gallon or imperial gallon"),
        ("uncalculated-formulas.xlsx", "row 2, column D (weight): holds a formula that was never calculated"),
        ("uncalculated-formulas.xlsx", "likewise D3, D4"),
        ("serial-1904.xlsx", "44985.5 looks like a date that lost its format"),
    ],
)
def test_refusals(refusal, name, cause):
    (only,) = refusal(EXPORTS / name).splitlines()
    assert cause in only


def test_a_column_of_trucks_is_honoured_and_another_is_listed():
    instance = mfisp.read(EXPORTS / "fleet-column-ignored")
    assert [factory.max_vehicles for factory in instance.factories] == [1, 0]
    assert instance.reading[1:] == (
        "factories.csv: 'Trucks' is max_vehicles.",
        "factories.csv: not used for planning: capacity.",
    )


def test_a_distance_matrix_is_used():
    assert mfisp.read(EXPORTS / "sheet-distance-matrix-ignored").distance(0, 2) == 99


def test_the_settings_units_are_converted():
    vehicle = mfisp.read(EXPORTS / "settings-units.xlsx").vehicle
    assert (vehicle.turnaround, vehicle.speed) == (0.5, pytest.approx(64.37376))


@pytest.mark.parametrize(("gallon", "litres"), [("US gallon", 3.785411784), ("imperial gallon", 4.54609)])
def test_prices_are_converted(tmp_path, gallon, litres):
    settings = shutil.copytree(EXPORTS / "price-units", tmp_path / "day") / "settings.csv"
    settings.write_text(settings.read_text().replace("gallon", gallon))
    instance = mfisp.read(settings.parent)
    assert (instance.orders[0].late_penalty, instance.costs.electricity_price) == (10, 0.25)
    assert instance.costs.fuel_price == pytest.approx(5.5 / litres)


def test_xls_and_ods_read_alike():
    instance = mfisp.read(EXPORTS / "day.xls")
    first = instance.orders[0]
    assert (first.id, first.weight, first.due, first.service) == ("0004500100", 2.08, 6, 0.25)
    assert sum(order.weight for order in instance.orders) == pytest.approx(164.245)  # the sheet's own total
    other = mfisp.read(EXPORTS / "day.ods")
    assert [(o.id, o.due, o.extra) for o in other.orders] == [(o.id, o.due, o.extra) for o in instance.orders]


def test_a_time_after_the_clocks_change_is_local_or_keeps_its_offset():
    assert in_sheet(mfisp.read(EXPORTS / "clock-change").start, 7) == "2027-03-28 07:00+01:00"
    local = mfisp.read(EXPORTS / "clock-change", {"timezone": "Europe/Berlin"})
    assert in_sheet(local.start, local.orders[0].due) == datetime(2027, 3, 28, 8)


def test_the_sample_export_is_read_as_it_comes():
    instance = mfisp.read(SAMPLE / "standing", orders=SAMPLE / "open-orders.csv")
    first = instance.orders[0]  # 30 panels of 80 kg, each 1.2 or 1.5 minutes, for Sheffield by 13:00
    assert (first.weight, first.processing, first.lat, first.due) == (
        2.4,
        {"Leeds": 0.6, "Derby": 0.75},
        53.3811,
        7,
    )
    assert [(o.id, o.weight) for o in instance.orders[3:5]] == [("4500103/1", 12), ("4500103/2", 2.4)]
    assert {group.count for group in instance.fleet} == {1}


def test_a_command_says_once_what_it_read_and_what_it_doubts(cli):
    outcome = cli("solve", EXPORTS / "zero-hours", "--method", "hbica-plus", "--iterations", 10, "--json")
    assert outcome.err.startswith(
        "Read 1 order and 2 factories. The start is Tue 9 Mar 2027 06:00.\n"
        "No order has a due time, so none can be late.\n"
    )
    assert outcome.err.count("A1 at North") == 1
    assert "A1 at North" in json.loads(outcome.out)["notes"][0]
