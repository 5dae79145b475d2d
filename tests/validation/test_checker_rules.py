"""Each rule of a real day against values worked out by hand."""

import pytest
from planned import FREE_COSTS, FREE_VEHICLE, drawn, plan, priced, road
from rule_mixes import mixed

import mfisp
from mfisp import FactoryPlan, Plan, Trip, Unserved, VehiclePlan


def trips(instance, decisions):
    return [trip for vehicle in priced(instance, decisions).factories[0].vehicles for trip in vehicle]


def jobs(instance, production):
    made = priced(instance, plan(production, production)).factories[0].jobs
    return [(job.line, pytest.approx(job.start), pytest.approx(job.end)) for job in made]


def messages(instance, decisions):
    return [str(violation) for violation in mfisp.check(instance, decisions).violations]


def test_a_vehicle_waits_for_a_window_and_lateness_counts_from_unloading():
    instance = road({"a": {"earliest": 5, "due": 4, "service": 0.5}, "b": {"far": 2, "earliest": 1}})
    (trip,) = trips(instance, plan("ab", "ab"))
    assert [(d.arrival, d.waiting, d.lateness) for d in trip.deliveries] == [(3, 2, 1), (6.5, 0, 0)]
    assert (trip.back, trip.costs.lateness) == (8.5, 10)


def test_a_missed_window_is_named_on_the_clock():
    instance = road({"a": {"latest": 1.5}}, start="2027-03-01T06:00")
    assert messages(instance, plan("a", "a")) == [
        "order a, factory F, vehicle 1, trip 1: "
        "unloading begins at Mon 1 Mar 08:00, after its latest time of Mon 1 Mar 07:30"
    ]


@pytest.mark.parametrize(("limit", "kept"), [(0.3, True), (0.2999999, False)])
def test_limits_of_time_allow_for_rounding_only(limit, kept):
    instance = road({"a": {"hours": 0.1, "far": 0.2, "latest": limit}})
    found = messages(instance, plan("a", "a"))
    assert found == [] if kept else "at 0.3 h, after its latest time of 0.2999999 h" in found[0]


def test_each_order_goes_to_the_line_that_is_free_first_and_the_lowest_on_a_tie():
    orders = {"a": {"hours": 3}, "b": {"hours": 2}, "c": {"hours": 1}, "d": {"hours": 1}}
    instance = road(orders, {"lines": 2, "opens": [1, 0], "power": 5})
    assert jobs(instance, "abcd") == [(2, 0, 3), (1, 1, 3), (1, 3, 4), (2, 3, 4)]
    assert priced(instance, plan("abcd", "abcd")).costs.energy == 5 * 7


@pytest.mark.parametrize(
    ("hours", "factory", "expected"),
    [
        ([2], {"pauses": [(1, 3)]}, [(0, 4)]),
        ([1, 1], {"pauses": [(1, 3)]}, [(0, 1), (3, 4)]),
        ([0.1, 0.2, 1], {"pauses": [(0.3, 3)]}, [(0, 0.1), (0.1, 0.3), (3, 4)]),
        ([1, 0], {"pauses": [(1, 3)]}, [(0, 1), (1, 1)]),
        ([0, 1], {"pauses": [(1, 3)], "opens": 2}, [(2, 2), (3, 4)]),
        ([3], {"pauses": [(4, 5), (1, 2), (1.5, 3)]}, [(0, 6)]),
    ],
)
def test_production_waits_out_the_pauses(hours, factory, expected):
    orders = {name: {"hours": length} for name, length in zip("abc", hours, strict=False)}
    assert jobs(road(orders, factory), "".join(orders)) == [(1, *times) for times in expected]


def test_vehicles_do_not_pause_and_pauses_use_no_energy():
    instance = road({"a": {"hours": 2}}, {"pauses": [(1, 2), (3, 9)], "power": 7})
    (trip,) = trips(instance, plan("a", "a"))
    assert (trip.departure, trip.back, trip.costs.energy) == (3, 5, 14)


def test_stock_takes_no_line_and_no_energy_and_leaves_at_its_hour():
    instance = road({"a": {"stock": {"F": 4}}, "b": {}}, {"power": 7})
    (trip,) = trips(instance, plan("b", "ab"))
    assert (trip.departure, trip.costs.energy) == (4, 7)


