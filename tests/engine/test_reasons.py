from functools import partial

import pytest
from rule_mixes import mixed, with_lines_and_drivers

import mfisp
from mfisp.engine.problem import to_problem
from mfisp.engine.reasons import explain, impossible_orders
from mfisp.engine.repair import repair
from mfisp.validation.brute_force import brute_force


def reason(order=(), group=(), **fields):
    """For one order 60 km out, which takes 2 h to make, on a day that starts at 06:40."""
    job = {"id": "J", "x": 60, "y": 0, "weight": 1, "processing": {"F": 2}} | dict(order)
    fleet = [{"id": "truck"} | dict(group)]
    plant = {"id": "F", "x": 0, "y": 0}
    instance = mfisp.Instance(
        factories=[plant], orders=[job], fleet=fleet, start="2027-03-01T06:40", **fields
    )
    return explain(instance, repair(instance, mfisp.Plan([])))["J"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"order": {"latest": 7 / 3}}, "before Mon 1 Mar 09:40; its latest time is Mon 1 Mar 09:00"),
        ({"order": {"latest": 3}, "group": {"shift_start": 4}}, "reach it before Mon 1 Mar 11:40"),
        (
            {"group": {"shift_end": 3.5}},
            "at best at Mon 1 Mar 10:40, with a shift that ends at Mon 1 Mar 10:10",
        ),
        ({"group": {"max_trip_km": 100}}, "at least 120.0 km, and its vehicle may drive 100.0 km"),
        ({"distances": [[0, 60], [None, 0]]}, "no road leads to it and back"),
        ({"order": {"weight": 13, "skip_cost": 5}}, "13 t is over the capacity"),
    ],
)
def test_an_impossibility_is_stated_with_its_figures(changes, words):
    assert reason(**changes).startswith("impossible: ")
    assert words in reason(**changes)


def test_an_order_that_could_be_served_alone_is_not_called_impossible():
    expected = (
        "the search found no room for it within its latest time and the shifts; it is not proven impossible"
    )
    assert reason({"latest": 3}, {"shift_end": 4}) == expected
    assert "less than skipping it, 5.00" in reason({"skip_cost": 5})


@pytest.mark.parametrize(
    ("draw", "least"),
    [
        (partial(mixed, rules=["windows", "shifts", "fleet", "roads", "pauses", "lines"]), 30),
        (partial(with_lines_and_drivers, rules=["unlike", "hauliers", "stop_time"]), 10),
    ],
)
def test_no_plan_serves_an_order_that_is_called_impossible(draw, least):
    n_impossible = 0
    for seed in range(150):
        instance = draw(seed, orders=3).replace(locked=())
        required = [number for number, order in enumerate(instance.orders) if order.skip_cost is None]
        for number in impossible_orders(to_problem(instance), among=required):
            # With all the others free to be skipped, brute force serves it if any plan can.
            orders = [
                job.replace(skip_cost=None if k == number else 0) for k, job in enumerate(instance.orders)
            ]
            assert len(brute_force(instance.replace(orders=orders))[0].unserved) == 1
            n_impossible += 1
    assert n_impossible > least
