"""Plans for the tests of the checker and the outputs, made without a solver."""

import random
from dataclasses import replace
from itertools import zip_longest

import mfisp
from mfisp import FactoryPlan, Plan, Trip, Unserved, VehiclePlan

# An hour's drive is 10 km, and nothing but what a test sets costs anything.
FREE_VEHICLE = mfisp.Vehicle(capacity=10, speed=10, fixed_cost=0, turnaround=0.5, load_fuel=0, drag_fuel=0)
FREE_COSTS = mfisp.Costs(power=0, electricity_price=1, fuel_price=0, late_penalty=10)


def road(orders, factory=(), **fields):
    """The factory F and orders on one road. Each is {id: fields}, `far` hours from F and made in `hours`."""
    jobs = []
    for name, own in orders.items():
        own = {"far": 1, "hours": 1, "weight": 1} | own
        place, making = {"x": 10 * own.pop("far"), "y": 0}, own.pop("hours")
        jobs.append({"id": name, "processing": {} if "stock" in own else {"F": making}} | place | own)
    defaults = {"vehicle": FREE_VEHICLE, "costs": FREE_COSTS}
    factories = [{"id": "F", "x": 0, "y": 0} | dict(factory), *fields.pop("more_factories", ())]
    return mfisp.Instance(factories=factories, orders=jobs, **defaults | fields)


def plan(production, *vehicles, **left_out):
    """For F. A vehicle is "ab c" for two trips, or "van: ab c" to name its group."""
    fleet = []
    for vehicle in vehicles:
        group, _, trips = vehicle.rpartition(":")
        fleet.append(VehiclePlan([Trip(list(stops)) for stops in trips.split()], group or None))
    return Plan([FactoryPlan("F", list(production), fleet)], **left_out)


def decided(decisions, lines=None, start=None, breaks=()):
    """A `plan` with its lines, its first vehicle's start, and the breaks on each of that one's trips."""
    (part,) = decisions.factories
    first, *others = part.vehicles
    trips = [replace(trip, breaks=own or ()) for trip, own in zip_longest(first.trips, breaks)]
    vehicles = [replace(first, trips=trips, start=start), *others]
    return replace(decisions, factories=[replace(part, vehicles=vehicles, lines=lines)])


def priced(instance, decisions, **known):
    verdict = mfisp.check(instance, decisions)
    assert verdict.violations == ()
    return mfisp.Result(instance=instance, plan=decisions, factories=verdict.factories, **known)


def drawn(instance, seed=0, **known):
    """A random feasible result under any rules. An order that finds no place is left out."""
    rng = random.Random(seed)
    locked = {order for lock in instance.locked for order in lock.stops}
    optional = {order.id for order in instance.orders if order.skip_cost is not None} - locked
    orders = {order.id: order for order in instance.orders}
    parts, waiting = {factory.id: FactoryPlan(factory.id) for factory in instance.factories}, dict(orders)

    def whole(parts, waiting):
        unserved = [Unserved(order, "no room was found") for order in waiting if order not in optional]
        return Plan(list(parts.values()), [order for order in waiting if order in optional], unserved)

    free = [(order,) for order in orders if order not in locked]
    for stops in [*(lock.stops for lock in instance.locked), *rng.sample(free, len(free))]:
        rest = {name: order for name, order in waiting.items() if name not in stops}
        for _ in range(12):
            factory = rng.choice(instance.factories).id
            made = [order for order in stops if factory not in orders[order].stock]
            vehicles = _with_stops(rng, parts[factory].vehicles, instance.groups[factory], stops)
            trial = parts | {factory: FactoryPlan(factory, [*parts[factory].production, *made], vehicles)}
            if mfisp.check(instance, whole(trial, rest)).feasible:
                parts, waiting = trial, rest
                break
    return priced(instance, whole(parts, waiting), **known)


def with_random_decisions(instance, decisions, seed):
    """Other lines, starts and breaks, as far as the plan then stays feasible."""
    rng = random.Random(seed)
    for _ in range(10):
        parts = list(decisions.factories)
        at = rng.randrange(len(parts))
        part, count = parts[at], next(f.line_count for f in instance.factories if f.id == parts[at].id)
        vehicles = [
            replace(
                own,
                trips=[
                    replace(t, breaks=rng.sample(range(len(t.stops) + 1), rng.randint(0, 1)))
                    for t in own.trips
                ],
            )
            if rng.random() < 0.5
            else replace(own, start=rng.choice([None, rng.uniform(0, 5)]))
            for own in part.vehicles
        ]
        lines = [rng.randint(1, count) for _ in part.production]
        parts[at] = replace(part, **rng.choice([{"lines": lines}, {"vehicles": vehicles}]))
        if mfisp.check(instance, trial := replace(decisions, factories=parts)).feasible:
            decisions = trial
    return decisions


def _with_stops(rng, vehicles, groups, stops):
    vehicles = list(vehicles)
    if not vehicles or rng.random() < 0.3:
        return [*vehicles, VehiclePlan([Trip(stops)], rng.choice(groups).id if groups else None)]
    at = rng.randrange(len(vehicles))
    *earlier, last = vehicles[at].trips
    ending = [Trip([*last.stops, *stops])] if rng.random() < 0.6 else [last, Trip(stops)]
    vehicles[at] = replace(vehicles[at], trips=[*earlier, *ending])
    return vehicles
