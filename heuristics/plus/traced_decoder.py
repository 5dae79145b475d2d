"""The decoder of hbica-plus, laid open for certification. An encoding is one schedule for each factory."""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise, permutations
from typing import Any

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.timetable import CostParts
from mfisp.engine.jit import entry
from mfisp.engine.run import Run
from mfisp.engine.schedule import IDLE, Schedule, completions, left_out, to_plan
from mfisp.engine.timing import reached
from mfisp.errors import SolverFault
from mfisp.heuristics.decoding import Decoded, OrderTrace
from mfisp.heuristics.plus.annealer import Annealer, Effort, Groundwork
from mfisp.heuristics.plus.country import Country, Draft, blank
from mfisp.heuristics.plus.loading import unpack_best
from mfisp.heuristics.plus.parameters import Parameters
from mfisp.heuristics.plus.setup import Roads, new_workspace
from mfisp.heuristics.plus.steps import load
from mfisp.heuristics.plus.workspace import NONE

Encoding = tuple[Schedule, ...]
_STEPS_FOR_A_SAMPLE = Effort(500, in_steps=True)


class TripDecoder:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._problem = instance, Run(instance).problem
        self._groundwork = Groundwork.of(self._problem)
        self._memory = new_workspace(self._problem, self._groundwork.orders)
        # The search skips the clock where it cannot matter.
        self._memory[0]["timed"] = self._memory[0]["sequenced"] = True

    def samples(self, count: int, seed: int) -> Iterator[Encoding]:
        return islice(self._endless_samples(seed), count)

    def decode(self, encoding: Sequence[Schedule]) -> Decoded:
        problem, ids = self._problem, [order.id for order in self._instance.orders]
        load(self._memory, self._groundwork.roads, dict(enumerate(encoding)))
        now, traces, trip_costs = self._memory[0]["now"], {}, {}
        for factory, schedule in enumerate(encoding):
            done, driven = self._completions(factory, schedule), Counter[int]()
            for stops, group in zip(schedule.trips, schedule.groups, strict=True):
                trip = now["trips"][now["stops"][stops[0]]["trip"]]
                driven[group] += 1
                is_first = driven[group] <= now["fleets"][group]["n_vehicles"]
                trip_costs[ids[stops[0]]] = self._costs(trip, stops, is_first)
                for order, arrival in zip(stops, self._arrivals(trip, stops), strict=True):
                    figures = (
                        done[order],
                        trip["departure"],
                        arrival,
                        trip["load"] - now["stops"][order]["unloaded"],
                    )
                    traces[ids[order]] = OrderTrace(*map(float, figures))
        parts = CostParts.sum(trip_costs.values())
        if not math.isclose(parts.total, now["cost"], rel_tol=1e-9, abs_tol=1e-9):
            raise SolverFault(f"the search prices a plan at {now['cost']}, and its parts at {parts.total}")
        skip_costs = problem.skip_cost[left_out(problem, encoding)]
        parts = CostParts.sum([parts, CostParts(skipped=float(skip_costs[np.isfinite(skip_costs)].sum()))])
        return Decoded(to_plan(self._instance, problem, encoding), parts, traces, trip_costs)

    def _completions(self, factory: int, schedule: Schedule) -> dict[int, float]:
        """The search keeps only when each trip's last order is done. The others are timed by its kernels."""
        now, problem = self._memory[0]["now"], self._problem
        made = [order for order in schedule.orders if not problem.from_stock[factory, order]]
        done = dict.fromkeys(schedule.orders, 0.0) | completions(
            problem, factory, schedule.production or made
        )
        for stops in schedule.trips:
            last = max(stops, key=done.__getitem__)
            done[last] = now["trips"][now["stops"][last]["trip"]]["made"]
        return done

    def _arrivals(self, trip: Any, stops: Sequence[int]) -> Iterator[float]:
        unloaded_at, hours = trip["departure"], 0.0
        for order in stops:
            stop, service = self._memory[0]["now"]["stops"][order], self._problem.service[order]
            yield unloaded_at + stop["hours"] - hours
            unloaded_at, hours = reached(stop, trip["departure"]) + service, stop["hours"] + service

    def _costs(self, trip: Any, stops: Sequence[int], is_first: bool) -> CostParts:
        """The search keeps one sum for all that a trip costs at any departure. Fuel is the rest of it."""
        problem, vehicle = self._problem, self._problem.groups[trip["group"]]
        at_stops = self._memory[0]["now"]["stops"][list(stops)]
        overdue = np.maximum(0, at_stops["not_before"] - problem.due[list(stops)])
        sure_lateness = problem.penalty[list(stops)] @ overdue
        energy = problem.energy_rate[trip["factory"]] * trip["processing"]
        per_km = vehicle["km_cost"] * (at_stops["driven"][-1] + trip["home_leg"])
        fuel = max(0.0, trip["cost"] - energy - per_km - sure_lateness)
        vehicles = per_km + vehicle["fixed_cost"] * is_first
        return CostParts(*map(float, (energy, fuel, vehicles, trip["lateness"] + sure_lateness)))

    def encoding_count(self) -> float:
        """Factories are priced apart, so each one's schedules need trying only once."""
        n = self._problem.n_orders
        if self._problem.has_rules:
            return math.inf  # Groups and lines multiply them past all reach.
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
        best = (math.inf if orders else 0.0), IDLE
        for sequence in permutations(orders) if orders else ():
            cost, cuts, fleet = _best_cuts(self._memory, self._groundwork.roads, factory, np.array(sequence))
            if cost < best[0]:
                ends = [0, *(place + 1 for place in range(len(sequence)) if cuts >> place & 1)]
                trips = [sequence[start:end] for start, end in pairwise(ends)]
                best = cost, Schedule.of_one_group(factory, fleet, trips)
        return best

    def _endless_samples(self, seed: int) -> Iterator[Encoding]:
        problem, rng = self._problem, random.Random(seed)
        annealer = Annealer(Run(self._instance, seed=seed), Parameters(), self._groundwork, 0)

        def loaded(draft: Draft) -> Country:
            annealer.load(draft)  # This also mends whatever breaks a rule.
            return Country.of(problem, annealer.best())

        for favourite in (0, problem.n_factories - 1):  # All other factories stay empty where they can.
            for cut_rate in (0.0, 1.0):
                for fleet in (1, problem.n_orders):
                    yield loaded(self._drawn(rng, favourite, cut_rate, fleet)).schedules
        while True:
            yield loaded(self._drawn(rng, None, rng.random(), rng.randint(1, 3))).schedules
            built = loaded(blank(problem, rng))
            yield built.schedules
            heat = rng.random() * built.cost / problem.n_orders
            annealer.cool(_STEPS_FOR_A_SAMPLE, heat, heat)
            yield Country.of(problem, annealer.current()).schedules

    def _drawn(self, rng: random.Random, favourite: int | None, cut_rate: float, fleet: int) -> Draft:
        problem, homes = self._problem, self._problem.groups["factory"]
        locked = [order for stops in problem.locks for order in stops]
        trips: list[list[tuple[int, tuple[int, ...]]]] = [[] for _ in range(problem.n_factories)]
        for order in rng.sample(range(problem.n_orders), problem.n_orders):
            able = np.flatnonzero(problem.carriers(order)).tolist()
            if order in locked or order in self._groundwork.impossible:
                continue
            group = rng.choice([group for group in able if homes[group] == favourite] or able)
            own = trips[homes[group]]
            joined = (*own[-1][1], order) if own and own[-1][0] == group and rng.random() >= cut_rate else ()
            if joined and problem.weight[list(joined)].sum() <= problem.groups["max_load"][group]:
                own[-1] = group, joined
            else:
                own.append((group, (order,)))
        schedules = {}
        for factory, own in enumerate(trips):
            groups = tuple(group for group, _ in own)
            vehicles = {group: min(fleet, int(problem.groups["count"][group])) for group in groups}
            orders = [order for _, stops in own for order in stops]
            production = tuple(rng.sample(orders, len(orders)))
            schedules[factory] = Schedule(vehicles, tuple(stops for _, stops in own), groups, production)
        return Draft(schedules, tuple(locked))


@entry
def _best_cuts(
    memory: np.ndarray, roads: Roads, factory: int, sequence: np.ndarray
) -> tuple[float, int, int]:
    """The cheapest way to cut a sequence into trips (a bit for each stop that ends one), and its fleet."""
    space, size = memory[0], len(sequence)
    for other in range(space.n_factories):
        space.best.first[other], space.best.n_vehicles[other] = NONE, 0
    space.best.first[factory] = sequence[0]
    least, best_cuts, best_fleet = np.inf, 0, 0
    for cuts in range(1 << (size - 1), 1 << size):
        n_trips = 0
        for place in range(size):
            space.best.following[sequence[place]] = sequence[place + 1] if place + 1 < size else NONE
            space.best.ends_trip[sequence[place]], space.best.group[sequence[place]] = (
                cuts >> place & 1,
                factory,
            )
            n_trips += cuts >> place & 1
        for fleet in range(1, min(n_trips, space.groups[factory]["count"]) + 1):
            space.best.n_vehicles[factory] = fleet
            if unpack_best(space, roads) and space.now.cost < least:
                least, best_cuts, best_fleet = space.now.cost, cuts, fleet
    return least, best_cuts, best_fleet
