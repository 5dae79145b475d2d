from itertools import pairwise, permutations

import numpy as np
import pytest
from planned import drawn, plan, priced, road
from rule_mixes import mixed
from support import KINDS, awkward

import mfisp
from mfisp.report.critical_path import PathOrigin, critical_paths
from mfisp.report.earliest import unavoidable_lateness
from mfisp.report.lateness import Cause, late_orders
from mfisp.views.plan import PlanView


def reasons(result):
    return {late.stop.order.id: late.hours for late in late_orders(PlanView(result))}


@pytest.mark.parametrize(
    ("orders", "trips", "expected"),
    [
        ({"A": (2, 1, 2.5)}, ["A"], {Cause.UNAVOIDABLE: 0.5}),
        ({"B": (1, 3, None), "A": (1, 1, 3)}, ["A", "B"], {Cause.PRODUCTION: 2}),
        ({"A": (1, 1, 3), "B": (2, 3, None)}, ["AB"], {Cause.PRODUCTION: 2}),
        ({"B": (2, 1, None), "A": (1, 1, 4)}, ["B", "A"], {Cause.VEHICLE: 2.5}),
        ({"B": (-1, 1, None), "A": (1, 1, 4)}, ["BA"], {Cause.STOPS: 1}),
        (
            {"C": (2, 1, None), "B": (-1, 1, None), "A": (1, 1, 1.75)},
            ["C", "BA"],
            {Cause.UNAVOIDABLE: 0.25, Cause.PRODUCTION: 2, Cause.VEHICLE: 2.5, Cause.STOPS: 2},
        ),
    ],
)
def test_lateness_is_split_as_worked_out_by_hand(on_a_road, orders, trips, expected):
    assert reasons(on_a_road(orders, trips)) == {"A": pytest.approx(expected)}


@pytest.mark.parametrize(("fleet", "cause"), [(1, Cause.FACTORY), (0, Cause.UNAVOIDABLE)])
def test_a_nearer_factory_counts_only_if_it_has_a_vehicle(on_a_road, fleet, cause):
    factories = [{"id": "F", "x": 0, "y": 0}, {"id": "near", "x": 180, "y": 0, "max_vehicles": fleet}]
    assert reasons(on_a_road({"A": (3, 1, 2)}, ["A"], factories)) == {"A": {cause: pytest.approx(2)}}


def test_a_slow_direct_road_does_not_prove_that_an_order_must_be_late(on_a_road):
    orders = {"A": (0, 1, 4), "B": (0, 1, None)}
    hours = [[0, 9, 1], [1, 0, 1], [1, 0, 0]]
    assert reasons(on_a_road(orders, ["BA"], travel_times=hours)) == {}
    assert reasons(on_a_road(orders, ["A", "B"], travel_times=hours)) == {"A": {Cause.FACTORY: 6}}


def least_lateness(instance, order):
    """By the checker, over every first trip of every factory that ends at `order`."""
    others = [other for other in instance.orders if other is not order]
    least = np.inf
    for factory in instance.factories:
        for stops in (
            (*before, order) for size in range(len(others) + 1) for before in permutations(others, size)
        ):
            ids = [stop.id for stop in stops]
            plan = mfisp.Plan([mfisp.FactoryPlan(factory.id, ids, [mfisp.VehiclePlan([mfisp.Trip(ids)])])])
            for timetable in mfisp.check(only(instance, ids), plan).factories:
                if timetable.id == factory.id:
                    least = min(least, timetable.vehicles[0][0].deliveries[-1].lateness)
    return least


def only(instance, ids):
    kept = [
        site for site, place in enumerate(instance.sites) if place in instance.factories or place.id in ids
    ]
    fields = {name: getattr(instance, name) for name in mfisp.Instance.model_fields}
    for name in ("distances", "travel_times"):
        fields[name] = None if fields[name] is None else fields[name][np.ix_(kept, kept)]
    return mfisp.Instance(**fields | {"orders": [order for order in instance.orders if order.id in ids]})


@pytest.mark.parametrize("kind", ["past due", "broken triangle", "optional fields", "all zero", "everything"])
@pytest.mark.parametrize("seed", range(6))
def test_unavoidable_lateness_agrees_with_brute_force(kind, seed):
    instance = awkward(kind, seed)
    fields = {name: getattr(instance, name) for name in mfisp.Instance.model_fields}
    roomy = mfisp.Instance(**fields | {"vehicle": dict(instance.vehicle) | {"capacity": 1000}})
    claimed = unavoidable_lateness(instance, [order.id for order in instance.orders])
    # The bound ignores the capacity, so it is exact where that is ample, and valid wherever it is not.
    for order in roomy.orders:
        assert claimed.get(order.id, 0) == pytest.approx(least_lateness(roomy, order), abs=1e-8)


