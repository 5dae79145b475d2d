import random
import re
import shutil
import subprocess
import sys
from dataclasses import astuple
from itertools import permutations, product
from pathlib import Path

import highspy
import pytest
from every_plan import every_plan
from rule_mixes import RULES, mixed
from support import KINDS, ROOT, awkward

import mfisp
from mfisp import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.data.timetable import Violation
from mfisp.engine.problem import to_problem
from mfisp.engine.schedule import dispatched, to_plan
from mfisp.files.settings import with_settings
from mfisp.models.compact.decisions import read_plan, to_decisions
from mfisp.models.compact.export import write_model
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
    for factory, part in enumerate(best.factories):
        trips = [tuple(map(number.get, trip.stops)) for vehicle in part.vehicles for trip in vehicle.trips]
        choices.append(
            [
                dispatched(
                    problem, factory, {factory: len(part.vehicles)}, [(factory, trip) for trip in sequence]
                )
                for sequence in permutations(trips)
            ]
        )
    plans = (to_plan(instance, problem, schedules) for schedules in product(*choices))
    assert min(mfisp.check(instance, plan).total_cost for plan in plans) == pytest.approx(least)


def assert_judged_as_by_the_checker(instance):
    """On feasible plans and infeasible ones alike."""
    model, problem, plans = FixedModel(instance), to_problem(instance), list(every_plan(instance))
    verdicts = [(plan, mfisp.check(instance, plan).costs) for plan in plans]
    random.Random(0).shuffle(verdicts)
    for plan in [plan for plan, costs in verdicts if costs is None][:30]:
        assert isinstance(model.price(plan), Violation)
    for plan, costs in [verdict for verdict in verdicts if verdict[1] is not None][:40]:
        assert astuple(model.price(plan)) == pytest.approx(astuple(costs), abs=1e-6)
        again = read_plan(instance, problem, to_decisions(instance, problem, plan))
        assert mfisp.check(instance, again).total_cost <= costs.total + 1e-9


@pytest.mark.parametrize("kind", KINDS)
def test_the_model_judges_any_plan_as_the_checker_does(kind):
    assert_judged_as_by_the_checker(awkward(kind, seed=4, orders=3))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rules", [*([rule] for rule in RULES), RULES, None], ids=str)
def test_the_model_judges_any_plan_as_the_checker_does_under_rules(rules, seed):
    assert_judged_as_by_the_checker(mixed(seed, orders=3, rules=rules))


@pytest.mark.parametrize(
    ("opens", "hours", "done"), [(0, 1, 1), (0, 1.001, 3.001), (2, 0, 2), (2, 0.5, 3.5), (3, 0, 3), (4, 1, 5)]
)
def test_the_model_times_work_around_a_pause(opens, hours, done):
    plant = mfisp.Factory(id="F", x=0, y=0, opens=opens, pauses=[(1, 3)])
    order = mfisp.Order(id="J", x=0, y=0, weight=1, processing={"F": hours}, due=0, late_penalty=1)
    model = FixedModel(mfisp.Instance(factories=[plant], orders=[order]))
    plan = Plan([FactoryPlan("F", ["J"], [VehiclePlan([Trip(["J"])])])])
    assert model.price(plan).lateness == pytest.approx(done)


def silent_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 1e-8)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return highs


def coefficients(path):
    """Every number of a model, by the names of its row and its column."""
    model = silent_highs(path).getLp()
    rows, matrix, numbers = model.row_names_, model.a_matrix_, {}
    for row, lower, upper in zip(rows, model.row_lower_, model.row_upper_, strict=True):
        numbers |= {(row, "lower"): lower, (row, "upper"): upper}
    for column, name in enumerate(model.col_names_):
        numbers |= {("cost", name): model.col_cost_[column], ("upper", name): model.col_upper_[column]}
        numbers["integer", name] = int(model.integrality_[column])
        for entry in range(matrix.start_[column], matrix.start_[column + 1]):
            numbers[rows[matrix.index_[entry]], name] = matrix.value_[entry]
    return numbers


def test_an_instance_without_rules_builds_the_model_of_equations_1_to_22(tmp_path):
    stored = Path(__file__).with_name("without_rules.lp")  # written by a release that had no rules
    write_model(mfisp.read(stored.with_suffix(".json")), tmp_path / "model.lp")
    assert coefficients(tmp_path / "model.lp") == pytest.approx(coefficients(stored), rel=1e-9)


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
    highs = silent_highs(target.rename(target.with_suffix(suffix.lower())))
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


@pytest.mark.parametrize("seed", range(12))
def test_an_exported_model_holds_the_rules(tmp_path, seed):
    instance = mixed(seed, orders=3)
    write_model(instance, tmp_path / "model.mps")
    highs, (plan, cost) = silent_highs(tmp_path / "model.mps"), brute_force(instance)
    highs.run()
    if plan.unserved:
        assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    else:
        assert highs.getObjectiveValue() == pytest.approx(cost, rel=1e-6)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs GLPK")
@pytest.mark.parametrize(("suffix", "flag"), [(".mps", "--freemps"), (".lp", "--lp")])
@pytest.mark.parametrize("name", ["5x2-all-20", "5x2-all-30"])
def test_glpk_solves_an_exported_model(tmp_path, name, suffix, flag):
    instance, model = mfisp.read(ROOT / "instances" / "rules" / f"{name}.json"), tmp_path / f"model{suffix}"
    write_model(instance, model)
    subprocess.run(["glpsol", flag, model, "-o", tmp_path / "out"], check=True, capture_output=True)
    cost = re.search(r"total_cost = (\S+)", (tmp_path / "out").read_text())[1]
    assert float(cost) == pytest.approx(brute_force(instance)[1], rel=1e-6)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_an_export_prints_no_warning_even_where_nothing_costs_money(tmp_path, name):
    free = dict.fromkeys(["power", "fuel_price", "late_penalty", "fixed_cost"], 0)
    mfisp.write(with_settings(mfisp.generate(2, 1), free), tmp_path / "in.json")
    command = [sys.executable, "-m", "mfisp", "export-model", tmp_path / "in.json", tmp_path / name]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (f"Wrote {tmp_path / name}\n", "")
