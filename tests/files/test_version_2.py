"""Instances in version 2 of each format. Every later release must open them: never write them again."""

from datetime import datetime

import pytest
from support import ROOT

import mfisp

V2 = ROOT / "tests" / "fixtures" / "v2"
INSTANCE = mfisp.Instance(
    name="Version 2",
    start=datetime(2027, 3, 27, 22),
    timezone="Europe/London",
    factories=[
        {"id": "Leeds", "lines": 2, "opens": [0, 1.5], "pauses": [(2, 4), (10 + 1 / 7, 11)]},
        {"id": "Derby", "opens": 0.5, "extra": {"Trucks": "some"}},
    ],
    fleet=[
        {"id": "AB12 Sun", "name": "AB12", "factory": "Leeds", "count": 1, "shift_start": 7, "shift_end": 17}
        | {"capacity": 8, "speed": 50, "volume_capacity": 10, "extra": {"driver": "day crew"}},
        {"id": "hired", "km_cost": 0.6, "max_trip_km": 300, "single_trip": True},
    ],
    orders=[
        {"id": "A", "weight": 4, "processing": {"Leeds": 1}, "earliest": 9, "latest": 11, "due": 10}
        | {"volume": 3, "vehicles": ["AB12", "hired"]},
        {"id": "B", "weight": 2, "processing": {"Derby": 1}, "stock": {"Leeds": 0.5}, "skip_cost": 90}
        | {"extra": {"volume": "loud"}},
    ],
    locked=[{"factory": "Leeds", "stops": ["B", "A"], "group": "AB12"}],
    distances=[[0, 90, 10, 20], [90, 0, None, 70], [10, 80, 0, None], [20, 70, 15, 0]],
)
HASH = "db7f23d53df5f3efb37ef152c34e39c66b74b3d173bb8a0e80ece0e4f0c927c2"


@pytest.mark.parametrize("name", ["instance.json", "instance.xlsx", "tables", "saved-by-libreoffice.xlsx"])
def test_instances_open_whole(name):
    instance = mfisp.read(V2 / name)
    assert (instance, instance.fingerprint, instance.notes) == (INSTANCE, HASH, ())