@pytest.mark.parametrize("kind", KINDS)
def test_the_causes_of_every_late_order_add_up_to_the_checkers_figures(any_result, kind):
    result = any_result(awkward(kind, 1, orders=12))
    late = late_orders(PlanView(result))
    assert sum(order.cost for order in late) == pytest.approx(result.costs.lateness)
    for order in late:
        assert sum(order.hours.values()) == pytest.approx(order.stop.delivery.lateness)


VAN = {"fleet": [{"id": "van", "shift_start": 4}, {"id": "early"}]}


@pytest.mark.parametrize(
    ("instance", "decisions", "hours", "path"),
    [
        (
            road({"a": {"due": 2}}, {"opens": 0.5, "pauses": [(1, 3)]}),
            plan("a", "a"),
            {Cause.UNAVOIDABLE: 2.5},
            (PathOrigin.LINE, "a", 3.5, 1, 0, 0),
        ),
        (
            road({"b": {"hours": 9}, "c": {}, "a": {"due": 2}}, {"lines": 2}),
            plan("bca", "a", "bc"),
            {Cause.PRODUCTION: 1},
            (PathOrigin.LINE, "a", 2, 2, 0, 0),
        ),
        (
            road({"a": {"due": 2}, "s": {"stock": {"F": 5}}}),
            plan("a", "as"),
            {Cause.STOCK: 4},
            (PathOrigin.STOCK, "s", 5, 0, 0, 0),
        ),
        (
            road({"a": {"due": 2}, "b": {}}, **VAN),
            plan("ab", "van: b a"),
            {Cause.SHIFT: 3, Cause.VEHICLE: 2.5},
            (PathOrigin.SHIFT, None, 4, 0, 1, 0),
        ),
        (
            road({"a": {"due": 3}, "b": {"earliest": 6, "service": 1}}),
            plan("ab", "ba"),
            {Cause.STOPS: 1, Cause.WINDOWS: 3},
            (PathOrigin.WINDOW, "b", 6, 0, 0, 1),
        ),
        (
            road({"a": {"due": 3}, "b": {"earliest": 6}}),
            plan("ab", "b a"),
            {Cause.VEHICLE: 5.5},
            (PathOrigin.WINDOW, "b", 6, 0, 1, 0),
        ),
        (
            road({"a": {"due": 3, "earliest": 5}}),
            plan("a", "a"),
            {Cause.UNAVOIDABLE: 2},
            (PathOrigin.WINDOW, "a", 5, 0, 0, 0),
        ),
    ],
)
def test_the_rules_are_blamed_as_worked_out_by_hand(instance, decisions, hours, path):
    (late,) = late_orders(PlanView(priced(instance, decisions)))
    assert (late.hours, late.path) == (hours, path)


@pytest.mark.parametrize("seed", range(40))
def test_under_any_rules_causes_add_up_and_no_plan_beats_what_is_unavoidable(seed):
    instance = mixed(seed, 5)
    least = unavoidable_lateness(instance, [order.id for order in instance.orders])
    for draw in range(4):
        view = PlanView(drawn(instance, draw))
        assert all(stop.delivery.lateness >= least.get(order, 0) - 1e-9 for order, stop in view.stops.items())
        for late in late_orders(view):
            assert sum(late.hours.values()) == pytest.approx(late.stop.delivery.lateness)


@pytest.mark.parametrize("seed", range(40))
def test_a_critical_path_has_no_slack_from_its_origin_to_the_unloading(seed):
    for factory in PlanView(drawn(mixed(seed, 10), seed)).factories:
        paths = critical_paths(factory)
        for trip, stop in ((own, stop) for own in factory.trips for stop in own.stops):
            path, group = paths[stop.order.id], trip.vehicle.group
            chain = trip.vehicle.trips[trip.number - 1 - path.trips : trip.number]
            passed = [
                *(other for earlier in chain[:-1] for other in earlier.stops),
                *trip.stops[: stop.number],
            ]
            if path.origin is PathOrigin.WINDOW:
                origin, *passed = passed[[other.order.id for other in passed].index(path.order) :]
                assert origin.delivery.unloading == pytest.approx(origin.order.earliest)
            else:
                ready = {other.order.id: other.ready for other in chain[0].stops} | {None: group.shift_start}
                assert chain[0].timed.departure == pytest.approx(ready[path.order])
            assert sum(other.delivery.waiting for other in passed) == pytest.approx(0, abs=1e-9)
            for earlier, later in pairwise(chain):
                assert later.timed.departure == pytest.approx(earlier.timed.back + group.vehicle.turnaround)
