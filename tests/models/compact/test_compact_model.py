import random
from dataclasses import astuple
from itertools import permutations, product

import highspy
import pytest
from every_plan import every_plan
from support import KINDS, awkward

import mfisp
from mfisp import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.data.timetable import Violation
from mfisp.engine.problem import to_problem
from mfisp.engine.schedule import Schedule, to_plan
from mfisp.models.compact.decisions import read_plan, to_decisions
from mfisp.models.compact.fixed import FixedModel
from mfisp.validation.brute_force import brute_force


@pytest.mark.parametrize("kind", KINDS)
def test_trips_made_together_on_the_first_ready_vehicle_lose_nothing(kind):
    instance = (
        awkward(kind, seed=3, factories=1) if kind != "more factories than orders" else awkward(kind, 3)
    )
    problem = to_problem(instance)
    best, least = brute_force(instance)
    number = {order.id: j for j, order in enumerate(instance.orders)}
    choices = []
    for part in best.factories:
        trips = [tuple(map(number.get, trip.stops)) for vehicle in part.vehicles for trip in vehicle.trips]
        choices.append(
            [
                Schedule.of_one_group(len(choices), len(part.vehicles), sequence)
                for sequence in permutations(trips)
            ]
        )
    plans = (to_plan(instance, problem, schedules) for schedules in product(*choices))
    assert min(mfisp.check(instance, plan).total_cost for plan in plans) == pytest.approx(least)


@pytest.mark.parametrize("kind", KINDS)
def test_the_model_judges_any_plan_as_the_checker_does(kind):
    instance = awkward(kind, seed=4, orders=3)
    model, plans = FixedModel(instance), list(every_plan(instance))
    for plan in random.Random(0).sample(plans, min(60, len(plans))):
        costs, priced = mfisp.check(instance, plan).costs, model.price(plan)
        if costs is None:
            assert isinstance(priced, Violation)
        else:
            assert astuple(priced) == pytest.approx(astuple(costs), abs=1e-6)
            assert mfisp.check(instance, read_plan(instance, to_decisions(instance, plan))).total_cost == (
                pytest.approx(costs.total)
            )


def test_the_model_names_the_capacity_row_of_an_overload():
    base = awkward("plain", seed=1, orders=3)
    instance = base.replace(orders=[dict(order) | {"weight": 5} for order in base.orders])
    ids = [order.id for order in instance.orders]
    plan = Plan([FactoryPlan(instance.factories[0].id, ids, [VehiclePlan([Trip(ids)])])])
    violation = FixedModel(instance).price(plan)
    assert violation.equation in ("10", "16, 17")
    assert violation.order in ids


@pytest.mark.parametrize("suffix", [".mps", ".lp", ".LP"])
@pytest.mark.parametrize("kind", ["everything", "all zero", "one order"])
def test_an_exported_model_has_the_true_optimum_whatever_the_ids(cli, tmp_path, kind, suffix):
    base = awkward(kind, seed=5, orders=3)
    ids = ["a b: <= 1", "订单\\*", "e1+[x]"]
    orders = [dict(order) | {"id": name} for order, name in zip(base.orders, ids, strict=False)]
    instance = base.replace(name="End *\\ 模型", orders=orders)
    mfisp.write(instance, tmp_path / "in.json")
    target = tmp_path / f"model{suffix}"
    assert cli("export-model", tmp_path / "in.json", target) == (0, f"Wrote {target}\n", "")
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 1e-8)
    assert highs.readModel(str(target.rename(target.with_suffix(suffix.lower())))) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(brute_force(instance)[1], rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("orders", "name", "cause"), [(3, "model.txt", ".mps or .lp"), (200, "m.lp", "auto")]
)
def test_a_refused_export_touches_nothing(cli, tmp_path, orders, name, cause):
    mfisp.write(mfisp.generate(orders, 2, seed=1), tmp_path / "in.json")
    (tmp_path / name).write_text("kept")
    outcome = cli("export-model", tmp_path / "in.json", tmp_path / name)
    assert outcome.status == 2
    assert cause in outcome.err
    assert (tmp_path / name).read_text() == "kept"
