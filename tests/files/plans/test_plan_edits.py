"""Plans that a planner has edited."""

import json
import re
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from planned import plan, priced, road
from support import ROOT

import mfisp

INPUTS = Path(__file__).with_name("inputs")
PLANNER = ROOT / "tests" / "fixtures" / "planner-without-rules"
FLEET = [
    {"id": f"{plate} {day}", "name": plate, "count": 1, "shift_start": start, "shift_end": start + 12}
    for plate in ("AB12", "CD34")
    for day, start in (("Mon", 0), ("Tue", 24))
]
WEEK = road(
    {"a": {}, "b": {}, "c": {"skip_cost": 5}}, fleet=[*FLEET, {"id": "hired"}], start="2027-03-01T06:00"
)


@pytest.fixture
def edited(tmp_path):
    """The workbook of a plan for WEEK with cells changed, each given as (sheet, row, heading, value)."""

    def edit(*cells):
        path = tmp_path / "plan.xlsx"
        mfisp.write(WEEK, tmp_path / "week.json")
        mfisp.write_plan(priced(WEEK, plan("abc", "AB12 Mon: a", "AB12 Tue: bc")), path)
        book = openpyxl.load_workbook(path)
        for sheet, row, heading, value in cells:
            headings = [cell.value for cell in book[sheet][1]]
            column = headings.index(heading) + 1 if heading in headings else len(headings) + 1
            book[sheet].cell(1, column).value = heading
            book[sheet].cell(row, column).value = value
        book.save(path)
        return path

    return edit


def vehicles(decisions):
    return [
        (vehicle.label, vehicle.group, " ".join("".join(trip.stops) for trip in vehicle.trips))
        for vehicle in decisions.factories[0].vehicles
    ]


def test_a_violation_names_the_labels_and_the_rows(cli):
    outcome = cli("check", PLANNER, INPUTS / "overloaded.xlsx")
    assert outcome.status == 1
    assert "- factory Leeds, vehicle YK27 KLM, trip 20 (deliveries, rows 5-9): SO-1010, " in outcome.out


@pytest.mark.parametrize("name", ["again.json", "again.xlsx", "again.csv"])
def test_labels_are_kept_in_every_file_and_in_the_report(cli, tmp_path, name):
    assert cli("check", PLANNER, INPUTS / "relabelled.xlsx", "-o", tmp_path / name).status == 0
    leeds = mfisp.read_plan(tmp_path / name).factories[0]
    assert {v.label: [trip.label for trip in v.trips] for v in leeds.vehicles} == {
        "3": [*"2345"],
        "7": [None],
    }
    assert cli("report", PLANNER, tmp_path / name, "-o", tmp_path / "page.html").status == 0
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert set(re.findall(r"Leeds, (vehicle \d, trip \d)", page)) == {
        "vehicle 7, trip 1",
        *(f"vehicle 3, trip {number}" for number in "2345"),
    }


def test_an_edited_departure_gets_a_note_once_in_every_output(cli, tmp_path):
    note = "Mon 1 Mar 11:00 is given as the departure of SO-1035, but it is Mon 1 Mar 07:48"
    checked = cli("check", PLANNER, INPUTS / "moved-departure.xlsx", "--json", "-o", tmp_path / "fresh.json")
    assert (checked.status, checked.err.count(note), checked.err.count("(deliveries, rows 2-3)")) == (0, 1, 1)
    assert sum(note in text for text in json.loads(checked.out)["notes"]) == 1
    reported = cli("report", PLANNER, INPUTS / "moved-departure.xlsx", "-o", tmp_path / "page.html")
    assert reported.err.count(note) == (tmp_path / "page.html").read_text(encoding="utf-8").count(note) == 1
    assert (
        "is given as" not in cli("report", PLANNER, tmp_path / "fresh.json", "-o", tmp_path / "page.html").err
    )


