"""A wrong proof is the worst fault there can be, so these start from poor plans and stop at odd moments."""

import itertools
import json
from functools import cache

import pytest
from planned import plan, road
from proof_cases import RecordingRun, branching_at_once, outcome
from support import KINDS, PATIENCE, ROOT, awkward, proven

import mfisp
from mfisp.engine.repair import repair
from mfisp.engine.run import Run
from mfisp.models import proving
from mfisp.models.bounds import instant, time_indexed
from mfisp.models.bounds.instant import instant_bound
from mfisp.models.compact.solve import solve_compact
from mfisp.models.decomposition import labelling, tree, trips
from mfisp.models.decomposition import solve as decomposition
from mfisp.models.proving import prove
from mfisp.validation.brute_force import brute_force


def poorly_started(instance, run_type=Run):
    """A run with a poor plan, so that a bound above the optimum is not cut down to its cost."""
    run = run_type(instance, time_limit=PATIENCE)
    run.found.offer_plan(repair(instance, mfisp.Plan([])))
    run.found.offer_bound(0.0, "start")
    return run


def assert_bounds_valid(run, optimum):
    assert not [note for note in run.found.notes if "fault" in note]
    assert max(run.found.bounds.values()) <= optimum * (1 + 1e-7) + 1e-9


def assert_proves(run, optimum):
    assert_bounds_valid(run, optimum)
    assert run.found.cost == pytest.approx(optimum, rel=1e-6, abs=1e-9)
    assert run.found.proven


@cache
def tiny(kind, seed):
    instance = awkward(kind, seed)
    return instance, brute_force(instance)[1]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_the_decomposition_equals_brute_force(kind, seed):
    instance, optimum = tiny(kind, seed)
    run = poorly_started(instance)
    instant_bound(run)
    prove(run)
    assert_proves(run, optimum)


@pytest.mark.parametrize(
    "seed", [*range(60), 4520]
)  # In the last, the first duals are 50,000 times the optimum.
def test_nothing_false_is_claimed_at_any_magnitude_or_under_any_rule(seed):
    assert outcome(seed) != "gave up, and said why"


def test_a_proof_that_rounding_keeps_open_says_so():
    """The order is one hour late after a trillion hours, which is within the margin on its due time."""
    base = mfisp.generate(1, 1)
    order = base.orders[0].replace(due=1e12, processing={"F1": 1.0})
    run = poorly_started(base.replace(orders=[order], travel_times=[[0, 1e12], [1, 0]]))
    prove(run)
    assert run.found.lower_bound <= run.found.cost - 100
    assert "too wide a range" in run.found.notes[0]


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("false-optimal", 2258.84), ("bound-above-optimum", 2672.61), ("stalled-proof", 13309.21)],
)
def test_a_start_with_a_leg_of_a_trillion_km_still_ends_in_the_right_proof(name, optimum):
    instance = mfisp.read(ROOT / "tests" / "fixtures" / "proofs" / f"{name}.json")
    result = mfisp.solve(instance, "exact", iterations=1, threads=1)
    assert (result.status, round(result.cost, 2)) == ("optimal", optimum)
    run = RecordingRun(instance)
    run.found.offer_plan(repair(instance, mfisp.Plan([])))
    prove(run)
    assert (run.found.proven, round(run.highest, 2), run.found.notes) == (True, optimum, [])


@pytest.mark.parametrize(
    "path", sorted((ROOT / "instances" / "rules").glob("*.plan.json")), ids=lambda p: p.name
)
def test_exact_proves_the_optimum_under_each_rule(path):
    result = mfisp.solve(mfisp.read(path.with_name(path.name.replace(".plan", ""))), "exact", threads=1)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(json.loads(path.read_text())["total_cost"])


def test_it_proves_a_day_of_twenty_orders_with_windows_a_fleet_and_shifts():
    instance = mfisp.read(ROOT / "instances" / "rules" / "20x4-windows-fleet-shifts-1.json")
    result = mfisp.solve(instance, "exact", threads=1)
    assert (result.status, result.bound_source) == ("optimal", "decomposition")
    assert result.cost == pytest.approx(
        mfisp.solve(instance, "hbica-plus", iterations=100_000).cost, rel=0.01
    )


