"""Search, MILP, bounds and brute force on the same tiny instances, which mix the rules at random."""

import pytest
from rule_mixes import mixed
from support import PATIENCE

import mfisp
from mfisp.engine.run import Run
from mfisp.models.compact.solve import BEST_INCOMPLETE_PLAN, NO_COMPLETE_PLAN, UNDER_LOCKS, solve_compact
from mfisp.validation.brute_force import brute_force

SEEDS = range(24)


def case(seed):
    """An instance, with the unserved orders and the cost of its best plan."""
    instance = mixed(seed, orders=3 + seed % 2)
    plan, cost = brute_force(instance)
    return instance, len(plan.unserved), cost


def test_the_cases_include_some_with_no_complete_plan():
    assert 3 <= sum(case(seed)[1] > 0 for seed in SEEDS) <= len(SEEDS) / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_finds_the_best_plan(seed):
    instance, unserved, cost = case(seed)
    result = mfisp.solve(instance, "hbica-plus", iterations=20_000, threads=1)
    assert (len(result.unserved), result.cost) == pytest.approx((unserved, cost))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_milp_proves_the_best_plan_from_nothing(seed):
    instance, unserved, cost = case(seed)
    run = Run(instance, time_limit=PATIENCE)
    solve_compact(run)
    assert run.found.rank == pytest.approx((unserved, cost))
    notes = [NO_COMPLETE_PLAN, BEST_INCOMPLETE_PLAN] if unserved else []
    assert run.found.notes == [note + UNDER_LOCKS * bool(instance.locked) for note in notes]
    assert run.found.proven == (not unserved)


@pytest.mark.parametrize("method", ["exact", "milp"])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_is_above_the_optimum_from_a_poor_start(seed, method):
    instance, unserved, cost = case(seed)
    result = mfisp.solve(instance, method, iterations=1, threads=1)
    assert not [note for note in result.notes if "fault" in note or "failed" in note]
    if unserved:
        assert (result.status, result.lower_bound) == ("incomplete", None)
    else:
        assert all(point.lower_bound <= cost * (1 + 1e-9) for point in result.history if point.lower_bound)
        assert result.status != "optimal" or result.cost == pytest.approx(cost)
    if method == "milp":
        assert (len(result.unserved), result.cost) == pytest.approx((unserved, cost))
        note = NO_COMPLETE_PLAN + UNDER_LOCKS * bool(instance.locked)
        assert note in result.notes if unserved else result.status == "optimal"
