"""One thread's workspace, driven in slices so that it can be stopped."""

import math
from typing import NamedTuple

import numpy as np

from mfisp.engine.clock import clock
from mfisp.engine.problem import Problem
from mfisp.engine.reasons import impossible_orders
from mfisp.engine.run import Run
from mfisp.heuristics.plus.country import Draft, Parts
from mfisp.heuristics.plus.loading import adopt_current, best_schedule
from mfisp.heuristics.plus.parameters import Parameters
from mfisp.heuristics.plus.setup import Roads, new_workspace, order_table, roads_of
from mfisp.heuristics.plus.steps import FLEET, GROUP, LEAD, MOVES, SHIFT, TRIPS, anneal, load
from mfisp.heuristics.randomness import new_rng

_SLICE_SECONDS = 0.02
_LEAST_SLICES = 30
_SPEED_SMOOTHING = 0.3
_CAREFUL_RATE_IN_DESCENT = 0.3
_MOST_WEIGHT_OF_SEQUENCE = 16


class Effort(NamedTuple):
    """An amount of work: a count of steps where the run must be repeatable, and otherwise seconds."""

    amount: float
    in_steps: bool

    def scaled(self, factor: float) -> "Effort":
        return Effort(self.amount * factor, self.in_steps)


class Groundwork(NamedTuple):
    """What is worked out once, for all threads."""

    roads: Roads
    orders: np.ndarray
    impossible: frozenset[int]  # orders that no plan can serve, on which no step need be spent

    @classmethod
    def of(cls, problem: Problem) -> "Groundwork":
        roads = roads_of(problem)
        return cls(roads, order_table(problem, roads), frozenset(impossible_orders(problem)))


class Annealer:
    def __init__(self, run: Run, parameters: Parameters, groundwork: Groundwork, stream: int) -> None:
        self._run, self._roads, self._impossible = run, groundwork.roads, groundwork.impossible
        self._memory = new_workspace(run.problem, groundwork.orders)
        self._space = self._memory[0]
        self._space["rng"] = new_rng(run.seed, stream)[0]
        self._shares = np.array([getattr(parameters, f"{move}_share") for move in MOVES])
        self._drop_useless_moves(run.problem)
        self._factories: list[int] = []
        self.steps_per_second = 1e3

    def _drop_useless_moves(self, problem: Problem) -> None:
        has_choice_of_group = np.bincount(problem.groups["factory"], minlength=1).max() > 1
        self._shares[GROUP] *= has_choice_of_group
        self._shares[LEAD] *= self._space["sequenced"] and max(map(len, problem.opens)) > 1
        if not self._space["sequenced"]:  # Then a vehicle that can make many trips is all that a group needs.
            self._shares[TRIPS] = 0
            self._shares[SHIFT] *= problem.n_factories > 1
            has_choice = has_choice_of_group or problem.n_factories > 1 or problem.groups["single_trip"].any()
            self._shares[FLEET] *= has_choice and problem.groups["fixed_cost"].any()

    @property
    def has_orders(self) -> bool:
        return bool(self._space["n_in_play"])

    @property
    def steps(self) -> int:
        return int(self._space["steps"])

    @property
    def typical_setback(self) -> float:
        """The scale of temperatures: half the upper quartile of the latest rises in cost.

        A rise above the whole plan's cost, such as a road that is all but closed, is no guide to anything.
        """
        setbacks = self._space["setbacks"][: self._space["n_setbacks"]]
        setbacks = setbacks[setbacks <= self._space["best"]["cost"]]
        return 0.5 * float(np.quantile(setbacks, 0.75)) if len(setbacks) else 0.0

    def load(self, draft: Draft) -> None:
        self._factories = list(draft.schedules)
        missing = [order for order in draft.missing if order not in self._impossible]
        load(self._memory, self._roads, draft.schedules, missing)

    def best(self) -> Parts:
        return {factory: best_schedule(self._memory, factory) for factory in self._factories}

    def current(self) -> Parts:
        """Where the search stands now. The best plan is forgotten."""
        adopt_current(self._memory)
        return self.best()

    def descend(self, effort: Effort) -> None:
        """Take no step uphill, but often carry one through to see how large it would have been."""
        usual = self._space["careful_rate"].item()
        self._space["careful_rate"] = _CAREFUL_RATE_IN_DESCENT
        self.cool(effort, 0.0, 0.0)
        self._space["careful_rate"] = usual

    def cool(self, effort: Effort, hot: float, cold: float, insisting: bool = True) -> None:
        """While `insisting`, orders that stay unserved take turns, whatever that costs."""
        if not self.has_orders:
            return
        wheel, self._space["insisting"] = self._space["wheel"], insisting
        wheel["share"][: len(MOVES)] = self._shares
        wheel["share"][SHIFT] *= self._weight_of_sequence()
        wheel["steps_to_setting"] = 0
        decay = math.log(cold / hot) if hot > 0 else 0.0
        if effort.in_steps:
            self._cool_for_steps(round(effort.amount), hot, decay)
        else:
            self._cool_for_seconds(effort.amount, hot, decay)

    def _weight_of_sequence(self) -> float:
        """In long sequences of short trips, their order matters more than what is on them."""
        trips = self._space["now"]["factories"]["n_trips"][self._factories]
        stops_per_trip = self._space["n_in_play"] / max(1, trips.sum())
        return float(np.clip(trips.mean() / (3 * stops_per_trip**2), 1, _MOST_WEIGHT_OF_SEQUENCE))

    def _cool_for_steps(self, steps: int, temperature: float, decay: float) -> None:
        cooling = math.exp(decay / max(steps, 1))
        while steps > 0 and not self._run.should_stop():
            count = min(steps, self._steps_in(_SLICE_SECONDS))
            temperature = self._slice(count, temperature, cooling)
            steps -= count

    def _cool_for_seconds(self, seconds: float, hot: float, decay: float) -> None:
        started = clock.now()
        while (spent := clock.now() - started) < seconds and not self._run.should_stop():
            count = self._steps_in(min(_SLICE_SECONDS, seconds / _LEAST_SLICES))
            self._slice(count, hot * math.exp(decay * spent / seconds), 1.0)

    def _steps_in(self, seconds: float) -> int:
        return 1 + int(seconds * self.steps_per_second)

    def _slice(self, steps: int, temperature: float, cooling: float) -> float:
        started = clock.now()
        temperature = anneal(self._memory, self._roads, steps, float(temperature), cooling)
        rate = steps / max(clock.now() - started, 1e-5)
        self.steps_per_second += _SPEED_SMOOTHING * (rate - self.steps_per_second)
        return temperature
