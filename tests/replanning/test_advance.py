import random
from itertools import islice

import pytest
from every_plan import every_plan
from rule_mixes import mixed
from support import KINDS, awkward

import mfisp
from mfisp import Factory, FactoryPlan, Order, Plan, Trip, Unserved, VehicleGroup, VehiclePlan
from mfisp.data.labels import labelled
from mfisp.replanning.remainder import advance
from mfisp.validation.brute_force import brute_force


def with_names(instance, rng):
    """Groups that have a name beside their id, and orders and locks that give either."""
    fleet = [group.replace(name=rng.choice([None, f"{group.id}s", "ours"])) for group in instance.fleet]
    names = {group.id: [group.id, group.name or group.id] for group in fleet}
    return instance.replace(
        fleet=fleet,
        orders=[
            o.replace(vehicles=o.vehicles and [rng.choice(names[n]) for n in o.vehicles])
            for o in instance.orders
        ],
        locked=[lock.replace(group=lock.group and rng.choice(names[lock.group])) for lock in instance.locked],
    )


def day(seed):
    """An instance and a plan for it: the best, or any."""
    rng = random.Random(seed)
    size = 5 if seed % 4 else 3
    instance = mixed(seed, size, rng.randint(1, 2)) if seed % 5 else awkward(rng.choice(KINDS), seed, size)
    if instance.fleet and seed % 3 == 0:
        instance = with_names(instance, rng)
    plans = [brute_force(instance)[0]]
    if size == 3:
        some = list(islice(every_plan(instance), 500))
        plans += [p for p in rng.sample(some, min(20, len(some))) if mfisp.check(instance, p).feasible]
    return instance, plans[-1]


def events(instance, plan):
    """By order: its job, and its trip with the labels of that trip and of its vehicle."""
    jobs, trips, parts = {}, {}, {part.id: part for part in labelled(instance, plan).factories}
    for factory in mfisp.check(instance, plan).factories:
        jobs |= {job.order: (factory.id, job) for job in factory.jobs}
        for number, timed in enumerate(factory.vehicles):
            vehicle = parts[factory.id].vehicles[number]
            group = next(g for g in instance.groups[factory.id] if g.id == vehicle.group)
            for planned, trip in zip(vehicle.trips, timed, strict=True):
                trips |= dict.fromkeys(
                    planned.stops, (trip, (factory.id, vehicle.label, planned.label), group)
                )
    return jobs, trips


def some_hour(instance, plan, rng, after=0.0):
    """Often the very hour at which something happens."""
    jobs, trips = events(instance, plan)
    hours = [hour for _, job in jobs.values() for hour in (job.start, job.end)]
    hours += [hour for trip, _, _ in trips.values() for hour in (trip.departure, trip.back)]
    hours += [sum(pause) / 2 for factory in instance.factories for pause in factory.pauses]
    return rng.choice([after + 0.01, *(hour for hour in hours if hour > after)]) + rng.choice([0, 0, 0.1])


def assert_is_the_rest(instance, plan, now, rest):
    jobs, trips = events(instance, plan)
    later_jobs, later_trips = events(rest.instance, rest.plan)
    whole = mfisp.check(instance, plan).total_cost
    assert mfisp.check(rest.instance, rest.plan).total_cost + rest.sunk_cost == pytest.approx(whole)
    assert (rest.plan.skipped, rest.plan.unserved) == (plan.skipped, plan.unserved)

    gone = {order for order, (trip, _, _) in trips.items() if trip.departure < now - 1e-9}
    assert [o.id for o in rest.instance.orders] == [o.id for o in instance.orders if o.id not in gone]
    assert [k.stops for k in rest.instance.locked] == [
        k.stops for k in instance.locked if k.stops[0] not in gone
    ]
    before = {order.id: order for order in instance.orders}
    for order in rest.instance.orders:
        factory, job = jobs.get(order.id, (None, None))
        if job and job.start < now - 1e-9:
            assert (order.processing, order.stock) == ({}, {factory: pytest.approx(job.end)})
        else:
            assert order.replace(vehicles=None) == before[order.id].replace(vehicles=None)
            if job:
                later = later_jobs[order.id][1]
                assert (later.start, later.end) == pytest.approx((job.start, job.end))

    assert later_trips.keys() == trips.keys() - gone
    used = {labels[:2] for order, (_, labels, _) in trips.items() if order in gone}
    for order, (trip, labels, group) in later_trips.items():
        old, old_labels, old_group = trips[order]
        assert labels == old_labels
        assert (trip.departure, trip.back) == pytest.approx((old.departure, old.back))
        assert [d.arrival for d in trip.deliveries] == pytest.approx([d.arrival for d in old.deliveries])
        assert labels[:2] not in used or (group.count, group.vehicle.fixed_cost) == (1, 0)
        for other in rest.instance.orders:
            assert group.is_among(other.vehicles) == old_group.is_among(before[other.id].vehicles)
    assert all(min(factory.line_openings) >= now for factory in rest.instance.factories)
    assert all(group.shift_start >= now for group in rest.instance.fleet)


@pytest.mark.parametrize("seed", range(150))
def test_the_rest_keeps_its_times_and_sums_also_when_advanced_twice(seed):
    (instance, plan), rng = day(seed), random.Random(seed)
    first = some_hour(instance, plan, rng)
    second = some_hour(instance, plan, rng, after=first)
    once = advance(instance, plan, first)
    twice = advance(once.instance, once.plan, second)
    assert_is_the_rest(instance, plan, first, once)
    assert_is_the_rest(instance, plan, second, twice._replace(sunk_cost=once.sunk_cost + twice.sunk_cost))
    direct = advance(instance, plan, second)
    assert brute_force(twice.instance)[1] == pytest.approx(brute_force(direct.instance)[1])


