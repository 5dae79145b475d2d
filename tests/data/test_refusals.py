"""What the data types refuse, in code and in files alike."""

import json

import pytest

import mfisp
from mfisp.data import limits

VAN = {"id": "van", "capacity": 3, "volume_capacity": 4}


def instance(order=(), factory=(), **fields):
    orders = [{"id": name, "x": 1, "y": 1, "weight": 2, "processing": {"F": 1}} for name in "AB"]
    factories = [{"id": "F", "x": 0, "y": 0} | dict(factory), {"id": "G", "x": 5, "y": 5}]
    return mfisp.Instance(factories=factories, orders=[orders[0] | dict(order), orders[1]], **fields)


def lock(*stops, **more):
    return {"factory": "F", "stops": stops} | more


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"order": {"earliest": 5, "latest": 4}},
            "order A: its window closes at hour 4, before it opens at hour 5",
        ),
        ({"order": {"stock": {"F": 0}}}, "order A: both stock and processing name factory F"),
        ({"order": {"stock": {"H": 0}}}, "order A, stock: unknown factory 'H'"),
        ({"order": {"processing": {}}}, "order A, processing: no factory can make it"),
        ({"order": {"volume": -1}}, "order A, volume: must be greater than or equal to 0"),
        (
            {"order": {"vehicles": ["van"]}},
            "order A, vehicles: unknown group 'van'; the instance has no fleet",
        ),
        ({"order": {"vehicles": ["vna"]}, "fleet": [VAN]}, "unknown group 'vna'; did you mean 'van'?"),
        (
            {"order": {"weight": 4}, "fleet": [VAN]},
            "order A, weight: 4 t is over the capacity of every vehicle",
        ),
        ({"order": {"volume": 5}, "fleet": [VAN]}, "order A, volume: 5 is over the volume_capacity"),
        (
            {"order": {"vehicles": ["car"]}, "fleet": [VAN, {"id": "car", "factory": "G"}]},
            "order A, vehicles: no group that may deliver it has a vehicle at a factory that can supply it",
        ),
        ({"factory": {"lines": 0}}, "factory F, lines: must be greater than or equal to 1"),
        ({"factory": {"lines": limits.MAX_LINES + 1}}, "factory F, lines: must be less than or equal to 100"),
        ({"factory": {"lines": 3, "opens": [1, 2]}}, "factory F: opens has 2 times, but lines is 3"),
        ({"factory": {"opens": -1}}, "factory F, opens: must be an hour from 0"),
        ({"factory": {"pauses": [[2, 1]]}}, "factory F: a pause ends at hour 1, before it begins at hour 2"),
        ({"factory": {"pauses": [1]}}, "factory F, pause number 1: must be a pair"),
        (
            {"factory": {"pauses": [[1, 2]] * (limits.MAX_PAUSES + 1)}},
            "1,001 pauses is over the limit of 1,000",
        ),
        ({"factory": {"max_vehicles": 1}, "fleet": [VAN]}, "factory F, max_vehicles: cannot go with a fleet"),
        ({"fleet": [VAN, VAN]}, "group van, id: duplicate"),
        ({"fleet": [VAN | {"factory": "H"}]}, "group van, factory: unknown factory 'H'"),
        ({"fleet": [VAN | {"shift_start": 8, "shift_end": 6}]}, "group van: its shift ends at hour 6"),
        (
            {"fleet": [{"id": n} for n in range(limits.MAX_GROUPS // 2 + 1)]},
            "10,002 groups is over the limit",
        ),
        ({"locked": [lock("A"), lock("B", "A")]}, "lock number 2, stops: order A is locked twice"),
        ({"locked": [lock()]}, "lock number 1, stops: a locked trip needs at least one"),
        ({"locked": [lock("Z")]}, "lock number 1, stops: unknown order 'Z'"),
        ({"locked": [lock("A", factory="G")]}, "factory G neither makes nor stocks order A"),
        ({"locked": [lock("A", "B")], "fleet": [VAN]}, "can carry all of its orders, 4 t together"),
        (
            {"locked": [lock("A", group="car")], "fleet": [VAN, {"id": "car", "factory": "G"}]},
            "lock number 1: factory F has no vehicle of car",
        ),
        ({"distances": [[0, 1], [1, 0]]}, "distances: must be 4 × 4"),
        ({"timezone": "../passwd"}, "timezone: must be a time zone"),
    ],
)
def test_a_contradiction_gets_one_message(changes, message):
    with pytest.raises(mfisp.InputError) as caught:
        instance(**changes)
    (only,) = caught.value.problems
    assert message in only


def test_an_order_that_may_be_left_out_need_not_be_possible():
    assert instance(order={"weight": 99, "processing": {}, "skip_cost": 5}).rules == ("skip_cost",)


@pytest.mark.parametrize(
    ("left_out", "message"),
    [
        ("vehicle", "vehicle: is missing"),
        ("costs", "costs: is missing"),
        ("speed", "vehicle, speed: is missing"),
    ],
)
def test_a_file_must_state_the_vehicle_and_the_prices_although_code_need_not(tmp_path, left_out, message):
    path = tmp_path / "a.json"
    mfisp.write(instance(), path)
    assert mfisp.read(path) == instance()
    document = json.loads(path.read_text())
    del (document if left_out in document else document["vehicle"])[left_out]
    path.write_text(json.dumps(document))
    with pytest.raises(mfisp.InputError, match=message):
        mfisp.read(path)


def test_tables_must_state_them_too(tmp_path):
    mfisp.write(instance(), tmp_path)
    rows = (tmp_path / "settings.csv").read_bytes().splitlines()
    (tmp_path / "settings.csv").write_bytes(
        b"\n".join(row for row in rows if not row.startswith(b"fuel_price"))
    )
    with pytest.raises(mfisp.InputError, match="fuel_price: is missing"):
        mfisp.read(tmp_path)
