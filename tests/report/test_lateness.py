from itertools import permutations

import numpy as np
import pytest
from support import KINDS, awkward

import mfisp
from mfisp.report.critical_path import critical_paths
from mfisp.report.earliest import unavoidable_lateness
from mfisp.report.lateness import Cause, late_orders


def reasons(result):
    return {late.stop.order.id: late.hours for late in late_orders(result)}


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
    late = late_orders(result)
    assert sum(order.cost for order in late) == pytest.approx(result.costs.lateness)
    for order in late:
        assert sum(order.hours.values()) == pytest.approx(order.stop.delivery.lateness)


@pytest.mark.parametrize("kind", KINDS)
def test_a_critical_path_takes_exactly_until_its_departure(any_result, kind):
    result = any_result(awkward(kind, 2, orders=20))
    turnaround = result.instance.vehicle.turnaround
    for factory in result.factories:
        paths = critical_paths(factory, turnaround)
        assert len(paths) == sum(map(len, factory.vehicles))
        for (vehicle, number), path in paths.items():
            *earlier, trip = factory.vehicles[vehicle - 1][number - 1 - path.trips : number]
            driving = sum(before.back - before.departure + turnaround for before in earlier)
            assert factory.jobs[path.jobs - 1].end + driving == pytest.approx(trip.departure)
