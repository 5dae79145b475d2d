"""One thread's workspace, driven in slices so that it can be stopped."""

import math
from typing import NamedTuple

import numpy as np

from mfisp.engine.clock import clock
from mfisp.engine.run import Run
from mfisp.heuristics.plus.annealing import FLEET, MOVES, SHIFT, TRIPS, anneal
from mfisp.heuristics.plus.country import Draft, Parts
from mfisp.heuristics.plus.loading import adopt_current, best_schedule, load
from mfisp.heuristics.plus.parameters import Parameters
from mfisp.heuristics.plus.workspace import Roads, new_workspace
from mfisp.heuristics.randomness import new_rng

_SLICE_SECONDS = 0.02
_LEAST_SLICES = 30


class Effort(NamedTuple):
    """An amount of work: a count of steps where the run must be repeatable, and otherwise seconds."""

    amount: float
    in_steps: bool

    def scaled(self, factor: float) -> "Effort":
        return Effort(self.amount * factor, self.in_steps)


class Annealer:
    def __init__(
        self, run: Run, parameters: Parameters, roads: Roads, orders: np.ndarray, stream: int
    ) -> None:
        self._run, self._roads = run, roads
        self._memory = new_workspace(run.problem, orders)
        self._space = self._memory[0]
        self._space["rng"] = new_rng(run.seed, stream)[0]
        self._space["resource"]["adapts"] = parameters.adaptive
        self._priors = np.array([getattr(parameters, f"{move}_share") for move in MOVES])
        if not self._space["timed"]:  # Then sequence is nothing, and a second vehicle is never worth having.
            self._priors[TRIPS] = 0
            self._priors[[FLEET, SHIFT]] *= run.problem.n_factories > 1
            self._priors[FLEET] *= run.problem.vehicle.fixed_cost > 0
        self._factories: list[int] = []
        self.steps_per_second = 1e3

    @property
    def steps(self) -> int:
        return int(self._space["steps"])

    @property
    def typical_setback(self) -> float:
        """The scale of temperatures: half the upper quartile of the latest rises in cost."""
        setbacks = self._space["setbacks"][: self._space["n_setbacks"]]
        return 0.5 * float(np.quantile(setbacks, 0.75)) if len(setbacks) else 0.0

    def load(self, draft: Draft) -> None:
        self._factories = list(draft.schedules)
        load(self._memory, self._roads, *draft)

    def best(self) -> Parts:
        return {factory: best_schedule(self._memory, factory) for factory in self._factories}

    def current(self) -> Parts:
        """Where the search stands now. The best plan is forgotten."""
        adopt_current(self._memory)
        return self.best()

    def descend(self, effort: Effort) -> None:
        """Take no step uphill, but often carry one through to see how large it would have been."""
        usual = self._space["careful_rate"].item()
        self._space["careful_rate"] = 0.3
        self.cool(effort, 0.0, 0.0)
        self._space["careful_rate"] = usual

    def cool(self, effort: Effort, hot: float, cold: float) -> None:
        if not self._space["n_in_play"]:
            return
        resource = self._space["resource"]
        resource["prior"][: len(MOVES)] = self._priors
        resource["prior"][SHIFT] *= self._weight_of_sequence()
        resource["steps_to_adapting"] = 0
        decay = math.log(cold / hot) if hot > 0 else 0.0
        if effort.in_steps:
            self._cool_for_steps(round(effort.amount), hot, decay)
        else:
            self._cool_for_seconds(effort.amount, hot, decay)

    def _weight_of_sequence(self) -> float:
        """In long sequences of short trips, their order matters more than what is on them."""
        trips = self._space["now"]["factories"]["n_trips"][self._factories]
        stops_per_trip = self._space["n_in_play"] / trips.sum()
        return float(np.clip(trips.mean() / (3 * stops_per_trip**2), 1, 16))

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
        self.steps_per_second += 0.3 * (rate - self.steps_per_second)
        return temperature