@pytest.mark.parametrize(
    ("cell", "note"),
    [
        (
            ("production", 2, "start", "09:30"),
            "Mon 1 Mar 09:30 is given as the start of a, but it is Mon 1 Mar 06:00",
        ),
        (
            ("deliveries", 2, "departure", "after lunch"),
            "something unreadable is given as the departure of a",
        ),
        (("deliveries", 2, "weight", 3), "3 is given as the weight of a, but it is 1 (deliveries, row 2)"),
        (
            ("deliveries", 2, "due", datetime(2027, 3, 1, 9)),
            "but it is not set (deliveries, row 2). An order's data",
        ),
    ],
)
def test_any_cell_that_is_typed_over_in_vain_gets_a_note(cli, edited, tmp_path, cell, note):
    path = edited(cell)
    assert note in cli("check", tmp_path / "week.json", path).err


@pytest.mark.parametrize(
    ("settings", "beside", "last_printed"),
    [
        ([], ["departure", "arrival", "due", "lateness"], "weight"),
        (["--set", "timezone=UTC"], ["Customer Name", "departure", "leave_by", "arrival"], "locked"),
    ],
    ids=["version 1", "version 2"],
)
def test_many_columns_leave_the_times_beside_the_order_and_on_the_page(
    cli, tmp_path, settings, beside, last_printed
):
    day, old = INPUTS / "many-columns-day.xlsx", INPUTS / "many-columns-plan.xlsx"
    assert cli("check", day, old, "-o", tmp_path / "plan.xlsx", *settings).status == 0
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["deliveries"]
    headings = [cell.value for cell in sheet[1]]
    assert headings[4:9] == ["order", *beside]
    assert len(set(headings)) == len(headings)
    assert (sheet.freeze_panes, sheet.print_title_rows, sheet.auto_filter.ref) == (
        "A2",
        "$1:$1",
        sheet.dimensions,
    )
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)
    printed = openpyxl.utils.range_boundaries(sheet.print_area.split("!")[1])[2]
    assert headings.index(last_printed) < printed < len(headings)


@pytest.mark.parametrize(
    ("cells", "moved"),
    [
        ({"vehicle": "cd34"}, ("cd34", "CD34 Tue", "c")),
        ({"vehicle": "CD34", "group": None}, ("CD34", "CD34 Tue", "c")),
        ({"vehicle": "CD34", "group": "sold"}, ("CD34", "CD34 Tue", "c")),
        ({"vehicle": "hired 2"}, ("hired 2", "hired", "c")),
        ({"vehicle": "Bob", "group": "Hired"}, ("Bob", "hired", "c")),
        ({"vehicle": "CD34", "group": "CD34 Mon"}, ("CD34", "CD34 Mon", "c")),
    ],
)
def test_an_order_moves_to_the_vehicle_that_is_typed_and_stays_on_its_day(edited, cells, moved):
    path = edited(*(("deliveries", 4, heading, value) for heading, value in cells.items()))
    assert vehicles(mfisp.read_plan(path, WEEK)) == [
        ("AB12", "AB12 Mon", "a"),
        ("AB12", "AB12 Tue", "b"),
        moved,
    ]


def test_a_group_that_contradicts_its_vehicle_is_noted_and_an_unknown_day_is_refused(edited):
    (note,) = mfisp.read_plan(edited(("deliveries", 2, "group", "CD34 Mon")), WEEK).source.notes
    assert note.startswith("deliveries, row 2: the vehicle AB12 is of the group AB12 Mon")
    cells = {"vehicle": "CD34", "group": None, "departure": None}
    with pytest.raises(mfisp.InputError, match="row 4: 'CD34' could be any of CD34 Mon, CD34 Tue"):
        mfisp.read_plan(edited(*(("deliveries", 4, *cell) for cell in cells.items())), WEEK)


@pytest.mark.parametrize(
    ("mark", "locked"), [("Yes", True), ("x", True), (True, True), (1, True), ("no", False), (0, False)]
)
def test_one_marked_row_locks_its_trip(edited, mark, locked):
    fleet = mfisp.read_plan(edited(("deliveries", 4, "locked", mark)), WEEK).factories[0].vehicles
    assert [vehicle.trips[0].locked for vehicle in fleet] == [False, locked]


