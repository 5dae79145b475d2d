import subprocess

import pytest
from support import KINDS, awkward, proven

import mfisp
from mfisp.data.generator import COSTS, VEHICLE
from mfisp.engine.repair import repair
from mfisp.engine.run import Run
from mfisp.engine.schedule import to_plan, to_schedules
from mfisp.files.settings import with_settings
from mfisp.models.compact import solve as compact
from mfisp.models.compact.size import require_compact_size
from mfisp.validation.brute_force import brute_force


def optimum(instance):
    run = Run(instance, time_limit=300)
    compact.solve_compact(run)
    assert run.found.proven
    assert run.found.notes == []
    assert mfisp.check(instance, run.found.plan).total_cost == pytest.approx(run.found.cost)
    return run.found.cost


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_that_of_brute_force(kind):
    instance = awkward(kind, seed=1)
    assert optimum(instance) == pytest.approx(brute_force(instance)[1], rel=1e-6)


def test_it_proves_a_reference_optimum_from_nothing():
    instance, cost = proven("5x2-medium-1")
    assert optimum(instance) == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize("name", ["6x3-medium-rich-3", "12x3-medium-rich-2"])
def test_the_warm_start_is_the_first_incumbent(name, monkeypatch):
    instance, _ = proven(name)
    run = Run(instance, time_limit=300)
    start = to_plan(instance, run.problem, to_schedules(instance, repair(instance, mfisp.Plan([]))))
    run.found.offer_plan(start)
    incumbents, read_plan = [], compact.read_plan

    def record(*arguments):
        incumbents.append(read_plan(*arguments))
        run.stop()
        return incumbents[-1]

    def decisions(plan):
        return [(part.production, set(part.vehicles)) for part in plan.factories]

    monkeypatch.setattr(compact, "read_plan", record)
    compact.solve_compact(run)
    assert decisions(incumbents[0]) == decisions(start)


@pytest.mark.parametrize("factor", [1000, 0.001])
def test_the_unit_of_money_changes_no_proof(factor):
    instance = awkward("plain", seed=2, orders=3)
    prices = dict(instance.costs) | dict(instance.vehicle)
    names = ("electricity_price", "fuel_price", "late_penalty", "fixed_cost")
    scaled = with_settings(instance, {name: prices[name] * factor for name in names})
    assert optimum(scaled) == pytest.approx(brute_force(instance)[1] * factor, rel=1e-6)


@pytest.mark.parametrize(("excess", "trips"), [(0, 1), (1e-9, 1), (1e-7, 2), (1e-5, 2)])
def test_loads_follow_the_checkers_tolerance(excess, trips):
    orders = [
        {"id": f"J{j}", "x": 100, "y": j, "weight": weight, "processing": {"F": 1}}
        for j, weight in enumerate([4, 4, 4 + excess])
    ]
    plant = {"id": "F", "x": 0, "y": 0}
    instance = mfisp.Instance(vehicle=VEHICLE, costs=COSTS, factories=[plant], orders=orders)
    plan, cost = brute_force(instance)
    assert sum(len(vehicle.trips) for vehicle in plan.factories[0].vehicles) == trips
    assert optimum(instance) == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize("penalty", [1e5, 1e9, 1e14])
def test_an_extreme_penalty_gives_no_wrong_bound(penalty):
    instance = with_settings(awkward("plain", seed=3, orders=3), {"late_penalty": penalty})
    run = Run(instance, time_limit=300)
    compact.solve_compact(run)
    assert run.found.lower_bound <= brute_force(instance)[1] * (1 + 1e-6)
    assert run.found.proven or "no proof" in run.found.notes[0]


def test_a_stop_while_building_starts_no_solver(monkeypatch):
    run = Run(mfisp.generate(50, 5, seed=1))
    polls = iter(range(10**9))
    monkeypatch.setattr(run, "should_stop", lambda: next(polls) > 500)
    monkeypatch.setattr(compact, "run_highs", lambda *_: pytest.fail("HiGHS was started"))
    compact.solve_compact(run)
    assert next(polls) < 510
    assert run.found.plan is not None


def test_a_stop_leaves_no_solver_running(monkeypatch):
    run, processes, popen = Run(proven("12x3-medium-1")[0]), [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: processes.append(popen(*a, **k)) or processes[-1]
    )
    monkeypatch.setattr(run, "should_stop", lambda: (run.found.lower_bound or 0) > 0)
    compact.solve_compact(run)
    assert not run.found.proven
    assert [process.poll() is not None for process in processes] == [True]


def test_a_large_instance_is_pointed_to_auto():
    require_compact_size(mfisp.generate(90, 6, seed=1))
    with pytest.raises(mfisp.InputError, match="auto"):
        require_compact_size(mfisp.generate(180, 10, seed=1))
