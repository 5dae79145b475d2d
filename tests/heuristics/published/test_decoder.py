import itertools
import math

import pytest
from support import KINDS, awkward, proven

import mfisp
from mfisp.heuristics.published.traced_decoder import PublishedDecoder


def trips(part):
    return [[list(trip.stops) for trip in vehicle.trips] for vehicle in part.vehicles]


def on_a_road(orders, **factory):
    """A factory at 0 km, and orders (km, tonnes, hours to make, due) along one road, driven at 10 km/h."""
    return mfisp.Instance(
        vehicle={"capacity": 10, "curb_weight": 2, "speed": 10, "fixed_cost": 100, "turnaround": 1}
        | {"load_fuel": 0.1, "drag_fuel": 0.001},
        costs={"power": 3, "electricity_price": 2, "fuel_price": 5, "late_penalty": 7},
        factories=[{"id": "F", "x": 0, "y": 0, **factory}],
        orders=[
            {"id": name, "x": x, "y": 0, "weight": weight, "processing": {"F": hours}, "due": due}
            for name, (x, weight, hours, due) in zip("abcdefg", orders, strict=False)
        ],
    )


def in_sequence(instance):
    return PublishedDecoder(instance).decode(range(len(instance.orders)))


def test_the_encoding_of_figure_2():
    symbols = [symbol - 1 for symbol in (1, 6, 4, 10, 7, 5, 8, 9, 3, 2)]
    plan = PublishedDecoder(mfisp.generate(8, 3)).decode(symbols).plan
    sequences = [part.production for part in plan.factories]
    assert sequences == [("J1", "J6", "J4"), ("J7", "J5", "J8"), ("J3", "J2")]


def test_a_plan_priced_by_hand():
    # a and b leave at 2, and their vehicle is ready again at 7. c does not fit, and can wait for it.
    # d would be late whatever it rode on, and that vehicle is away until 10, so it gets a second one.
    decoded = in_sequence(on_a_road([(10, 4, 1, 3), (20, 6, 1, 4), (10, 5, 1, 8), (30, 1, 1, 5)]))
    assert trips(decoded.plan.factories[0]) == [[["a", "b"], ["c"]], [["d"]]]
    litres = 0.3 * (40 + 20 + 60) + 0.1 * (4 * 10 + 6 * 20 + 5 * 10 + 1 * 30)
    costs = decoded.costs
    assert (costs.energy, costs.fuel, costs.vehicles, costs.lateness) == pytest.approx(
        (4 * 3 * 2, 5 * litres, 200, 7 * 2)
    )
    assert decoded.orders["b"] == pytest.approx((2, 2, 4, 6))


@pytest.mark.parametrize(
    ("orders", "factory", "expected"),
    [
        pytest.param([(10, 1, 1, 2.5), (10, 1, 1, 9)], {}, [[["a"], ["b"]]], id="nobody is made late"),
        pytest.param([(10, 1, 1, 0), (10, 1, 0, 9)], {}, [[["a"], ["b"]]], id="a late order rides alone"),
        pytest.param([(10, 9, 1, 9), (10, 9, 3, 0)], {}, [[["a"], ["b"]]], id="ready just at completion"),
        pytest.param([(10, 9, 1, 9), (10, 9, 1, 4.9)], {}, [[["a"]], [["b"]]], id="back too late"),
        pytest.param([(10, 9, 1, 9), (10, 9, 1, 0)], {"max_vehicles": 1}, [[["a"], ["b"]]], id="fleet limit"),
        pytest.param([(0, 1, 0.1, 0.3), (0, 1, 0.2, 0.3)], {}, [[["a", "b"]]], id="a tie despite rounding"),
    ],
)
def test_the_rules_for_trips_and_vehicles(orders, factory, expected):
    assert trips(in_sequence(on_a_road(orders, **factory)).plan.factories[0]) == expected


def test_a_misplaced_order_goes_last_at_the_nearest_factory_that_can_make_it():
    base = mfisp.generate(4, 3)
    factories = [{"id": f"F{number}", "x": 100 * number, "y": 0} for number in (1, 2, 3)]
    orders = [dict(order) for order in base.orders]
    orders[0].update(x=0, y=0, processing={"F2": 1, "F3": 1})
    orders[3].update(processing={"F1": 1})
    plan = PublishedDecoder(base.replace(factories=factories, orders=orders)).decode([0, 1, 5, 2, 4, 3]).plan
    assert [part.production for part in plan.factories] == [("J2", "J4"), ("J3", "J1"), ()]


@pytest.mark.parametrize("kind", KINDS)
def test_the_decoders_figures_are_the_checkers(kind):
    for seed in range(4):
        instance = awkward(kind, seed, orders=6 + 8 * seed, factories=3 - seed % 3)
        decoder = PublishedDecoder(instance)
        encodings = list(decoder.samples(14, seed))
        assert len(encodings) == 14
        free = {order.id for order in instance.orders if order.late_penalty == 0}
        for decoded in map(decoder.decode, encodings):
            verdict = mfisp.check(instance, decoded.plan)
            assert verdict.violations == ()
            assert vars(decoded.costs) == pytest.approx(vars(verdict.costs), abs=1e-7)
            for factory in verdict.factories:
                done = {job.order: job.end for job in factory.jobs}
                for trip in itertools.chain(*factory.vehicles):
                    for stop in trip.deliveries:
                        expected = done[stop.order], trip.departure, stop.arrival, stop.load
                        assert decoded.orders[stop.order] == pytest.approx(expected, abs=1e-9)
                        assert len(trip.deliveries) == 1 or not stop.is_late or stop.order in free


@pytest.mark.parametrize("kind", ["plain", "optional fields"])
def test_best_of_all_is_the_cheapest_permutation(kind):
    decoder = PublishedDecoder(awkward(kind, 1, orders=4, factories=3))
    cheapest = min(decoder.decode(symbols).costs.total for symbols in itertools.permutations(range(6)))
    assert decoder.decode(decoder.best_of_all()).costs.total == pytest.approx(cheapest)
    assert decoder.encoding_count() == math.factorial(6) // 2


@pytest.mark.parametrize(("name", "excess"), [("5x2-medium-1", 0.047), ("6x2-medium-1", 0.180)])
def test_no_permutation_reaches_the_optimum(name, excess):
    instance, optimum = proven(name)
    decoder = PublishedDecoder(instance)
    assert decoder.decode(decoder.best_of_all()).costs.total / optimum - 1 == pytest.approx(excess, abs=5e-4)


def test_only_a_permutation_is_decoded():
    with pytest.raises(ValueError, match="permutation of 0 to 3"):
        PublishedDecoder(mfisp.generate(3, 2)).decode([0, 1, 1, 9])
