"""What a solve keeps of the plan that it starts from."""

from dataclasses import replace

import pytest
from rule_mixes import mixed
from support import PROVEN, proven

import mfisp
from mfisp import FactoryPlan, Plan, Trip, VehiclePlan


def search(instance, initial=None, iterations=20_000, **options):
    return mfisp.solve(instance, "hbica-plus", iterations=iterations, threads=1, initial=initial, **options)


def relabelled(plan):
    def named(part):
        return [replace(own, label=f"{part.id} truck {9 - k}") for k, own in enumerate(part.vehicles)]

    return replace(plan, factories=[replace(part, vehicles=named(part)) for part in plan.factories])


def drivers(plan):
    return {trip.stops: own.label for part in plan.factories for own in part.vehicles for trip in own.trips}


def two_customers(**fields):
    orders = [
        mfisp.Order(id=name, x=50, y=y, weight=1, processing={"F": 1}) for name, y in (("a", 1), ("b", -1))
    ]
    return mfisp.Instance(factories=[mfisp.Factory(id="F", x=0, y=0)], orders=orders, **fields)


def one_vehicle(*trips, group=None):
    return Plan([FactoryPlan("F", ["a", "b"], [VehiclePlan(trips, group, label="YK27 KLM")])])


@pytest.mark.parametrize("stops", [("a", "b"), ("b", "a")])
def test_of_two_plans_that_cost_the_same_the_old_one_stays(stops):
    result = search(two_customers(), one_vehicle(Trip(stops)))
    assert drivers(result.plan) == {stops: "YK27 KLM"}
    assert result.initial_cost == result.cost


def test_a_locked_trip_stays_and_the_proof_says_so():
    instance, initial = two_customers(), one_vehicle(Trip(["a"], "20", locked=True), Trip(["b"]))
    result = mfisp.solve(instance, initial=initial, threads=1)
    kept = next(trip for trip in result.plan.factories[0].vehicles[0].trips if trip.locked)
    assert (kept.stops, kept.label, result.status, result.instance) == (("a",), "20", "optimal", instance)
    assert any("keep the locked trips" in note for note in result.notes)
    assert search(instance, one_vehicle(Trip(["a"]), Trip(["b"]))).cost < result.cost


def test_a_locked_trip_outlives_its_truck():
    instance = two_customers(fleet=[{"id": "spare"}])
    result = search(instance, one_vehicle(Trip(["a"], locked=True), Trip(["b"]), group="broken down"))
    assert set(drivers(result.plan)) == {("a",), ("b",)}
    assert result.initial_cost is None


def test_trips_that_an_added_order_does_not_touch_stay_with_their_drivers():
    instance, _ = proven("25x4-medium-1")
    initial = relabelled(mfisp.read_plan(PROVEN / "25x4-medium-1.plan.json"))
    rush = instance.orders[0].replace(
        id="rush", weight=0.1, processing=dict.fromkeys(["F1", "F2"], 0), due=None
    )
    before, after = (
        drivers(initial),
        drivers(search(instance.replace(orders=[*instance.orders, rush]), initial).plan),
    )
    unchanged = before.keys() & after.keys()
    assert len(unchanged) >= len(before) - 2
    assert all(before[stops] == after[stops] for stops in unchanged)


@pytest.mark.parametrize("seed", range(25))
def test_keeping_labels_never_makes_a_plan_worse_or_gives_two_vehicles_one(seed):
    instance = mixed(seed, 14, 2)
    rough = search(instance, iterations=0)
    result = search(instance, relabelled(rough.plan), iterations=3000)
    assert (len(result.unserved), result.cost) <= (len(rough.unserved), rough.cost + 1e-6)
    assert result.history[-1].cost in (None, pytest.approx(result.cost))
    labels = [own.label for part in result.plan.factories for own in part.vehicles if own.label]
    assert len(labels) == len(set(labels))
