import csv
import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from mfisp.validation.study import significance, tuning
from mfisp.validation.study.comparison import comparison_tables
from mfisp.validation.study.convergence import mean_curve
from mfisp.validation.study.runner import RunBatch
from mfisp.validation.study.store import FinishedRun, file_name
from mfisp.validation.study.tables import ResultTable


def tables_of(costs, instances, methods):
    runs = [
        FinishedRun(instance, method, seed, float(cost), 1.0, (), Path())
        for (instance, method), found in costs.items()
        for seed, cost in enumerate(found, 1)
    ]
    best = {name: min((run.cost for run in runs if run.instance == name), default=0) for name in instances}
    return comparison_tables(RunBatch(None, runs, (), best), instances, methods)


def test_tables_match_sums_by_hand_and_leave_a_failed_instance_out_of_the_averages():
    costs = {("a", "ts"): [110, 130], ("a", "hbica"): [100, 100], ("b", "ts"): [200], ("b", "hbica"): [200]}
    tables = tables_of(costs | {("c", "hbica"): [900]}, "abc", ["ts", "hbica"])
    assert tables["means"].rows == [
        ["a", 120, 100],
        ["b", 200, 200],
        ["c", None, 900],
        ["average", 160, 150],
        ["wins", 1, 2],
    ]
    assert tables["best"].rows[0] == ["a", 110, 100]
    assert tables["spread"].rows[:2] == [["a", pytest.approx(math.sqrt(200)), 0], ["b", None, None]]
    assert tables["gaps"].rows[0] == ["a", pytest.approx(20), 0]
    assert tables["ratios"].rows[-1] == ["average", pytest.approx(1.1), 1]
    assert tables["wilcoxon"].rows == [["ts", "hbica", 0, 1, 1, 1, 1]]


def test_tests_match_their_formulas():
    methods = ["hbica", "ts", "hga"]
    costs = {(name, m): [10 + i + k] for i, name in enumerate("abcdef") for k, m in enumerate(methods)}
    tables = tables_of(costs, "abcdef", methods)
    # Full agreement gives n(k - 1), and a chi-square with two degrees of freedom has the tail exp(-x / 2).
    assert [row[1] for row in tables["friedman"].rows] == pytest.approx([6, 12, math.exp(-6), 1, 2, 3])
    assert tables["wilcoxon"].rows[0][2:] == pytest.approx([0, 0, 6, 2 / 2**6, 4 / 2**6])
    assert significance.holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


@pytest.mark.filterwarnings("error")
def test_identical_columns_zero_costs_and_no_runs_show_no_difference():
    same = np.array([[0.3, 0.1 + 0.2, 0.3], [0, 0, 0]])
    assert significance.friedman(same) == (0, 1)
    assert significance.wins(same) == [2, 2, 2]
    assert significance.wilcoxon(significance.relative_differences(same[:, 0], same[:, 1])) == 1
    assert tables_of({("a", "ts"): [0]}, "a", ["ts"])["ratios"].rows[0] == ["a", None]
    assert tables_of({}, "a", ["ts"])["means"].rows == [["a", None], ["average", None], ["wins", None]]


def test_names_stay_text(tmp_path):
    ResultTable("Title", ["=1+1", "a|<b>"], [["[x]\\input{y}_%\n", 1.5]]).save(tmp_path, "t")
    assert r"| =1+1 | a\|\<b\> |" in (tmp_path / "t.md").read_text()
    assert r"{[}x{]}\textbackslash{}input\{y\}\_\%" in (tmp_path / "t.tex").read_text()
    assert next(csv.reader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines()))[0] == "'=1+1"
    assert len({file_name(name).lower() for name in ("a", "A", "a/", "a?")}) == 4


def test_the_mean_curve_starts_when_every_run_has_a_plan():
    early = FinishedRun("a", "m", 1, 6, 4, ((1, 10), (3, 6)), Path())
    late = FinishedRun("a", "m", 2, 20, 4, ((2, 20),), Path())
    assert mean_curve([early, late], [1, 2, 3]) == [(2, 15), (3, 13)]


def test_the_design_is_orthogonal_and_recovers_additive_effects():
    for first, second in combinations(range(4), 2):
        assert len({(row[first], row[second]) for row in tuning.ARRAY}) == 16
    trials = tuning.design({})
    responses = [100 * t.parameters["greedy_share"] + t.parameters["resource_length"] for t in trials]
    effects = tuning.main_effects(trials, responses)
    assert effects["greedy_share"] == pytest.approx({0.2: 25, 0.4: 45, 0.6: 65, 0.8: 85})
    assert list(effects["elite_share"].values()) == pytest.approx([55] * 4)
    assert tuning.main_effects(trials, [None, *responses[1:]])["greedy_share"][0.2] is None
