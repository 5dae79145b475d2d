import pytest
from rule_mixes import mixed

import mfisp
from mfisp.engine.problem import to_problem
from mfisp.engine.repair import repair
from mfisp.engine.schedule import to_plan, to_schedules
from mfisp.validation.brute_force import brute_force


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_for_one_day_is_made_feasible_for_another_and_keeps_its_cost_on_its_own(seed):
    instance, other = mixed(seed), mixed(seed + 1)
    plan, cost = brute_force(instance)
    assert mfisp.check(other, repair(other, plan)).violations == ()
    assert mfisp.check(instance, repair(instance, plan)).total_cost == pytest.approx(cost)


@pytest.mark.parametrize("seed", range(40))
def test_schedules_lose_no_optimum(seed):
    instance = mixed(seed, factories=1)
    plan, cost = brute_force(instance)
    problem = to_problem(instance)
    verdict = mfisp.check(instance, to_plan(instance, problem, to_schedules(instance, problem, plan)))
    assert (verdict.total_cost, len(verdict.unserved)) == (pytest.approx(cost), len(plan.unserved))
