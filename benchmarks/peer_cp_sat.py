"""The whole problem in OR-Tools CP-SAT: routes as circuits, and machines and fleets as intervals.

It uses the same structure as mfisp: a trip's orders are made together, and a fleet is only a number.
"""

from itertools import permutations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

import mfisp
from mfisp.engine.problem import Problem, to_problem
from mfisp.engine.schedule import Schedule, dispatched, to_plan

_TICKS = 100  # to the hour, and to the tonne
_FOUND = (cp_model.OPTIMAL, cp_model.FEASIBLE)
_HINT_SHARE = 0.15
_WORKERS = 4  # fewer would switch off its neighbourhood searches


def _ticks(value: float) -> int:
    return round(value * _TICKS)


class _Model:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        self.orders = range(problem.n_orders)
        longest = np.where(np.isfinite(problem.processing), problem.processing, 0).max(axis=0).sum()
        self.horizon = _ticks(3 * longest / problem.n_factories + 4 * problem.travel.max())
        self.leaves, self.arrives, self.making = (self.numbers(self.horizon) for _ in range(3))
        self.hours, self.load = (
            self.numbers(self.horizon),
            self.numbers(int(problem.vehicle.max_load * _TICKS)),
        )
        self.driven = self.numbers(int(10 * problem.distance.max()))
        self.maker = self.numbers(problem.n_factories - 1)
        self.costs: list[Any] = []
        self.legs = {pair: self.leg(*pair) for pair in permutations(self.orders, 2) if self.fit(*pair)}
        self.firsts: dict[tuple[int, int], Any] = {}
        self.lasts: dict[tuple[int, int], Any] = {}
        self.fleets = [self.factory(factory) for factory in range(problem.n_factories)]
        self.routes()
        self.model.minimize(sum(self.costs))

    def numbers(self, most: int) -> list[Any]:
        return [self.model.new_int_var(0, most, "") for _ in self.orders]

    def fit(self, one: int, other: int) -> bool:
        return self.problem.weight[one] + self.problem.weight[other] <= self.problem.vehicle.max_load

    def leg(self, i: int, j: int) -> Any:
        problem, used = self.problem, self.model.new_bool_var("")
        for rule in (
            self.maker[j] == self.maker[i],
            self.leaves[j] == self.leaves[i],
            self.arrives[j] == self.arrives[i] + _ticks(problem.service[i] + problem.hours.between[i, j]),
            self.load[j] == self.load[i] + _ticks(problem.weight[j]),
            self.making[j] == self.making[i] + self.hours[j],
            self.driven[j] == self.driven[i] + round(problem.km.between[i, j]),
        ):
            self.model.add(rule).only_enforce_if(used)
        self.costs.append(problem.vehicle.empty_rate * problem.km.between[i, j] * used)
        return used

    def factory(self, factory: int) -> Any:
        problem, model = self.problem, self.model
        fleet = model.new_int_var(0, int(problem.fleet_limit[factory]), "")
        batches, drives = [], []
        for j in self.orders:
            hours = problem.processing[factory, j]
            if hours == np.inf:
                model.add(self.maker[j] != factory)
                continue
            here, first, last = (model.new_bool_var("") for _ in range(3))
            self.firsts[factory, j], self.lasts[factory, j] = first, last
            model.add(self.maker[j] == factory).only_enforce_if(here)
            model.add(self.maker[j] != factory).only_enforce_if(~here)
            model.add(self.hours[j] == _ticks(hours)).only_enforce_if(here)
            model.add(fleet >= here)
            model.add_implication(first, here)
            model.add_implication(last, here)
            for rule in (
                self.arrives[j] == self.leaves[j] + _ticks(problem.hours.outward[factory, j]),
                self.load[j] == _ticks(problem.weight[j]),
                self.making[j] == self.hours[j],
                self.driven[j] == round(problem.km.outward[factory, j]),
            ):
                model.add(rule).only_enforce_if(first)
            start, made, away = (model.new_int_var(0, self.horizon, "") for _ in range(3))
            model.add(made <= self.leaves[j]).only_enforce_if(last)
            batches.append(model.new_optional_interval_var(start, self.making[j], made, last, ""))
            back = self.arrives[j] + _ticks(
                problem.service[j] + problem.hours.homeward[j, factory] + problem.vehicle.turnaround
            )
            drives.append(model.new_optional_interval_var(self.leaves[j], away, back, last, ""))
            self.costs.append(problem.energy_rate[factory] * hours * here)
            self.costs.append(
                problem.vehicle.empty_rate
                * (problem.km.outward[factory, j] * first + problem.km.homeward[j, factory] * last)
            )
        model.add_no_overlap(batches)
        model.add_cumulative(drives, [1] * len(drives), fleet)
        self.costs.append(problem.vehicle.fixed_cost * fleet)
        return fleet

    def routes(self) -> None:
        problem, model = self.problem, self.model
        arcs = [(i + 1, j + 1, used) for (i, j), used in self.legs.items()]
        for j in self.orders:
            for ends, arc in ((self.firsts, (0, j + 1)), (self.lasts, (j + 1, 0))):
                anywhere = model.new_bool_var("")
                model.add(anywhere == sum(used for (_, order), used in ends.items() if order == j))
                arcs.append((*arc, anywhere))
            model.add(self.leaves[j] >= self.making[j])
            model.add(self.arrives[j] >= self.leaves[j])
            self.costs.append(problem.vehicle.load_rate * problem.weight[j] * self.driven[j])
            if np.isfinite(problem.due[j]):
                late = model.new_int_var(0, 2 * self.horizon, "")
                model.add(late >= self.arrives[j] - _ticks(problem.due[j]))
                self.costs.append(problem.penalty[j] / _TICKS * late)
        model.add_multiple_circuit(arcs)

    def hint(self, seconds: float) -> None:
        """Start from a trip for each order. Without a first plan, its neighbourhood searches never run."""
        easy, solver = self.model.clone(), cp_model.CpSolver()
        easy.add_bool_and(~used for used in self.legs.values())
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, _WORKERS
        if solver.solve(easy) in _FOUND:
            for index, value in enumerate(solver.response_proto.solution):
                self.model.add_hint(self.model.get_int_var_from_proto_index(index), value)

    def schedules(self, solver: cp_model.CpSolver) -> list[Schedule]:
        following = {i: j for (i, j), used in self.legs.items() if solver.value(used)}
        trips: list[list[tuple[int, tuple[int, ...]]]] = [[] for _ in self.fleets]
        starts = [start for start, used in self.firsts.items() if solver.value(used)]
        for factory, order in sorted(starts, key=lambda start: solver.value(self.leaves[start[1]])):
            stops = [order]
            while stops[-1] in following:
                stops.append(following[stops[-1]])
            trips[factory].append((factory, tuple(stops)))
        return [
            dispatched(self.problem, factory, {factory: solver.value(self.fleets[factory])}, own)
            for factory, own in enumerate(trips)
        ]


def cp_sat(instance: mfisp.Instance, seconds: float, seed: int) -> mfisp.Plan | None:
    problem = to_problem(instance)
    built, solver = _Model(problem), cp_model.CpSolver()
    built.hint(_HINT_SHARE * seconds)
    solver.parameters.max_time_in_seconds = (1 - _HINT_SHARE) * seconds
    solver.parameters.random_seed, solver.parameters.num_workers = seed, _WORKERS
    # The linear relaxation is too weak to pay, so the neighbourhood searches get its time.
    solver.parameters.subsolvers.append("quick_restart_no_lp")
    if solver.solve(built.model) not in _FOUND:
        return None
    return to_plan(instance, problem, built.schedules(solver))
