"""The incremental costs, held against the checker."""

import random

import pytest
from support import KINDS, awkward

import mfisp
from mfisp.engine.run import Run
from mfisp.engine.schedule import Schedule, to_plan
from mfisp.heuristics.plus.annealer import Annealer, Effort
from mfisp.heuristics.plus.annealing import MOVES
from mfisp.heuristics.plus.country import (
    Country,
    Draft,
    assimilate_factories,
    assimilate_trips,
    best_of_both,
    blank,
    orders_of,
)
from mfisp.heuristics.plus.parameters import Parameters
from mfisp.heuristics.plus.workspace import order_table, roads_of


def started(instance, seed=0, **parameters):
    run = Run(instance, seed=seed)
    roads = roads_of(run.problem)
    annealer = Annealer(run, Parameters(**parameters), roads, order_table(run.problem, roads), 0)
    annealer.load(blank(run.problem, random.Random(seed)))
    return run.problem, annealer


def assert_priced_right(instance, problem, country):
    verdict = mfisp.check(instance, to_plan(instance, problem, country.schedules))
    assert verdict.violations == ()
    assert country.costs == pytest.approx([factory.costs.total for factory in verdict.factories], abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("move", MOVES)
def test_costs_equal_the_checkers_after_random_moves(kind, move):
    for seed, (orders, factories) in enumerate([(5, 1), (14, 3), (30, 11)]):
        instance = awkward(kind, seed, orders, factories)
        problem, annealer = started(instance, seed, **{f"{move}_share": 50})
        for heat in (1e6, 100.0, 1.0):
            annealer.cool(Effort(300, in_steps=True), heat, heat)
            assert_priced_right(instance, problem, Country.of(annealer.best()))
            running_total = annealer._space["now"]["cost"]
            current = Country.of(annealer.current())
            assert_priced_right(instance, problem, current)
            assert running_total == pytest.approx(current.cost, abs=1e-5)
            annealer.load(current.draft())


@pytest.mark.parametrize("kind", KINDS)
def test_children_are_valid_plans(kind):
    instance, rng = awkward(kind, 1, 18, 4), random.Random(1)
    problem, annealer = started(instance)
    parents = []
    for _ in range(2):
        annealer.cool(Effort(200, in_steps=True), 1e4, 1e4)
        parents.append(Country.of(annealer.current()))
    for _ in range(10):
        for draft in (
            assimilate_factories(problem, rng, *parents),
            assimilate_trips(problem, rng, *parents),
        ):
            annealer.load(draft)
            child = best_of_both(Country.of(annealer.best()), parents[1])
            assert_priced_right(instance, problem, child)
            assert child.cost <= parents[1].cost + 1e-9


def test_a_region_keeps_its_own_orders():
    instance = mfisp.generate(40, 6)
    problem, annealer = started(instance)
    whole = Country.of(annealer.best())
    annealer.load(Draft({factory: whole.schedules[factory] for factory in (0, 2, 5)}))
    annealer.cool(Effort(3000, in_steps=True), 500.0, 500.0)
    merged = whole.with_parts(annealer.current())
    assert merged.schedules != whole.schedules
    assert_priced_right(instance, problem, merged)


def test_the_best_of_two_plans_takes_each_independent_group_from_the_cheaper():
    def country(orders, costs):
        return Country(tuple(Schedule(1, (tuple(own),)) for own in orders), costs)

    one = country([[0], [1, 2], [3, 4]], (5.0, 5.0, 9.0))
    other = country([[0, 1], [2], [4, 3]], (9.0, 2.0, 7.0))
    merged = best_of_both(one, other)
    assert [orders_of(schedule) for schedule in merged.schedules] == [[0], [1, 2], [4, 3]]
    assert merged.cost == 17