def test_a_group_has_its_own_speed_fuel_turnaround_and_prices():
    van = {"id": "van", "speed": 20, "curb_weight": 2, "load_fuel": 0.1, "drag_fuel": 0.001}
    van |= {"turnaround": 0.25, "fixed_cost": 50, "km_cost": 2, "shift_start": 3}
    instance = road({"a": {}, "b": {"far": 2}}, fleet=[van], costs=FREE_COSTS.replace(fuel_price=3))
    first, second = trips(instance, plan("ab", "van: a b"))
    assert [(trip.departure, trip.back) for trip in (first, second)] == [(3, 4), (4.25, 6.25)]
    assert first.costs.fuel == pytest.approx(3 * 10 * (0.3 + 0.4 + 0.2 + 0.4))
    assert (first.costs.vehicles, second.costs.vehicles) == (50 + 2 * 20, 2 * 40)


def test_stated_travel_times_hold_for_every_group():
    instance = road({"a": {}}, fleet=[{"id": "van", "speed": 99}], travel_times=[[0, 2], [3, 0]])
    assert trips(instance, plan("a", "van: a"))[0].back == 6


@pytest.mark.parametrize(
    ("van", "vehicles", "message"),
    [
        ({"count": 1}, ["van: a", "van: b"], "factory F: uses 2 vehicles of van, but its count is 1"),
        ({"single_trip": True}, ["van: a b"], "van 1, trip 2: a vehicle of van makes only one trip"),
        ({"capacity": 1.5}, ["van: ab"], "a, b weigh 2 t, over the capacity of 1.5 t (equation 10)"),
        ({"volume_capacity": 2}, ["van: a", "big: b"], "a has a volume of 3, and the vehicle has room for 2"),
        ({"shift_end": 5}, ["van: a b"], "trip 2: is back at 5.50 h, after the shift of van ends at 5.00 h"),
        ({"max_trip_km": 19}, ["van: ab"], "is 20 km long, and van may drive 19 km a trip"),
        ({}, ["ab"], "factory F, vehicle 1: names no group; this factory has van, big"),
        (
            {"factory": "G"},
            ["van: ab"],
            "is of the group 'van', which is not based here; this factory has big",
        ),
    ],
)
def test_a_broken_limit_of_a_group_is_named(van, vehicles, message):
    fleet, other = [{"id": "van"} | van, {"id": "big"}], [{"id": "G", "x": 0, "y": 0}]
    instance = road({"a": {"volume": 3}, "b": {}}, fleet=fleet, more_factories=other)
    (found,) = messages(instance, plan("ab", *vehicles))
    assert found.endswith(message)
    assert messages(instance, plan("ab", "big: ab")) == []


def test_a_group_without_a_factory_has_its_count_at_each():
    orders = {"a": {}, "b": {"processing": {"G": 1}}}
    instance = road(orders, fleet=[{"id": "van", "count": 1}], more_factories=[{"id": "G", "x": 0, "y": 0}])
    parts = [FactoryPlan(f, [order], [VehiclePlan([Trip([order])], "van")]) for f, order in ("Fa", "Gb")]
    assert messages(instance, Plan(parts)) == []


def test_an_order_allows_groups_by_id_or_by_name():
    fleet = [{"id": "mon", "name": "crane"}, {"id": "van", "count": 1}]
    instance = road({"a": {"vehicles": ["crane"]}}, fleet=fleet)
    assert messages(instance, plan("a", "mon: a")) == []
    assert messages(instance, plan("a", "van: a")) == [
        "order a, factory F, vehicle van, trip 1: may go by crane, not by van"
    ]


@pytest.mark.parametrize("matrix", ["distances", "travel_times"])
def test_a_missing_road_is_named_and_counts_one_way_only(matrix):
    instance = road({"a": {}, "b": {}}, **{matrix: [[0, 1, 1], [1, 0, None], [1, 1, 0]]})
    assert messages(instance, plan("ab", "ab")) == [
        "factory F, vehicle 1, trip 1: there is no road from a to b"
    ]
    assert messages(instance, plan("ab", "ba")) == []


@pytest.mark.parametrize(
    ("vehicles", "message"),
    [
        (["van: c ab"], None),
        (["van: ba c"], "factory F: the locked trip to a, b is missing or has been changed"),
        (["van: abc"], "factory F: the locked trip to a, b is missing or has been changed"),
        (["big: ab c"], "factory F, vehicle big 1, trip 1: is locked to van, but goes by big"),
    ],
)
def test_a_locked_trip_keeps_its_stops_and_its_group(vehicles, message):
    locked = [{"factory": "F", "stops": ["a", "b"], "group": "van"}]
    instance = road({"a": {}, "b": {}, "c": {}}, fleet=[{"id": "van"}, {"id": "big"}], locked=locked)
    assert messages(instance, plan("abc", *vehicles)) == ([message] if message else [])


