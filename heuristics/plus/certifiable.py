"""The decoder of hbica-plus, laid open for certification. An encoding is one schedule for each factory."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice, pairwise, permutations

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.timetable import CostParts
from mfisp.engine.jit import entry
from mfisp.engine.problem import to_problem
from mfisp.engine.run import Run
from mfisp.engine.schedule import Schedule, to_plan
from mfisp.errors import SolverFault
from mfisp.heuristics.decoding import Decoded, OrderTrace
from mfisp.heuristics.plus.annealer import Annealer, Effort
from mfisp.heuristics.plus.country import Country, blank
from mfisp.heuristics.plus.loading import load, unpack_best
from mfisp.heuristics.plus.parameters import Parameters
from mfisp.heuristics.plus.workspace import NONE, Roads, new_workspace, order_table, roads_of

Encoding = tuple[Schedule, ...]


class TripDecoder:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._problem = instance, to_problem(instance)
        self._roads = roads_of(self._problem)
        self._orders = order_table(self._problem, self._roads)
        self._memory = new_workspace(self._problem, self._orders)
        self._memory[0]["timed"] = True  # The search skips the clock where no order can be late.

    def samples(self, count: int, seed: int) -> Iterator[Encoding]:
        return islice(self._endless_samples(seed), count)

    def decode(self, encoding: Sequence[Schedule]) -> Decoded:
        problem = self._problem
        load(self._memory, self._roads, dict(enumerate(encoding)))
        now = self._memory[0]["now"]
        traces, costs, trip_costs = {}, [], {}
        for factory, schedule in enumerate(encoding):
            plant = now["factories"][factory]
            costs.append(
                CostParts(vehicles=problem.vehicle.fixed_cost * plant["fleet"], lateness=plant["lateness"])
            )
            for position, stops in enumerate(schedule.trips):
                trip = now["trips"][now["stops"][stops[0]]["trip"]]
                energy = problem.energy_rate[factory] * trip["processing"]
                costs.append(CostParts(energy=energy, fuel=max(0.0, trip["cost"] - energy)))
                vehicle = problem.vehicle.fixed_cost * (position < plant["fleet"])
                own = replace(costs[-1], vehicles=vehicle, lateness=trip["lateness"])
                trip_costs[self._instance.orders[stops[0]].id] = own
                done = trip["made"] - trip["processing"]
                for order in stops:
                    stop = now["stops"][order]
                    done += problem.processing[factory, order]
                    arrival, aboard = trip["departure"] + stop["offset"], trip["load"] - stop["unloaded"]
                    figures = done, trip["departure"], arrival, aboard
                    traces[self._instance.orders[order].id] = OrderTrace(*map(float, figures))
        parts = CostParts(*map(float, vars(CostParts.sum(costs)).values()))
        if not math.isclose(parts.total, now["cost"], rel_tol=1e-9, abs_tol=1e-9):
            raise SolverFault(f"the search prices a plan at {now['cost']}, and its parts at {parts.total}")
        return Decoded(to_plan(self._instance, problem, encoding), parts, traces, trip_costs)

    def encoding_count(self) -> int:
        """Factories are priced apart, so each one's schedules need trying only once."""
        n = self._problem.n_orders
        return self._problem.n_factories * sum(math.perm(n, k) * 2 ** (k - 1) * k for k in range(1, n + 1))

    def best_of_all(self) -> Encoding:
        everyone = range(self._problem.n_orders)
        subsets = [subset for size in range(len(everyone) + 1) for subset in combinations(everyone, size)]
        cheapest: dict[frozenset[int], tuple[float, Encoding]] = {frozenset(): (0.0, ())}
        for factory in range(self._problem.n_factories):
            earlier, cheapest = cheapest, {}
            for subset in subsets:
                cost, schedule = self._best_schedule(factory, subset)
                for taken, (so_far, encoding) in earlier.items():
                    joined = taken.union(subset)
                    if taken.isdisjoint(subset) and so_far + cost < cheapest.get(joined, (math.inf,))[0]:
                        cheapest[joined] = so_far + cost, (*encoding, schedule)
        return cheapest[frozenset(everyone)][1]

    def _best_schedule(self, factory: int, orders: tuple[int, ...]) -> tuple[float, Schedule]:
        best = (math.inf if orders else 0.0), Schedule(0, ())
        for sequence in permutations(orders) if orders else ():
            cost, cuts, fleet = _best_cuts(self._memory, self._roads, factory, np.array(sequence))
            if cost < best[0]:
                ends = [0, *(place + 1 for place in range(len(sequence)) if cuts >> place & 1)]
                trips = tuple(sequence[start:end] for start, end in pairwise(ends))
                best = cost, Schedule(fleet, trips)
        return best

    def _endless_samples(self, seed: int) -> Iterator[Encoding]:
        problem, rng = self._problem, random.Random(seed)
        for favourite in (0, problem.n_factories - 1):  # All other factories stay empty where they can.
            for cut_rate in (0.0, 1.0):
                for fleet in (1, problem.n_orders):
                    yield self._drawn(rng, favourite, cut_rate, fleet)
        annealer = Annealer(Run(self._instance, seed=seed), Parameters(), self._roads, self._orders, 0)
        while True:
            yield self._drawn(rng, None, rng.random(), rng.randint(1, 3))
            annealer.load(blank(problem, rng))
            built = Country.of(annealer.best())
            yield built.schedules
            heat = rng.random() * built.cost / problem.n_orders
            annealer.cool(Effort(500, in_steps=True), heat, heat)
            yield Country.of(annealer.current()).schedules

    def _drawn(self, rng: random.Random, favourite: int | None, cut_rate: float, fleet: int) -> Encoding:
        problem = self._problem
        trips: list[list[tuple[int, ...]]] = [[] for _ in range(problem.n_factories)]
        for order in rng.sample(range(problem.n_orders), problem.n_orders):
            able = np.flatnonzero(np.isfinite(problem.processing[:, order])).tolist()
            own = trips[favourite if favourite in able else rng.choice(able)]
            if (
                own
                and rng.random() >= cut_rate
                and problem.weight[[*own[-1], order]].sum() <= problem.vehicle.max_load
            ):
                own[-1] += (order,)
            else:
                own.append((order,))
        limits = problem.fleet_limit.tolist()
        return tuple(
            Schedule(min(fleet, limit, len(own)), tuple(own))
            for own, limit in zip(trips, limits, strict=True)
        )


@entry
def _best_cuts(
    memory: np.ndarray, roads: Roads, factory: int, sequence: np.ndarray
) -> tuple[float, int, int]:
    """The cheapest way to cut a sequence into trips (a bit for each stop that ends one), and its fleet."""
    space, size = memory[0], len(sequence)
    for other in range(space.n_factories):
        space.best.first[other], space.best.fleet[other] = NONE, 0
    space.best.first[factory] = sequence[0]
    least, best_cuts, best_fleet = np.inf, 0, 0
    for cuts in range(1 << (size - 1), 1 << size):
        n_trips = 0
        for place in range(size):
            space.best.following[sequence[place]] = sequence[place + 1] if place + 1 < size else NONE
            space.best.ends_trip[sequence[place]] = cuts >> place & 1
            n_trips += cuts >> place & 1
        for fleet in range(1, min(n_trips, space.fleet_allowed[factory]) + 1):
            space.best.fleet[factory] = fleet
            if unpack_best(space, roads) and space.now.cost < least:
                least, best_cuts, best_fleet = space.now.cost, cuts, fleet
    return least, best_cuts, best_fleet
