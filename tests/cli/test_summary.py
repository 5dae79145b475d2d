"""What the terminal says about a plan."""

import json

import pytest
from planned import plan, priced, road

import mfisp
from mfisp import FactoryPlan, Plan, Trip, VehiclePlan


@pytest.fixture
def solved(cli, monkeypatch, tmp_path):
    """What `solve` prints if it finds that plan."""

    def run(instance, decisions, **known):
        result = priced(instance, decisions, seconds=1.0, method="auto", bound_source="test", **known)
        monkeypatch.setattr("mfisp.solving.solver.solve", lambda *_, **__: result)
        mfisp.write(instance, tmp_path / "day.json")
        return cli("solve", tmp_path / "day.json").out

    return run


def test_it_shows_the_start_and_names_the_worst_few(solved):
    orders = {
        name: {"hours": 0, "due": -late, "extra": {"customer": name * 4}}
        for late, name in enumerate("abcdefg")
    }
    instance = road(orders | {"k": {"skip_cost": 3, "latest": 0}}, start="2027-03-01T06:00")
    out = solved(instance, plan("abcdefg", "abcdefg", skipped=["k"]))
    assert "Work starts on Monday 1 March 2027 at 06:00." in out
    assert "7 orders late, the most costly first:\n- g (gggg): 7.00 h late, at Mon 1 Mar 07:00\n" in out
    assert "- c (cccc): 3.00 h late, at Mon 1 Mar 07:00\n  and 2 more" in out
    assert "1 order skipped:\n- k: impossible: no vehicle can reach it before Mon 1 Mar 08:00" in out


def test_it_shows_lines_pauses_waiting_groups_and_shifts(solved):
    orders = {"a": {"hours": 2, "earliest": 6}, "s": {"stock": {"F": 0}}}
    fleet = [{"id": "van", "shift_start": 1, "shift_end": 9}]
    instance = road(orders, {"lines": 2, "pauses": [(1, 1.5)]}, fleet=fleet, start="2027-03-01T06:00")
    out = " ".join(solved(instance, plan("a", "van: as")).split())
    assert "from stock lines paused waiting cost F 2 1 1 20.0 0 1 1 of 2 0.50 h 2.50 h 0.00" in out
    assert "group shift vehicles trips orders van Mon 07:00–15:00 1 1 2" in out


@pytest.mark.parametrize(("bound", "is_weak"), [(10.0, True), (19.5, False)])
def test_a_weak_bound_does_not_read_as_a_bad_plan(solved, bound, is_weak):
    out = solved(road({"a": {"due": 0}}), plan("a", "a"), lower_bound=bound)
    assert ("No tight bound was reached in the time given" in out) == is_weak


def test_optimal_says_that_it_holds_under_the_locks(solved):
    locked = Plan([FactoryPlan("F", "a", [VehiclePlan([Trip("a", locked=True)])])])
    out = solved(road({"a": {"due": 0}}), locked, lower_bound=20.0)
    assert "optimal plan by auto in 1.0 s, among plans that keep the locked trip" in out


@pytest.mark.parametrize("command", ["solve", "check", "report"])
def test_notes_on_the_instance_and_the_plan_appear_once(cli, monkeypatch, tmp_path, command):
    instance = road({"a": {}}, distances=[[0, 2**32], [1, 0]]).as_read([], ["a doubt"])
    monkeypatch.setattr("mfisp.files.formats.read_with", lambda *_, **__: instance)
    day, old, page = tmp_path / "day.json", tmp_path / "plan.json", tmp_path / "page.html"
    mfisp.write_plan(priced(instance, plan("a", "a")), old)
    arguments = {
        "solve": ["--method", "hbica-plus", "--iterations", 10, "--json"],
        "check": [old, "--json"],
        "report": [old, "-o", page],
    }
    outcome = cli(command, day, *arguments[command])
    stored = (
        page.read_text(encoding="utf-8") if command == "report" else str(json.loads(outcome.out)["notes"])
    )
    for note in ("a doubt", "the plan drives 4,294,967,296 km"):
        assert (outcome.err.count(note), stored.count(note)) == (1, 1)
