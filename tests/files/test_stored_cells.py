"""A workbook's stored value and its format, and the memory that small files can ask for."""

import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from support import ROOT

import mfisp
from mfisp.files.cells.clock import time_of_day
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.stored import number_as_shown, number_in_format
from mfisp.files.cells.units import Amounts

ODS = ROOT / "tests" / "fixtures" / "misread" / "untyped-row.ods"
MARCH_2 = (date(2027, 3, 2) - date(1899, 12, 30)).days


@pytest.mark.parametrize(
    ("number", "number_format", "value"),
    [
        (1234.5, "#,##0.00", 1234.5),
        (-3, '_-"£"* #,##0_-;\\-"£"* #,##0_-;_-"£"* "-"_-;_-@_-', -3),
        (0.25, "0.0%", 0.25),
        (1500, "0.00E+00", 1500),
        (1.5, "# ?/?", 1.5),
        (7, "000", "007"),
        (12345, '"K-"000', "K-12345"),
        (4500123, "00\\-000\\-00", "45-001-23"),
        (7, '"SO"General', "SO7"),
        (MARCH_2, "dd/mm/yyyy", date(2027, 3, 2)),
        (MARCH_2, '[$-809]d mmmm" (shift)"', date(2027, 3, 2)),
        (MARCH_2 + 0.5, "dd/mm/yyyy", datetime(2027, 3, 2, 12)),
        (MARCH_2, "h:mm AM/PM", datetime(2027, 3, 2)),
        (0.5 - 1e-12, "h:mm", time(12)),
        (1.25, "[h]:mm", timedelta(hours=30)),
        (1 / 48, "[mm]", timedelta(minutes=30)),
    ],
)
def test_a_number_in_its_format(number, number_format, value):
    assert number_in_format(number, number_format) == value


@pytest.mark.parametrize(("days", "hours"), [(1, 24), (1 - 1e-12, 24), (1.25, 30)])
@pytest.mark.parametrize("from_1904", [False, True])
def test_a_time_of_day_may_reach_into_the_next_day(days, hours, from_1904):
    assert time_of_day(number_in_format(days, "hh:mm", from_1904)).since_midnight == timedelta(hours=hours)


@pytest.mark.parametrize(
    ("cell", "tonnes"),
    [
        (number_in_format(1500.5, '#,##0" kg"'), 1.5005),
        (number_in_format(1500, "0\\ \\k\\g"), 1.5),
        (number_in_format(1500, '0.0,"t"'), 1.5),
        (number_in_format(800, '[>999]0.0," t";0" kg"'), 0.8),
        (number_in_format(3, '0" Stk"'), 3),
        (number_as_shown(1500.4, "1.500 kg"), 1.5004),
        (number_as_shown(1500, "1,5 t"), 1.5),
        (number_as_shown(1500, "1.50E+03"), 1500),
    ],
)
def test_a_unit_in_the_format_counts(cell, tonnes):
    assert Amounts(Numbers(), "t")(cell) == pytest.approx(tonnes)


@pytest.mark.parametrize("elsewhere", [7, "K-007"])
def test_an_id_answers_to_what_its_cell_shows_and_to_what_it_stores(folder, tmp_path, elsewhere):
    mfisp.write(
        mfisp.read(folder(orders="id,x,y,weight,processing\n7,3,4,1,1", factories="id,x,y\nF,0,0")),
        tmp_path / "a.xlsx",
    )
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book["orders"]["A2"] = 7
    book["orders"]["A2"].number_format = '"K-"000'
    sheets = {
        "locked": [["factory", "stops"], ["F", elsewhere]],
        "distances": [[None, "F", elsewhere], ["F", 0, 9], [elsewhere, 8, 0]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    instance = mfisp.read(tmp_path / "a.xlsx", {"version": 2})
    assert (instance.locked[0].stops, instance.distance(1, 0)) == (("K-007",), 8)


def with_rows(tmp_path, rows):
    """The .ods file, with these rows after its orders."""
    with zipfile.ZipFile(ODS) as old, zipfile.ZipFile(tmp_path / "a.ods", "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(b"</table:table>", rows.encode() + b"</table:table>", 1)
            )
    return tmp_path / "a.ods"


def repeated(rows, columns, text):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}">'
    cell += f"<text:p>{text}</text:p></table:table-cell>"
    return f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (repeated(4000, 900, "x"), "with its repeats filled in, the table is over the limit"),
        (repeated(4000, 9, "x" * 30_000), "with its repeats filled in, the table is over the limit"),
        (repeated(10**9, 1, "x"), "over the limit of 5,000 orders"),
        (repeated(1, 10**9, "x"), "16,384 columns"),
        (repeated(1, 1, "x" * 5 * 2**20), "over the limit of 4 MB"),
        ("<a>" * 10**5, "nested deeper"),
    ],
    ids=["cells", "text", "rows", "columns", "one value", "depth"],
)
def test_a_small_file_cannot_unfold_past_the_limits(tmp_path, refusal, rows, cause):
    assert cause in refusal(with_rows(tmp_path, rows))


def test_text_that_many_orders_borrow_counts_for_each(folder, refusal):
    orders = "id,customer,weight,processing\n" + "".join(f"J{n},C,1,1\n" for n in range(2000))
    assert "with its repeats filled in" in refusal(
        folder(orders=orders, customers=f"id,x,y,story\nC,1,1,{'x' * 100_000}")
    )


def test_a_fleet_at_every_factory_is_counted_before_it_is_built(folder, refusal):
    factories = "id,x,y\n" + "".join(f"F{n},0,0\n" for n in range(200))
    fleet = "id,count\n" + "".join(f"T{n},1\n" for n in range(51))
    message = refusal(folder(factories=factories, fleet=fleet, orders="id,x,y,weight,processing\nA,1,1,1,1"))
    assert "fleet.csv: over the limit of 10,000 groups" in message


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.json", '{"orders": [' + "{}," * 10_000 + "{}]}"), ("a.vrp", "NAME : a\n" + "1\n" * 10_000)],
    ids=["json", "routing"],
)
def test_other_files_are_sized_before_they_are_parsed(tmp_path, refusal, monkeypatch, name, text):
    monkeypatch.setattr("mfisp.files.text.MAX_PARSED_BYTES", 2**20)
    (tmp_path / name).write_text(text)
    assert "its values would take over the limit" in refusal(tmp_path / name)