@pytest.mark.parametrize("seed", range(30))
def test_the_rest_is_stored_whole(seed, tmp_path):
    instance, plan = day(seed)
    instance = instance.replace(start="2027-03-01T06:00" if seed % 2 else None)
    rest = advance(instance, plan, some_hour(instance, plan, random.Random(seed))).instance
    for name in ("rest.json", "rest"):
        mfisp.write(rest, tmp_path / name)
        assert mfisp.read(tmp_path / name) == rest


@pytest.mark.parametrize("seed", range(60))
def test_the_rest_of_a_best_plan_cannot_be_bettered(seed):
    instance = mixed(seed)
    plan, cost = brute_force(instance)
    rest = advance(instance, plan, some_hour(instance, plan, random.Random(seed)))
    best, least = brute_force(rest.instance)
    assert (len(best.unserved), least + rest.sunk_cost) == pytest.approx((len(plan.unserved), cost))


def order(name, **fields):
    return Order(**{"id": name, "x": 60, "y": 0, "weight": 12, "processing": {"F": 1}} | fields)


def two_trips(**group):
    """The trips leave at hours 1 and 3.5, and each takes two hours."""
    fleet = [VehicleGroup(**{"id": "truck", "factory": "F", "count": 1} | group)]
    orders = [order("A"), order("B", vehicles=["truck"])]
    instance = mfisp.Instance(factories=[Factory(id="F", x=0, y=0)], orders=orders, fleet=fleet)
    trips = [Trip(["A"], "10"), Trip(["B"], "20", locked=True)]
    return instance, Plan([FactoryPlan("F", ["A", "B"], [VehiclePlan(trips, "truck", "YK27 KLM")])])


def test_a_single_truck_keeps_its_row_and_its_labels():
    rest = advance(*two_trips(), now=1.5)
    assert rest.instance.fleet == (
        VehicleGroup(id="truck", factory="F", count=1, fixed_cost=0, shift_start=3.5),
    )
    assert rest.instance.orders == (order("B", vehicles=["truck"], processing={}, stock={"F": 2}),)
    assert rest.instance.factories[0].opens == 2
    (vehicle,) = rest.plan.factories[0].vehicles
    assert (vehicle.label, vehicle.trips[0].label, vehicle.trips[0].locked) == ("YK27 KLM", "20", True)
    fuel = 7.5 * 60 * (0.0084 * (22 + 10) + 2 * 0.00002 * 60**2)
    assert rest.sunk_cost == pytest.approx(400 + 2 * 150 * 0.8 + fuel)


def test_a_vehicle_that_has_left_is_taken_from_its_group():
    fleet = advance(*two_trips(count=3), now=1.5).instance.fleet
    assert [(g.id, g.name, g.count, g.fixed_cost, g.shift_start) for g in fleet] == [
        ("YK27 KLM", "truck", 1, 0, 3.5),
        ("truck", None, 2, None, 1.5),
    ]


def test_a_trip_that_leaves_just_now_has_not_left():
    assert len(advance(*two_trips(), now=1).instance.orders) == 2


@pytest.mark.parametrize("limit", [{"single_trip": True}, {"shift_end": 3}])
def test_an_unserved_order_stays_when_its_last_vehicle_is_gone(limit):
    instance, _ = two_trips(**limit)
    plan = Plan([FactoryPlan("F", ["A"], [VehiclePlan([Trip(["A"])], "truck")])], unserved=[Unserved("B")])
    rest = advance(instance, plan, 2)
    assert brute_force(rest.instance)[0].unserved == (Unserved("B"),)


def test_orders_keep_their_lines_when_the_cut_falls_in_a_pause():
    plant = Factory(id="F", x=0, y=0, lines=2, opens=[1.2, 1.1], pauses=[(1, 2)])
    instance = mfisp.Instance(factories=[plant], orders=[order("A"), order("B")])
    rest = advance(
        instance, Plan([FactoryPlan("F", ["A", "B"], [VehiclePlan([Trip(["A"]), Trip(["B"])])])]), 1.5
    )
    assert {job.order: job.line for job in mfisp.check(*rest[:2]).factories[0].jobs} == {"A": 2, "B": 1}


def test_sums_of_hours_lose_their_rounding():
    orders = [order("A", processing={"F": 0.1}), order("B", processing={"F": 0.2})]
    instance = mfisp.Instance(factories=[Factory(id="F", x=0, y=0)], orders=orders)
    rest = advance(
        instance, Plan([FactoryPlan("F", ["A", "B"], [VehiclePlan([Trip(["A"]), Trip(["B"])])])]), 0.2
    )
    assert (rest.instance.factories[0].opens, rest.instance.orders[0].stock) == (0.3, {"F": 0.3})


def test_at_hour_zero_all_remains():
    instance, plan = day(5)
    assert advance(instance, plan, 0) == (instance, plan, 0)


@pytest.mark.parametrize("now", [-1, float("nan"), float("inf"), "10:00"])
def test_a_bad_hour_is_refused(now):
    with pytest.raises(mfisp.InputError, match="now"):
        advance(*two_trips(), now)


def test_a_plan_that_breaks_a_rule_is_refused():
    with pytest.raises(mfisp.InputError, match="shift of truck"):
        advance(*two_trips(shift_end=4), 1)
