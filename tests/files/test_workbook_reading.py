import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from support import ROOT

import mfisp
from mfisp.data import limits

HEADER = ["id", "x", "y", "weight", "due", "processing"]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def workbook(folder, tmp_path):
    """A workbook with these rows of orders, some number formats, and changes to the XML of its parts."""

    def write(rows, formats=(), edits=()):
        path = tmp_path / "book.xlsx"
        mfisp.write(mfisp.read(folder("start,2027-03-01 06:00")), path)
        book = openpyxl.load_workbook(path)
        del book["orders"]
        sheet = book.create_sheet(" Orders", 0)
        for row in rows:
            sheet.append(row)
        for cell, shown in formats:
            sheet[cell].number_format = shown
        book.save(path)
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name).decode() for name in archive.namelist()}
        for name, old, new in edits:
            assert old in parts.setdefault(name, "")
            parts[name] = parts[name].replace(old, new, 1)
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in parts.items():
                archive.writestr(name, text)
        return path

    return write


def test_cells_are_read_as_the_planner_sees_them(workbook):
    rows = [
        ["Week 9"],
        [],
        HEADER,
        [1, 0, 0, "4,5", date(2027, 3, 1), time(1, 30)],
        [7, 0, 0, 1, datetime(2027, 3, 1), timedelta(hours=26)],
        ["008", 0, 0, " 2 ", datetime(2027, 3, 1, 14, 30), 0],
    ]
    orders = mfisp.read(workbook(rows, [("A5", "000")])).orders
    assert [(o.id, o.weight, o.due, o.processing["F2"]) for o in orders] == [
        ("1", 4.5, 18, 1.5),
        ("007", 1, -6, 26),
        ("008", 2, 8.5, 0),
    ]


def test_shared_strings_with_mixed_formatting_are_joined(workbook):
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    edits = [
        ("xl/strings.xml", "", f'<sst xmlns="{main}"><si><r><t>J</t></r><r><t>9</t></r></si></sst>'),
        (
            "[Content_Types].xml",
            "<Override",
            f'<Override PartName="/xl/strings.xml" ContentType="{kind}"/><Override',
        ),
        (SHEET, 't="n"><v>99</v>', 't="s"><v>0</v>'),
    ]
    assert mfisp.read(workbook([HEADER, [99, 0, 0, 1, 1, 1]], edits=edits)).orders[0].id == "J9"


def test_a_formula_counts_only_with_its_saved_value(workbook, refusal):
    rows = [HEADER, ["A", 0, 0, 1, "=2+3", 1]]
    assert "sheet  Orders, row 2, column E (due): holds a formula with no saved" in refusal(workbook(rows))
    assert mfisp.read(workbook(rows, edits=[(SHEET, "</f>", "</f><v>5</v>")])).orders[0].due == 5
    assert mfisp.read(workbook(rows, edits=[(SHEET, 'r="E2"', 'r="E2" t="str"')])).orders[0].due is None


def test_errors_and_truth_values_are_not_numbers(workbook, refusal):
    message = refusal(workbook([HEADER, ["A", "#N/A", 0, True, 1, date(2027, 5, 1)]]))
    assert "column B (x): holds the error #N/A" in message
    assert "column D (weight): must be a number" in message
    assert "column F (processing): must be a number" in message


def test_a_formatted_cell_far_away_is_harmless(workbook):
    path = workbook([HEADER, ["A", 0, 0, 1, 1, 1]], [("XFD1048576", "0.00")])
    assert [order.id for order in mfisp.read(path).orders] == ["A"]


def test_a_value_far_to_the_right_is_over_the_limit(workbook, refusal):
    assert "limit of 1,000 columns" in refusal(workbook([HEADER, {"A": "A", "XFD": 1}]))


def test_the_limit_on_orders_is_exact(workbook, folder, refusal):
    rows = [["Title"], HEADER, *([n, 0, 0, 1, 1, 1] for n in range(limits.MAX_ORDERS + 1))]
    lines = [",".join(map(str, row)) for row in rows]
    assert "over the limit of 5,000 orders" in refusal(workbook(rows))
    assert "over the limit of 5,000 orders" in refusal(folder(orders="\n".join(lines)))
    assert len(mfisp.read(folder(orders="\n".join(lines[:-1]))).orders) == 5000


def test_too_many_factories_are_refused(folder, refusal):
    assert "limit of 200 factories" in refusal(folder(factories="id,x,y\n" + "F,0,0\n" * 201))


def test_a_workbook_that_unpacks_too_far_is_refused(workbook, refusal, monkeypatch):
    monkeypatch.setattr("mfisp.files.tables.sheets.archives.MAX_UNPACKED_BYTES", 2**20)
    path = workbook([HEADER], edits=[(SHEET, "<sheetData>", "<sheetData>" + " " * 2**20)])
    assert "unpacks to over the limit" in refusal(path)


def test_xml_entities_are_refused(workbook, refusal):
    path = workbook([HEADER], edits=[(SHEET, "<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet')])
    assert "XML entities" in refusal(path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "not a readable"), (b"PK\x03\x04", "not a readable"), (b"\xd0\xcf\x11\xe0", ".xls")],
)
def test_other_files_named_xlsx_are_refused(tmp_path, refusal, data, cause):
    (tmp_path / "a.xlsx").write_bytes(data)
    assert cause in refusal(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        (["mimetype", "content.xml"], "not a readable .ods workbook"),
        (["[Content_Types].xml", "xl/workbook.bin"], ".xlsb workbook; save it as .xlsx"),
        (["Index/Document.iwa"], "Numbers file; export it as .xlsx"),
        (["orders.csv"], "unpack it"),
    ],
)
def test_other_zipped_files_are_named_for_what_they_are(tmp_path, refusal, parts, cause):
    with zipfile.ZipFile(tmp_path / "orders.data", "w") as archive:
        for part in parts:
            archive.writestr(part, "")
    assert cause in refusal(tmp_path / "orders.data")


def test_a_workbook_that_libreoffice_saved_again_reads_the_same():
    fixtures = ROOT / "tests" / "fixtures"
    assert mfisp.read(fixtures / "saved-by-libreoffice.xlsx") == mfisp.read(fixtures / "v1" / "instance.xlsx")


def test_a_header_of_two_rows_is_read_as_one(folder, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Order", "Place", None, "Weight", "Delivery", None, "processing"])
    book.active.append([None, "x", "y", "(kg)", "Date", "Time"])
    book.active.append(["A", 3, 4, 1500, date(2027, 3, 1), time(12), 1])
    for area in ("A1:A2", "B1:C1", "E1:F1", "G1:G2"):
        book.active.merge_cells(area)
    book.save(tmp_path / "export.xlsx")
    (order,) = mfisp.read(folder("start,2027-03-01 06:00"), orders=tmp_path / "export.xlsx").orders
    assert (order.id, order.x, order.weight, order.due) == ("A", 3, 1.5, 6)
