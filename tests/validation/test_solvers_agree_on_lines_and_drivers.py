"""Search, MILP, bounds and brute force under all rules, and what each exact method may assume."""

import json

import pytest
from all_rules_cases import case, outcome
from planned import decided, plan, priced, road
from rule_mixes import with_lines_and_drivers
from support import PATIENCE, ROOT

import mfisp
from mfisp.data.relaxations import BOUND_RULES, DROPPABLE, MILP_RULES, relaxed
from mfisp.data.rule_names import ABOUT_LINES_AND_DRIVERS
from mfisp.engine.run import Run
from mfisp.errors import SolverFault
from mfisp.models.bounds.instant import instant_bound
from mfisp.models.proving import prove

REFERENCES = [
    path
    for folder in ("lines", "drivers")
    for path in sorted((ROOT / "instances" / folder).glob("*.plan.json"))
]


def instance_and_cost(path):
    return mfisp.read(path.with_name(path.name.replace(".plan", ""))), json.loads(path.read_text())[
        "total_cost"
    ]


@pytest.mark.parametrize("seed", range(30))
def test_all_methods_agree_with_brute_force(seed):
    assert outcome(seed) == "all agree"


@pytest.mark.parametrize("seed", [1947, 2084, 2182])
def test_a_start_is_timed_so_that_a_forced_break_falls_in_the_jam(seed):
    assert outcome(seed) == "all agree"


@pytest.mark.parametrize("seed", [2536, 3469, 4624, 5485, 6591, 7481])
def test_a_start_is_put_off_until_less_traffic_just_saves_a_break_or_keeps_a_limit(seed):
    assert outcome(seed) == "all agree"


@pytest.mark.parametrize("seed", [2089, 2841])
def test_a_start_reaches_the_limit_on_duty_though_traffic_eats_most_of_each_delay(seed):
    assert outcome(seed) == "all agree"


def test_a_plan_is_bounded_whose_break_keeps_its_driving_out_of_a_jam():
    instance = case(1612)
    result = mfisp.solve(instance, iterations=5000, threads=1)
    assert not [note for note in result.notes if "failed" in note]
    assert outcome(1612) == "all agree"


def test_a_day_with_no_vehicle_left_is_proven():
    instance = case(7300)
    assert not any(group.count for group in instance.fleet)
    run = Run(instance)
    run.found.offer_plan(mfisp.solve(instance, "hbica-plus", iterations=0, threads=1).plan)
    instant_bound(run)
    prove(run)
    assert run.found.proven
    assert run.found.cost == sum(order.skip_cost for order in instance.orders)


@pytest.mark.parametrize("path", REFERENCES, ids=lambda path: path.name)
def test_the_search_matches_or_beats_each_reference(path):
    instance, cost = instance_and_cost(path)
    result = mfisp.solve(instance, "hbica-plus", iterations=3000, threads=1)
    assert not result.unserved
    assert result.cost <= cost * (1 + 1e-9)


@pytest.mark.parametrize(
    "path", [path for path in REFERENCES if path.parent.name == "lines"], ids=lambda path: path.name
)
def test_the_milp_proves_each_reference_with_lines(path):
    instance, cost = instance_and_cost(path)
    result = mfisp.solve(instance, "milp", iterations=100, threads=1, time_limit=PATIENCE)
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost))


@pytest.mark.parametrize("seed", range(16))
def test_the_decoder_certifies(seed):
    certificate = mfisp.certify(with_lines_and_drivers(seed, 6, 2), samples=25)
    assert certificate.decoders["hbica-plus"].failure is None
    assert certificate.model_consulted


def test_each_rule_is_supported_or_can_be_dropped():
    assert ABOUT_LINES_AND_DRIVERS <= BOUND_RULES | DROPPABLE
    assert {"traffic", "break_after", "break_hours"} == ABOUT_LINES_AND_DRIVERS - MILP_RULES


def test_a_method_gets_no_instance_with_a_rule_that_it_does_not_know():
    instance = mfisp.generate(8, 2, rules="everything")
    assert set(relaxed(instance, BOUND_RULES).rules) == BOUND_RULES.intersection(instance.rules)
    with pytest.raises(SolverFault, match="no relaxation is known for one_way"):
        relaxed(instance, BOUND_RULES - {"one_way"})


@pytest.mark.parametrize("method", ["exact", "milp"])
def test_a_relaxations_optimum_is_no_proof(method):
    instance = road({"a": {"due": 2}}, fleet=[{"id": "T", "break_after": 0.5, "break_hours": 1}])
    result = mfisp.solve(instance, method, iterations=10, threads=1)
    assert (result.status, result.lower_bound < result.cost) == ("feasible", True)
    assert any(note.endswith("may be loose: break_after, break_hours") for note in result.notes)


def test_one_order_of_a_high_priority_outweighs_two_of_a_low_one():
    orders = {"big": {"weight": 10, "priority": 1}, "a": {"weight": 5}, "b": {"weight": 5}}
    instance = road(orders, fleet=[{"id": "T", "count": 1, "single_trip": True}])
    for method in ("hbica-plus", "milp"):
        result = mfisp.solve(instance, method, iterations=500, threads=1, initial=plan("ab", "T: ab"))
        assert {item.order for item in result.plan.unserved} == {"a", "b"}


def test_an_order_is_impossible_if_no_driver_has_the_hours():
    result = mfisp.solve(road({"a": {}}, fleet=[{"id": "T", "max_driving": 1.5}]), iterations=10, threads=1)
    assert result.plan.unserved[0].reason.startswith("impossible: a trip to it takes more driving")


def test_a_solve_keeps_the_lines_starts_and_breaks_of_its_initial_plan():
    driver = {"id": "T", "break_after": 1.5, "break_hours": 0.5, "max_duty": 3}
    instance = road({"a": {"earliest": 6}}, {"lines": [{"id": "L"}, {"id": "M"}]}, fleet=[driver])
    initial = decided(plan("a", "T: a"), lines=[2], start=4.5, breaks=[[1]])
    result = mfisp.solve(instance, "hbica-plus", initial=initial, iterations=100, threads=1)
    assert (result.plan, result.cost) == (initial, priced(instance, initial).cost)


@pytest.mark.parametrize("seed", range(16))
def test_solving_again_loses_nothing(seed):
    instance = with_lines_and_drivers(seed, 12, 2)
    first = mfisp.solve(instance, "hbica-plus", iterations=0, threads=1)
    again = mfisp.solve(instance, "hbica-plus", initial=first.plan, iterations=1000, threads=1)
    assert {item.order for item in again.plan.unserved} != {
        item.order for item in first.plan.unserved
    } or again.cost <= first.cost