def later(instance, hours):
    orders = [order.replace(due=order.due + hours) for order in instance.orders]
    return instance.replace(orders=orders, factories=[own.replace(opens=hours) for own in instance.factories])


def with_one_far_window(instance):
    return instance.replace(orders=[instance.orders[0].replace(earliest=100, due=101), *instance.orders[1:]])


@pytest.mark.parametrize(
    "change", [lambda day: later(day, 8), lambda day: later(day, 500), with_one_far_window]
)
def test_periods_and_steps_lie_where_the_work_is(monkeypatch, change):
    monkeypatch.setattr(labelling, "MAX_LABELS", 15_000)
    result = mfisp.solve(change(proven("20x4-medium-1")[0]), "exact", iterations=100_000, threads=1)
    assert (result.status, result.notes) == ("optimal", ())
    assert result.bounds[time_indexed.SOURCE] > 0.95 * result.cost


def test_it_proves_a_plants_day_whose_factories_have_two_lines():
    instance = mfisp.generate(12, 3, seed=1, plant=True)
    assert {factory.line_count for factory in instance.factories} == {2}
    result = mfisp.solve(instance, "exact", iterations=20_000, threads=1)
    assert (result.status, result.bound_source) == ("optimal", "decomposition")


def test_lines_that_cannot_make_what_pooled_ones_can_are_proven_with_splits():
    """Pooled, two lines would make three orders of 2 h by hour 3. Apart, one of them is an hour late."""
    instance = road({name: {"hours": 2, "due": 4} for name in "abc"}, {"lines": 2})
    run = poorly_started(instance)
    run.found.offer_plan(plan("abc", "abc"))
    prove(run)
    assert_proves(run, 10)


def test_a_trip_with_too_many_splits_gives_a_weaker_bound_and_says_so():
    orders = {name: {"hours": 2, "due": 3} for name in "abcdefg"}
    run = poorly_started(road(orders, {"lines": 6}, fleet=[{"id": "T", "count": 1, "single_trip": True}]))
    run.found.offer_plan(plan("abcdefg", "T: abcdefg"))
    prove(run)
    assert 0 < run.found.lower_bound < run.found.cost == 140
    assert "limit" in run.found.notes[0]


def test_it_proves_more_orders_than_one_word_holds():
    instance = mfisp.generate(66, 33, seed=1)
    result = mfisp.solve(instance, "exact", iterations=20_000, threads=1)
    assert (result.status, result.notes) == ("optimal", ())


@pytest.mark.parametrize("kind", KINDS)
def test_the_decomposition_equals_the_compact_milp(kind):
    instance = awkward(kind, 7, orders=5)
    decomposed, compact = poorly_started(instance), poorly_started(instance)
    prove(decomposed)
    compact.found.offer_plan(decomposed.found.plan)
    solve_compact(compact)
    assert compact.found.proven
    assert_proves(decomposed, compact.found.cost)


@pytest.mark.parametrize("kind", KINDS)
def test_no_search_beats_a_proof_on_larger_instances(kind):
    instance = awkward(kind, 3, orders=9, factories=3)
    run = poorly_started(instance)
    instant_bound(run)
    prove(run)
    assert run.found.proven
    assert_bounds_valid(run, mfisp.solve(instance, "hbica-plus", iterations=30_000, threads=1).cost)


@pytest.mark.parametrize("name", ["8x2-medium-1", "12x3-medium-rich-2", "20x4-medium-2"])
def test_it_finds_and_proves_a_known_optimum_from_a_poor_start(name):
    instance, optimum = proven(name)
    run = poorly_started(instance)
    prove(run)
    assert_proves(run, optimum)


@pytest.mark.parametrize("name", ["12x3-medium-1", "12x3-medium-rich-2"])
def test_the_shortcuts_for_large_instances_prove_the_same_optimum(monkeypatch, name):
    monkeypatch.setattr(instant, "_MOST_PATH_WORK", 0)
    monkeypatch.setattr(time_indexed, "_FEWEST_CANDIDATES", 1)
    monkeypatch.setattr(proving, "_ORDERS_PER_STAGE", 1)
    monkeypatch.setattr(decomposition, "_MOST_ORDERS_IN_ONE_STAGE", 0)
    instance, optimum = proven(name)
    run = poorly_started(instance)
    instant_bound(run)
    prove(run)
    assert_proves(run, optimum)
    assert run.found.bounds[time_indexed.SOURCE] > 0.85 * optimum


