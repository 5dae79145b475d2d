"""A huge cost that no plan avoids must not hide the rest within a relative tolerance."""

import json

import pytest

import mfisp
from mfisp.solving import solver

PLACES = [(-76, -67, 2, 4), (-47, 81, 4, 4), (65, -36, 6, 2), (58, 84, 3, 5), (73, 10, 7, 6), (5, 49, 5, 6)]
ORDERS = [
    {"id": f"J{k}", "x": x, "y": y, "weight": weight, "due": due, "processing": {"F": 0.5}}
    for k, (x, y, weight, due) in enumerate(PLACES)
]
DAY = mfisp.Instance(
    factories=[{"id": "F", "x": 0, "y": 0}],
    orders=ORDERS,
    fleet=[{"id": "T", "count": 2, "km_cost": 1, "fixed_cost": 100}],
    costs=mfisp.Costs(power=0, fuel_price=0, late_penalty=60),
)
OPTIMUM = 1140.32  # by brute force
TOO_FAR = {"id": "X", "x": 600, "y": 0, "weight": 1, "processing": {"F": 0.5}, "latest": 3}
# Only a free vehicle of their own can take these, and it makes one trip with one of them.
SPECIAL = {"x": 0, "y": 0, "weight": 20, "stock": {"F": 0}, "vehicles": ["special"]}
SPECIAL_VEHICLE = {"id": "special", "count": 1, "capacity": 20, "fixed_cost": 0, "single_trip": True}


def with_special(*orders, vehicle=()):
    added = [SPECIAL | {"id": f"S{number}"} | order for number, order in enumerate(orders)]
    own = [order | {"vehicles": ["T"]} for order in ORDERS]
    return DAY.replace(orders=[*own, *added], fleet=[*DAY.fleet, SPECIAL_VEHICLE | dict(vehicle)])


@pytest.mark.parametrize("method", ["auto", "exact", "hbica-plus"])
@pytest.mark.parametrize("skip_cost", [1e6, 999_999_999_999])
def test_an_order_that_every_plan_skips_hides_nothing(method, skip_cost):
    day = DAY.replace(orders=[order | {"skip_cost": skip_cost} for order in (*ORDERS, TOO_FAR)])
    result = mfisp.solve(day, method, iterations=5000, threads=1)
    assert (result.plan.skipped, result.notes) == (("X",), ())
    assert result.cost - skip_cost == pytest.approx(OPTIMUM, abs=0.01)
    assert result.history[-1].cost == pytest.approx(result.cost, abs=0.01)
    assert result.status == ("feasible" if method == "hbica-plus" else "optimal")
    assert result.iterations > 0


def huge_days(cost):
    return {
        "skipped": with_special({"skip_cost": cost}, {"skip_cost": cost}),
        "vehicles": with_special({}, vehicle={"fixed_cost": cost}),
        "lateness": with_special({"due": -1, "late_penalty": cost}),
    }


@pytest.mark.parametrize("part", ["skipped", "vehicles", "lateness"])
@pytest.mark.parametrize("cost", [1e9, 1e12])
def test_a_proof_goes_on_to_the_optimum_of_the_rest_and_claims_no_more_than_it_shows(part, cost):
    result = mfisp.solve(huge_days(cost)[part], "exact", iterations=1, threads=1)
    assert result.cost - cost == pytest.approx(OPTIMUM, abs=0.01)
    is_told = any("hide the rest" in note for note in result.notes)
    assert (result.status, is_told) == (("optimal", False) if cost == 1e9 else ("feasible", True))


def test_a_poor_plan_within_a_millionth_is_nowhere_called_optimal(cli, monkeypatch, tmp_path):
    """Each order has a trip of its own, and the bound is the optimum."""
    day = huge_days(1e12)["vehicles"]
    trips = [mfisp.VehiclePlan([mfisp.Trip([order["id"]]) for order in ORDERS], "T")]
    trips.append(mfisp.VehiclePlan([mfisp.Trip(["S0"])], "special"))
    poor = mfisp.Plan([mfisp.FactoryPlan("F", [order["id"] for order in ORDERS], trips)])

    def method(run):
        run.found.offer_plan(poor)
        run.found.offer_bound(1e12 + OPTIMUM, "test")
        assert not run.should_stop()

    monkeypatch.setattr(solver, "load_method", lambda _: method)
    mfisp.write(day, tmp_path / "day.json")
    _, out, err = cli("solve", tmp_path / "day.json", "-o", tmp_path / "plan.json", "--json")
    plan = json.loads(out)
    (note,) = plan["notes"]
    assert (plan["status"], plan["gap"] < 1e-6, note in err) == ("feasible", True, True)
    assert f"may still be {plan['total_cost'] - 1e12 - OPTIMUM:,.2f} cheaper" in note
    assert note in cli("check", tmp_path / "day.json", tmp_path / "plan.json").err
    assert mfisp.compare_exact(day, methods=["exact"]).status == "feasible"


@pytest.mark.parametrize(("skip_cost", "is_noted"), [(1e15, True), (1e6, False)])
def test_a_search_says_when_the_skip_costs_drown_the_rest(skip_cost, is_noted):
    orders = [mfisp.Order(id=name, x=9, y=0, weight=12, stock={"F": 0}, skip_cost=skip_cost) for name in "AB"]
    fleet = [mfisp.VehicleGroup(id="hired", count=1, single_trip=True)]
    instance = mfisp.Instance(factories=[mfisp.Factory(id="F", x=0, y=0)], orders=orders, fleet=fleet)
    result = mfisp.solve(instance, method="hbica-plus", iterations=20, threads=1)
    assert any("hide the rest" in note for note in result.notes) == is_noted
