"""Remainders in version 3 of each format. Every later release must open them: never write them again."""

from datetime import datetime

import pytest
from support import ROOT

import mfisp

V3 = ROOT / "tests" / "fixtures" / "v3"
REST = mfisp.Instance(
    name="Rest of a day",
    start=datetime(2027, 3, 1, 6),
    now=3.5,
    factories=[
        {"id": "Mill", "x": 0, "y": 0, "opens": 3.5, "pauses": [(8, 24)]}
        | {"pauses_repeat": [(14, 30)], "pauses_repeat_from": 24}
    ],
    fleet=[{"id": "AB12", "count": 1, "shift_start": 4}, {"id": "gone", "count": 0, "shift_start": 3.5}],
    orders=[{"id": "A", "x": 3, "y": 4, "weight": 4, "processing": {"Mill": 1}, "vehicles": ["gone"]}],
)
HASH = "f38e2e8989447c2a98f753712af78db0a22e399327cb225530d392bb013a1ff4"


@pytest.mark.parametrize("name", ["rest.json", "rest.xlsx", "rest"])
def test_remainders_open_whole(name):
    instance = mfisp.read(V3 / name)
    assert (instance, instance.fingerprint, instance.notes) == (REST, HASH, ())