def test_a_skipped_order_costs_its_price_and_an_unserved_one_makes_the_plan_incomplete():
    instance = road({"a": {}, "b": {"skip_cost": 70}, "c": {}}, vehicle=FREE_VEHICLE.replace(fixed_cost=5))
    whole = mfisp.check(instance, plan("ac", "ac", skipped=["b"]))
    assert (whole.complete, whole.costs.skipped, whole.total_cost) == (True, 70, 75)
    part = mfisp.check(instance, plan("a", "a", skipped=["b"], unserved=[Unserved("c")]))
    assert (part.feasible, part.complete, part.unserved, part.total_cost) == (True, False, ("c",), 75)


@pytest.mark.parametrize(
    ("decisions", "message"),
    [
        (
            plan("b", "bs", skipped=["a"]),
            "order a: skipped, but it has no skip_cost and so must be delivered",
        ),
        (plan("a", "as", unserved=[Unserved("b")]), "it has a skip_cost: list it as skipped"),
        (plan("a", "as", skipped=["b", "b"]), "order b: left out 2 times"),
        (plan("ab", "abs", skipped=["z"]), "order z: left out, but not in the instance"),
        (plan("ab", "as", skipped=["b"]), "order b, factory F: produced, but also left out"),
        (plan("a", "abs", skipped=["b"]), "trip 1: delivered, but also left out"),
        (plan("ab", "as"), "order b: not delivered on any trip, nor listed as skipped (equation 7)"),
        (plan("abs", "abs"), "order s, factory F: in stock here, so it is not to be produced"),
        (plan("ab", "van: abs"), "is of the group 'van', but the instance has no fleet"),
    ],
)
def test_each_order_has_exactly_one_fate(decisions, message):
    instance = road({"a": {}, "b": {"skip_cost": 70}, "s": {"stock": {"F": 0}}})
    (found,) = messages(instance, decisions)
    assert found.endswith(message)


@pytest.mark.parametrize(
    ("a", "b", "shift_end", "expected"),
    [
        ({}, {}, None, [None, None]),
        ({"latest": 6}, {}, None, [5, None]),
        ({"due": 6, "latest": 9}, {}, None, [5, None]),
        ({"due": 6, "late_penalty": 0}, {}, None, [None, None]),
        ({"due": 0}, {}, None, [1, None]),
        ({"due": 0, "earliest": 4}, {}, None, [3, None]),
        ({"service": 1}, {"due": 10}, None, [5.5, 9]),
        ({}, {}, 12, [7.5, 10]),
    ],
)
def test_leave_by_is_the_last_departure_that_costs_nothing(a, b, shift_end, expected):
    instance = road({"a": a, "b": b}, fleet=[{"id": "van", "shift_end": shift_end}])
    assert [trip.leave_by for trip in trips(instance, plan("ab", "van: a b"))] == expected


@pytest.mark.parametrize("seed", range(25))
def test_a_trip_held_until_leave_by_costs_the_same_and_one_held_longer_does_not(seed):
    instance = mixed(seed, 6, rules=["windows", "shifts", "fleet", "stock"])
    result = drawn(instance, seed)
    # With all goods in stock, one order's hour holds its trip back and nothing else.
    ready = {job.order: {part.id: job.end} for part in result.factories for job in part.jobs}
    shipped = Plan([FactoryPlan(p.id, (), p.vehicles) for p in result.plan.factories], (), result.unserved)

    def cost(held):
        stock = ready | held
        orders = [
            o.replace(processing={}, stock=stock[o.id]) if o.id in stock else o for o in instance.orders
        ]
        return mfisp.check(instance.model_copy(update={"orders": tuple(orders)}), shipped).total_cost

    assert cost({}) == pytest.approx(result.cost - result.costs.energy)
    for factory in result.factories:
        for trip in (trip for vehicle in factory.vehicles for trip in vehicle):
            order, latest = trip.deliveries[0].order, 1000 if trip.leave_by is None else trip.leave_by
            assert cost({order: {factory.id: latest}}) == pytest.approx(cost({}))
            later = cost({order: {factory.id: latest + 0.01}})
            assert (later is None or later > cost({}) + 1e-6) == (trip.leave_by is not None)
