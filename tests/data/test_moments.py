from datetime import datetime

import pytest

import mfisp
from mfisp.data.moments import in_sheet, moment
from mfisp.files.cells.times import read_now


def start(text, zone=None):
    return mfisp.generate(1, 1).replace(start=text, timezone=zone).start


SPRING, AUTUMN = start("2027-03-28T00:00", "Europe/Berlin"), start("2027-10-30T22:00Z", "Europe/Berlin")


@pytest.mark.parametrize(
    ("begins", "hours", "text", "cell"),
    [
        (SPRING, 1.5, "Sun 28 Mar 01:30", datetime(2027, 3, 28, 1, 30)),
        (SPRING, 2.5, "Sun 28 Mar 03:30", datetime(2027, 3, 28, 3, 30)),
        (AUTUMN, 2.5, "Sun 31 Oct 02:30+02:00", "2027-10-31 02:30+02:00"),
        (AUTUMN, 3.5, "Sun 31 Oct 02:30+01:00", "2027-10-31 02:30+01:00"),
        (AUTUMN, 9, "Sun 31 Oct 08:00", datetime(2027, 10, 31, 8)),
        (start("2027-03-28T00:00+01:00"), 7, "Sun 28 Mar 07:00+01:00", "2027-03-28 07:00+01:00"),
        (SPRING, 1e12, "1,000,000,000,000.00 h", 1e12),
        (None, 1 / 3, "0.33 h", 0.3333),
    ],
)
def test_clock_times_are_local(begins, hours, text, cell):
    assert (moment(begins, hours), in_sheet(begins, hours)) == (text, cell)


@pytest.mark.parametrize(
    ("text", "hours"), [("2.5", 2.5), ("90 min", 1.5), ("10:30", 4.5), ("1 am", 19), ("2027-03-02 06:00", 24)]
)
def test_now_is_hours_or_a_clock_time(text, hours):
    assert read_now(text, datetime(2027, 3, 1, 6)) == hours


def test_a_clock_time_for_now_needs_a_start():
    with pytest.raises(mfisp.InputError, match="the setting start"):
        read_now("10:30", None)
