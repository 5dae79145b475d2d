"""One workbook as LibreOffice saves it in each format."""

import pytest
from support import ROOT

import mfisp

FIXTURES = ROOT / "tests" / "fixtures" / "libreoffice"
pytestmark = pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])


def test_cells_are_read_as_the_planner_sees_them(suffix):
    """The first due date is a day, merged over two rows. The id 007 is the number 7 in a format."""
    instance = mfisp.read(FIXTURES / f"formats{suffix}", {"version": 3})
    assert [(o.id, o.weight, o.due, o.processing["F"], o.earliest, o.latest) for o in instance.orders] == [
        ("007", 8, 18, 1.5, 2, 4),
        ("B", 2, 18, 26, None, 18),
        ("C", 3, 18, 0.25, None, None),
        ("D", 3, -6, 0.25, None, None),
    ]
    assert instance.notes == (
        "sheet orders: hidden rows are planned too: row 5; delete any that should not be",
    )


def test_an_error_is_not_an_empty_cell(suffix, refusal):
    assert "row 3, column E (due): holds the error #N/A" in refusal(FIXTURES / f"error{suffix}")
