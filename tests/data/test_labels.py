import pytest
from planned import road

from mfisp import Trip, VehiclePlan
from mfisp.data.labels import trip_labels, vehicle_labels

DAYS = [
    {"id": f"d{n}", "name": "AB12", "count": 1, "shift_start": 24 * n, "shift_end": 24 * n + 9}
    for n in (0, 1)
]


@pytest.mark.parametrize(
    ("fleet", "vehicles", "expected"),
    [
        (None, [(None, None), (None, "1"), (None, "Bob"), (None, "bob")], ["2", "1", "Bob", "bob (2)"]),
        (
            [{"id": "AB12", "count": 1}, {"id": "hired"}],
            [("hired", None), ("AB12", None)],
            ["hired 1", "AB12"],
        ),
        (
            [{"id": "van", "count": 3}],
            [("van", None), ("van", "van 1"), ("van", None)],
            ["van 2", "van 1", "van 3"],
        ),
        (DAYS, [("d0", None), ("d1", None)], ["AB12", "AB12"]),
        ([day | {"shift_end": None} for day in DAYS], [("d0", None), ("d1", None)], ["AB12 1", "AB12 2"]),
    ],
)
def test_a_vehicle_goes_by_its_label_or_its_group(fleet, vehicles, expected):
    groups = road({}, fleet=fleet).groups["F"]
    assert vehicle_labels([VehiclePlan([], *vehicle) for vehicle in vehicles], groups) == expected


@pytest.mark.parametrize(
    ("labels", "expected"),
    [([None, None], "1 2"), (["10", None, "20"], "10 11 20"), ([None, "1"], "2 1"), (["am", None], "am 2")],
)
def test_a_trip_without_a_label_takes_the_next_free_number(labels, expected):
    assert trip_labels([Trip([], label) for label in labels]) == expected.split()
