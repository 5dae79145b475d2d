import pytest
from support import KINDS, PROVEN, ROOT, awkward, proven

import mfisp
from mfisp.validation.brute_force import brute_force


def search(instance, **options):
    return mfisp.solve(instance, "hbica-plus", **{"iterations": 20_000, "threads": 1} | options)


@pytest.mark.parametrize("kind", KINDS)
def test_it_finds_the_optimum_of_a_tiny_instance(kind):
    instance = awkward(kind, 0)
    assert search(instance).cost == pytest.approx(brute_force(instance)[1])


@pytest.mark.parametrize("name", ["6x2-medium-1", "12x3-medium-rich-2", "20x4-tight-1"])
def test_it_finds_a_proven_optimum(name):
    instance, optimum = proven(name)
    assert search(instance, iterations=300_000).cost == pytest.approx(optimum)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("population", [1, 4])
def test_a_seed_reproduces_its_plan(threads, population):
    instance = mfisp.generate(150, 7)
    first, again, other = (
        search(instance, seed=seed, threads=threads, parameters={"population": population})
        for seed in (1, 1, 2)
    )
    assert first.plan == again.plan != other.plan
    assert 19_000 < first.iterations <= 20_000


@pytest.mark.parametrize("iterations", [0, 1, 7, 100])
def test_it_keeps_to_a_small_number_of_iterations(iterations):
    result = search(mfisp.generate(30, 3), iterations=iterations, threads=2, parameters={"population": 5})
    assert result.iterations <= iterations


@pytest.mark.parametrize("method", ["hbica-plus", "hbica"])
def test_it_never_returns_a_plan_worse_than_the_initial_one(method):
    instance, optimum = proven("25x4-medium-1")
    initial = mfisp.read_plan(PROVEN / "25x4-medium-1.plan.json")
    assert mfisp.solve(instance, method, iterations=3, initial=initial).cost == pytest.approx(optimum)


def test_an_initial_plan_survives_added_and_removed_orders():
    instance, _ = proven("25x4-medium-1")
    initial = mfisp.read_plan(PROVEN / "25x4-medium-1.plan.json")
    gone, *kept = instance.orders
    changed = instance.replace(orders=[*kept, gone.replace(id="new")])
    result = search(changed, iterations=0, initial=initial)

    def trips(plan):
        return {trip.stops for part in plan.factories for vehicle in part.vehicles for trip in vehicle.trips}

    assert {stops for stops in trips(initial) if gone.id not in stops} <= trips(result.plan)
    assert ("new",) in trips(result.plan)


def test_an_unknown_parameter_is_refused_with_the_nearest_name():
    with pytest.raises(mfisp.InputError, match="did you mean 'population'"):
        search(mfisp.generate(5, 2), parameters={"populaton": 3})


@pytest.mark.parametrize("seed", range(10))
def test_a_few_enormous_legs_do_not_blur_its_costs(seed):
    instance = mfisp.read(ROOT / "tests/fixtures/search/long-legs.json")
    assert search(instance, iterations=30_000, seed=seed).cost == pytest.approx(1858.92, abs=0.005)


def test_parameters_of_parts_that_are_gone_are_still_accepted():
    instance = mfisp.generate(12, 2)
    assert (
        search(instance, parameters={"adaptive": False, "recombination": False, "tails_share": 2}).plan
        == search(instance).plan
    )
