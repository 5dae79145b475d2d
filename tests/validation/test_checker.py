import json

import pytest
from support import ROOT

import mfisp
from mfisp import FactoryPlan, Plan, Trip, VehiclePlan

# Legs of 30, 40 and 50 km at 10 km/h. A km takes 1 + 0.1 × (2 + load) litres.
INSTANCE = mfisp.Instance(
    vehicle=mfisp.Vehicle(
        capacity=5, curb_weight=2, speed=10, fixed_cost=100, turnaround=0.5, load_fuel=0.1, drag_fuel=0.01
    ),
    costs=mfisp.Costs(power=10, electricity_price=2, fuel_price=3, late_penalty=7),
    factories=[mfisp.Factory(id="F", x=0, y=0, max_vehicles=1), mfisp.Factory(id="G", x=9, y=9)],
    orders=[
        mfisp.Order(id="a", x=30, y=0, weight=2, due=5, service=1, processing={"F": 1}),
        mfisp.Order(id="b", x=30, y=40, weight=3, due=20, processing={"F": 2, "G": 1}),
        mfisp.Order(id="c", x=0, y=10, weight=4, due=10, late_penalty=1, processing={"F": 4}),
    ],
)


def part(factory, production, *vehicles):
    return FactoryPlan(
        factory, list(production), [VehiclePlan([Trip(list(stops)) for stops in v]) for v in vehicles]
    )


def test_a_plan_priced_by_hand():
    verdict = mfisp.check(INSTANCE, Plan([part("F", "bac", ["ab", "c"], [])]))
    first, second = verdict.factories[0].vehicles[0]
    assert (first.departure, first.back, second.departure) == (3, 16, 16.5)
    assert [delivery.arrival for delivery in first.deliveries + second.deliveries] == [6, 11, 17.5]
    assert vars(verdict.costs) == pytest.approx(
        {
            "energy": 2 * 10 * 7,
            "fuel": 3 * (30 * 1.7 + 40 * 1.5 + 50 * 1.2 + 10 * 1.6 + 10 * 1.2),
            "vehicles": 100,
            "lateness": 7 * 1 + 1 * 7.5,
            "skipped": 0,
            "changeovers": 0,
        }
    )


def test_every_violation_is_listed_by_order_and_trip():
    plan = Plan([part("F", "bx", ["bc", ""], ["b"]), part("G", "ab"), part("H", "")])
    verdict = mfisp.check(INSTANCE, plan)
    assert verdict.total_cost is None
    assert sorted(map(str, verdict.violations)) == [
        "factory F, vehicle 1, trip 1: b, c weigh 7 t, over the capacity of 5 t (equation 10)",
        "factory F, vehicle 1, trip 2: has no stops (equation 8)",
        "factory F: uses 2 vehicles, but max_vehicles is 1",
        "factory H: not in the instance",
        "order a, factory G: this factory cannot make it (equation 1)",
        "order a: not delivered on any trip (equation 7)",
        "order b, factory F, vehicle 1, trip 1: delivered 2 times (equation 7)",
        "order b, factory F, vehicle 2, trip 1: delivered 2 times (equation 7)",
        "order b: produced 2 times, at F, G (equation 1)",
        "order c, factory F, vehicle 1, trip 1: "
        "delivered from a factory that does not produce it (equation 7)",
        "order c: not produced by any factory (equation 1)",
        "order x, factory F: produced, but not in the instance",
    ]


@pytest.mark.parametrize(("weight", "fits"), [(0.2, True), (0.2000001, False)])
def test_loads_are_compared_with_room_for_rounding_only(weight, fits):
    a, b, _ = INSTANCE.orders
    orders = [a.replace(weight=0.1), b.replace(weight=weight)]
    instance = INSTANCE.replace(vehicle=INSTANCE.vehicle.replace(capacity=0.3), orders=orders)
    assert mfisp.check(instance, Plan([part("F", "ab", ["ab"])])).feasible == fits


@pytest.mark.parametrize("plan", sorted(ROOT.glob("instances/*/*.plan.json")), ids=lambda path: path.name)
def test_it_reproduces_an_independent_solvers_cost(cli, plan):
    status, out, _ = cli("check", str(plan).replace(".plan", ""), plan, "--json")
    assert status == 0
    assert json.loads(out)["total_cost"] == pytest.approx(
        json.loads(plan.read_text())["total_cost"], abs=1e-6
    )
