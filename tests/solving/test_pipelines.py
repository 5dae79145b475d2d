import csv
import json

import pytest
from support import PROVEN, proven

import mfisp
from mfisp.heuristics.plus import search
from mfisp.heuristics.plus.search import search_from
from mfisp.models import proving
from mfisp.models.compact import solve as compact


@pytest.mark.parametrize("method", ["auto", "exact", "milp"])
def test_it_proves_a_small_optimum_and_stops(method):
    instance, optimum = proven("6x3-medium-rich-3")
    result = mfisp.solve(instance, method, time_limit=3600)
    assert (result.status, result.notes) == ("optimal", ())
    assert result.cost == pytest.approx(optimum)


@pytest.mark.parametrize(("orders", "source"), [(70, "time-indexed bound"), (700, "instant bound")])
def test_auto_bounds_any_size_and_says_how(orders, source):
    result = mfisp.solve(mfisp.generate(orders, 8), iterations=20_000, time_limit=20)
    assert result.bound_source == source
    assert 0.3 * result.cost < result.lower_bound < result.cost


@pytest.mark.parametrize("is_given", [False, True])
def test_the_main_search_after_a_bound_starts_where_the_search_alone_would(monkeypatch, is_given):
    instance, starts = mfisp.generate(70, 4), []
    given = mfisp.solve(instance, "hbica", iterations=1).plan if is_given else None

    def search_briefly(run, initial):
        if run.instance is instance:
            starts.append(initial and mfisp.check(instance, initial).total_cost)
        run.iterations = 5000
        search_from(run, initial)

    monkeypatch.setattr(search, "search_from", search_briefly)
    monkeypatch.setattr(proving, "bound", lambda *_: None)
    mfisp.solve(instance, time_limit=3600, initial=given, threads=1)
    assert starts == [given and mfisp.check(instance, given).total_cost] * 2


def test_no_time_at_all_still_gives_a_plan_and_a_gap():
    instance, optimum = proven("20x4-medium-1")
    result = mfisp.solve(instance, time_limit=0)
    assert mfisp.check(instance, result.plan).feasible
    assert result.lower_bound <= optimum <= result.cost


@pytest.mark.parametrize(
    ("failure", "reason"), [(MemoryError(), "out of memory"), (RuntimeError("broke"), "broke")]
)
@pytest.mark.parametrize("method", ["auto", "exact", "milp"])
def test_a_failing_exact_method_returns_the_searchs_plan_and_the_reason(monkeypatch, method, failure, reason):
    def fail(*_):
        raise failure

    monkeypatch.setattr(proving, "prove", fail)
    monkeypatch.setattr(compact, "solve_compact", fail)
    instance, optimum = proven("8x2-medium-1")
    result = mfisp.solve(instance, method, iterations=50_000)
    assert result.cost == pytest.approx(optimum)
    assert result.status == "feasible"
    assert reason in result.notes[0]


def test_milp_refuses_a_large_instance_and_points_to_auto():
    with pytest.raises(mfisp.InputError, match="auto"):
        mfisp.solve(mfisp.generate(180, 10), "milp")


def test_compare_exact_gives_each_methods_gap_as_json_and_csv(cli, tmp_path):
    names = ["5x2-medium-1", "6x2-medium-rich-2"]
    status, out, _ = cli(
        "compare-exact", *(PROVEN / f"{name}.json" for name in names), "--json", "-o", tmp_path / "a.csv"
    )
    compared = json.loads(out)
    assert status == 0
    for name, row in zip(names, compared, strict=True):
        assert (row["instance"], row["status"]) == (name, "optimal")
        assert [row["best_cost"], row["lower_bound"]] == pytest.approx([proven(name)[1]] * 2)
        assert list(row["methods"]) == ["hbica", "hbica-plus", "exact", "milp"]
    hbica = compared[0]["methods"]["hbica"]
    assert hbica["gap"] == pytest.approx(1 - 1657.927246 / hbica["cost"], abs=1e-6)
    assert hbica["gap"] > 0.04
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 8
    assert float(rows[0]["cost"]) == hbica["cost"]
