"""Trucks that differ only in their names."""

import pytest
from support import PATIENCE

import mfisp
from mfisp.data.like_groups import like_groups
from mfisp.engine.problem import to_problem

TRUCKS = [{"id": name, "count": 1} for name in ("A", "B", "C")]


def day(fleet=TRUCKS, count=3, **fields):
    """Each order fills a truck, and none can wait for one to come back."""
    orders = [
        {"id": f"J{k}", "x": 60, "y": k, "weight": 10, "stock": {"F": 0}, "latest": 2} for k in range(count)
    ]
    given = {"factories": [{"id": "F", "x": 0, "y": 0}], "orders": orders, "fleet": fleet}
    return mfisp.Instance(**given | fields)


def sets(instance):
    return ["".join(group.id for group in members) for members in like_groups(instance)]


def drivers(plan):
    return {trip.stops[0]: vehicle.group for vehicle in plan.factories[0].vehicles for trip in vehicle.trips}


def test_they_are_one_group_with_all_their_vehicles():
    assert sets(day()) == ["ABC"]
    assert to_problem(day()).groups["count"].tolist() == [3]


@pytest.mark.parametrize(
    "field",
    [{"capacity": 11}, {"shift_end": 9}, {"km_cost": 1}, {"single_trip": True}, {"speed": 61}],
    ids=str,
)
def test_a_cost_or_a_limit_tells_them_apart(field):
    assert sets(day([TRUCKS[0], TRUCKS[1] | field, TRUCKS[2]])) == ["AC", "B"]


def test_an_order_or_a_lock_that_names_one_tells_it_apart():
    first, *others = day().orders
    assert sets(day(orders=[first.replace(vehicles=["A", "C"]), *others])) == ["AC", "B"]
    assert sets(day(locked=[{"factory": "F", "stops": ["J0"], "group": "C"}])) == ["AB", "C"]
    named = [TRUCKS[0] | {"name": "small"}, TRUCKS[1] | {"name": "small"}, TRUCKS[2]]
    assert sets(day(named, orders=[first.replace(vehicles=["small"]), *others])) == ["AB", "C"]


@pytest.mark.parametrize("method", ["hbica-plus", "exact", "milp"])
def test_every_method_gives_each_truck_its_own_name(method):
    fleet = [{"id": "off", "count": 0}, {"id": "A", "count": 1}, {"id": "B", "count": 2}]
    start = {} if method == "hbica-plus" else {"warm_start": "none"}
    result = mfisp.solve(day(fleet), method, iterations=200, time_limit=PATIENCE, threads=1, **start)
    assert sorted(drivers(result.plan).values()) == ["A", "B", "B"]


def test_a_truck_keeps_its_trip_from_the_initial_plan():
    vehicles = [
        mfisp.VehiclePlan([mfisp.Trip([order])], truck) for order, truck in (("J0", "C"), ("J1", "A"))
    ]
    result = mfisp.solve(
        day(), "hbica-plus", iterations=500, initial=mfisp.Plan([mfisp.FactoryPlan("F", [], vehicles)])
    )
    assert drivers(result.plan) == {"J0": "C", "J1": "A", "J2": "B"}
