import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import cloudpickle
import psutil
import pytest
from support import PATIENCE

import mfisp
from mfisp import InputError, Plan
from mfisp.validation.study.experiment import experiment

UNHURRIED = {"workers": 1, "budget": PATIENCE}  # A function that overruns its budget has failed.


def test_a_folder_grows_by_methods_and_seeds_and_repeats_nothing(tmp_path, instance, simple):
    first = experiment(tmp_path, instances=[instance], methods=[simple], runs=1, **UNHURRIED)
    plan = mfisp.read_plan(first.runs[0].path, instance)
    assert first.runs[0].cost == pytest.approx(mfisp.check(instance, plan).total_cost)
    events = []
    methods = {"simple": simple, "../Other": simple}
    experiment(
        tmp_path, instances=[instance], methods=methods, runs=2, on_progress=events.append, **UNHURRIED
    )
    assert (events[0].runs, events[0].stored) == (4, 1)
    assert [(run.method, run.seed) for run in events[1:]] == [("../Other", 1), ("simple", 2), ("../Other", 2)]
    assert len(list(tmp_path.glob("runs/*/*.json"))) == 4


def test_failed_runs_are_reported_and_the_rest_go_on(tmp_path, instance, simple):
    def dies_once(instance, time_limit, seed):
        print("noise on standard output")
        if seed and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(3)
        return simple(instance, time_limit, seed)

    methods = {
        "raises": lambda *_: 1 / 0,
        "no plan": lambda *_: None,
        "empty": lambda *_: Plan([]),
        "dies": lambda *_: os._exit(3),
        "dies once": dies_once,
    }
    study = experiment(tmp_path, instances=[instance], methods=methods, runs=1, **UNHURRIED)
    reasons = {failure.method: failure.reason for failure in study.failures}
    assert "ZeroDivisionError" in reasons["raises"]
    assert "must return a Plan" in reasons["no plan"]
    assert "fails the checker" in reasons["empty"]
    assert "status 3" in reasons["dies"]
    assert [run.method for run in study.runs] == ["dies once"]
    assert study.tables["means"].rows[-1] == ["wins", None, None, None, None, 1]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_killed_study_leaves_no_worker_and_resumes(tmp_path, instance, gated, wait_for, number):
    asked = {"instances": [instance], "methods": [gated], "runs": 2, "workers": 1, "budget": PATIENCE}
    (tmp_path / "asked").write_bytes(cloudpickle.dumps(asked))
    script = (
        "import pickle, signal; from mfisp.validation.study.experiment import experiment;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "experiment('out', **pickle.load(open('asked', 'rb')))"
    )
    parent = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stderr=subprocess.DEVNULL)
    try:
        wait_for(lambda: list(tmp_path.glob("calls/2-*")) and list(tmp_path.glob("out/runs/*/gated.1.json")))
        with pytest.raises(InputError, match="another study is running"):
            experiment(tmp_path / "out", **asked)
        (worker,) = psutil.Process(parent.pid).children()
        parent.send_signal(number)
        parent.wait(PATIENCE)
        wait_for(lambda: _has_ended(worker))
    finally:
        (tmp_path / "gate").touch()
        parent.kill()
    assert [run.seed for run in experiment(tmp_path / "out", **asked).runs] == [1, 2]
    assert len(list(tmp_path.glob("calls/1-*"))) == 1


def _has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def version_1(tmp_path):
    """The kept folder, its one run's file, and what it was asked for."""
    shutil.copytree(Path(__file__).parent / "v1", tmp_path / "v1")
    (path,) = tmp_path.glob("v1/runs/*/*.json")
    asked = {"instances": [mfisp.generate(8, 2, seed=1)], "methods": ["hbica"], "runs": 1, "budget": 0.03}
    return path, {"folder": tmp_path / "v1"} | asked


def test_a_version_1_folder_opens(version_1):
    study = experiment(**version_1[1])
    assert study.estimate.stored == 1
    assert study.runs[0].cost == pytest.approx(2734.11, abs=0.01)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"budget": 0.1}, "budget 0.03, not 0.1"),
        ({"budget": 0.1, "methods": ["ts"]}, "budget 0.03, not 0.1"),
        ({"iterations": 5}, "iteration limit"),
        ({"parameters": {"hbica": {"elite_share": 0.5}}}, "parameters"),
        ({"methods": {"hbica": "ica"}}, "method 'hbica', not 'ica'"),
        ({"instances": [mfisp.generate(8, 2, seed=2).replace(name="8x2-medium-1")]}, "instance hash"),
    ],
)
def test_other_settings_are_refused(version_1, change, cause):
    with pytest.raises(InputError, match=cause):
        experiment(**version_1[1] | change)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"total_cost": 1.0}, "but the plan costs"),
        ({"factories": []}, "fails the checker"),
        ({"run": {"format": "mfisp-run", "version": 2}}, "newer"),
        ({"run": None}, "its run is repeated"),
    ],
)
def test_a_stored_run_is_not_taken_on_trust(version_1, change, cause):
    path, asked = version_1
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=cause):
        experiment(**asked)


def test_another_versions_folder_is_tabulated_and_adding_to_it_gets_a_note(version_1, simple, cli):
    path, asked = version_1
    path.write_text(json.dumps(json.loads(path.read_text()) | {"mfisp_version": "0.0.1"}))
    opened = experiment(**asked)
    assert (opened.tables["counts"].rows, opened.notes) == ([["8x2-medium-1", 1]], ())
    (note,) = experiment(**asked | {"methods": ["hbica", simple]}).notes
    assert f"0.0.1 and {mfisp.__version__}" in note
    options = "--sizes", "8x2", "--methods", "hbica", "--runs", 1, "--budget", 0.03
    assert f"Note: {note}" in cli("experiment", *options, "-o", asked["folder"]).err


def test_a_published_method_refuses_a_rule_before_the_folder_is_made(tmp_path):
    with pytest.raises(InputError, match=r"ts keeps to the paper's model.*: stock\."):
        experiment(
            tmp_path / "out", instances=mfisp.generate(5, 2, rules="stock"), methods=["hbica-plus", "ts"]
        )
    assert not (tmp_path / "out").exists()


def test_an_incomplete_plan_is_a_failed_run(tmp_path, instance):
    def idle(instance, time_limit, seed):
        return mfisp.Plan([], unserved=[mfisp.Unserved(order.id) for order in instance.orders])

    (failure,) = experiment(tmp_path, instances=instance, methods=idle, runs=1, **UNHURRIED).failures
    assert "leaves out 5 required orders" in failure.reason