def test_an_unclear_lock_is_refused(edited):
    with pytest.raises(
        mfisp.InputError, match=r"row 3, column \w \(locked\): must be yes, no or empty, not 'maybe'"
    ):
        mfisp.read_plan(edited(("deliveries", 3, "locked", "maybe")), WEEK)


def test_a_planners_own_column_in_a_released_plan_is_no_lock_and_no_group(tmp_path):
    instance = road({"a": {"extra": {"locked": "yes", "group": "east", "status": "open"}}})
    text = (
        "factory,order,position,vehicle,trip,stop,version,locked,group,status\nF,a,1,1,1,1,1,yes,east,open\n"
    )
    (tmp_path / "plan.csv").write_text(text)
    decisions = mfisp.read_plan(tmp_path / "plan.csv", instance)
    assert (decisions, decisions.factories[0].vehicles[0].trips[0].locked) == (plan("a", "a"), False)
    assert mfisp.read_plan(tmp_path / "plan.csv") == plan("a", "a")


def test_an_order_that_is_delivered_and_left_out_is_named_with_all_its_rows(edited):
    violations = mfisp.check(WEEK, mfisp.read_plan(edited(("left_out", 2, "order", "c")), WEEK)).violations
    assert {violation.rows for violation in violations} == {
        "production, row 4; left_out, row 2; deliveries, row 4"
    }


def test_check_writes_fresh_times_and_keeps_the_planners_remarks(cli, edited, tmp_path):
    path = edited(("production", 2, "position", 9), ("deliveries", 2, "Driver", "Bob"))
    assert cli("check", tmp_path / "week.json", path, "-o", path).status == 0
    header, first, *_ = openpyxl.load_workbook(path)["deliveries"].values
    row = dict(zip(header, first, strict=True))
    assert (row["order"], row["departure"], row["Driver"]) == ("a", datetime(2027, 3, 1, 9), "Bob")


def test_check_writes_nothing_for_an_infeasible_plan_nor_over_the_planners_own_sheets(cli, edited, tmp_path):
    path = edited(("deliveries", 2, "order", "b"))
    assert cli("check", tmp_path / "week.json", path, "-o", tmp_path / "new.xlsx").status == 1
    assert not (tmp_path / "new.xlsx").exists()
    book = openpyxl.load_workbook(edited())
    book.create_sheet("phone numbers")
    book.save(path)
    outcome = cli("check", tmp_path / "week.json", path, "-o", path)
    assert (outcome.status, "phone numbers" in outcome.err) == (2, True)


@pytest.mark.parametrize("departure", ["01/03/2027 07:00", "3/1/2027 7:00 AM", "07:00", "46447.29167", "1"])
def test_a_time_that_a_spreadsheet_has_respelt_is_no_edit(cli, tmp_path, departure):
    mfisp.write(road({"a": {}}, start="2027-03-01T06:00"), tmp_path / "day.json")
    rows = [
        "factory,order,position,vehicle,trip,stop,departure",
        ",,-,-,-,-,(time)",
        f"F,a,1,1,1,1,{departure}",
    ]
    (tmp_path / "plan.csv").write_text("\n".join(rows))
    outcome = cli("check", tmp_path / "day.json", tmp_path / "plan.csv")
    assert (outcome.status, outcome.err) == (0, "")


def test_a_lock_in_the_sheet_outlasts_a_breakdown_and_the_changes_are_listed(cli, edited, tmp_path):
    path = edited(("deliveries", 3, "locked", "yes"))
    mfisp.write(WEEK.replace(fleet=WEEK.fleet[1:]), tmp_path / "noon.json")
    search = ("--method", "hbica-plus", "--iterations", 200)
    outcome = cli("solve", tmp_path / "noon.json", "--initial", path, "-o", path, *search)
    assert "The initial plan no longer fits the instance; it cost 0.00." in outcome.out
    assert re.search(r"- a: .* \(was F, AB12, Mon 1 Mar 08:00; now F, ", outcome.out)
    fleet = mfisp.read_plan(path).factories[0].vehicles
    locked = [(own.label, own.group, trip.stops) for own in fleet for trip in own.trips if trip.locked]
    assert locked == [("AB12", "AB12 Tue", ("b", "c"))]