def recorded_branches(monkeypatch):
    branches, usual = [], tree.branch

    def branch(node, *more):
        children = usual(node, *more)
        branches.extend([(node, children)] if children else [])
        return children

    monkeypatch.setattr(tree, "branch", branch)
    return branches


@pytest.mark.parametrize("in_stages", [False, True])
@pytest.mark.parametrize("name", ["20x4-medium-1", "20x4-loose-1"])
def test_branching_proves_the_same_optimum_and_loses_no_plan(monkeypatch, name, in_stages):
    monkeypatch.setattr(decomposition, "_MOST_ORDERS_IN_ONE_STAGE", 0 if in_stages else 99)
    (instance, optimum), branches = proven(name), recorded_branches(monkeypatch)
    run = poorly_started(instance, lambda instance, time_limit: RecordingRun(instance))
    with branching_at_once():
        prove(run)
    assert_proves(run, optimum)
    assert run.highest <= optimum * (1 + 1e-7)
    assert branches
    for parent, children in branches:
        one, other = (child.columns.barred for child in children)
        assert ((one & other) == parent.columns.barred).all()
        assert (one != other).any(axis=0).sum() == 1


@pytest.mark.parametrize("polls", [0, 1, 10, 30, 60, 100])
def test_a_tree_that_is_cut_short_has_a_valid_bound(monkeypatch, polls):
    (instance, optimum), branches = proven("20x4-medium-1"), recorded_branches(monkeypatch)
    counter = itertools.count()

    class Impatient(RecordingRun):
        def should_stop(self):
            return (bool(branches) and next(counter) >= polls) or super().should_stop()

    run = poorly_started(instance, lambda instance, time_limit: Impatient(instance))
    with branching_at_once():
        prove(run)
    assert branches
    assert 0.9 * optimum < run.highest <= optimum * (1 + 1e-7)


@pytest.mark.parametrize("polls", [1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 400])
def test_a_run_that_is_stopped_anywhere_has_a_valid_bound(polls):
    instance, optimum = proven("12x3-medium-rich-2")
    counter = itertools.count()

    class Impatient(Run):
        def should_stop(self):
            return next(counter) >= polls or super().should_stop()

    run = poorly_started(instance, Impatient)
    prove(run)
    assert_bounds_valid(run, optimum)


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [(labelling, "MAX_LABELS", 12), (trips, "MAX_TRIPS", 5), (tree, "MAX_COLUMNS", 2)],
)
def test_a_limit_gives_a_weaker_bound_and_says_so(monkeypatch, module, limit, value):
    instance, optimum = proven("20x4-medium-1")
    monkeypatch.setattr(module, limit, value)
    result = mfisp.solve(instance, "exact", iterations=100_000, threads=1)
    assert result.status == "feasible"
    assert 0.9 * optimum < result.lower_bound <= optimum
    assert any("limit" in note for note in result.notes)


@pytest.mark.parametrize(("factor", "shift"), [(1000, 0), (0.001, 0), (1, 1e6)])
@pytest.mark.parametrize(("method", "name"), [("exact", "12x3-medium-1"), ("milp", "5x2-medium-1")])
def test_scaled_prices_and_shifted_coordinates_change_no_plan_and_no_proof(method, name, factor, shift):
    instance, optimum = proven(name)
    prices = {key: factor * value for key, value in instance.costs if key != "power"}
    changed = instance.replace(
        costs=instance.costs.replace(**prices),
        vehicle=instance.vehicle.replace(fixed_cost=factor * instance.vehicle.fixed_cost),
        **{
            kind: [site.replace(x=site.x + shift, y=site.y - shift) for site in getattr(instance, kind)]
            for kind in ("factories", "orders")
        },
    )
    result = mfisp.solve(changed, method, iterations=1000, threads=1)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(factor * optimum)
    assert mfisp.check(instance, result.plan).total_cost == pytest.approx(optimum)
