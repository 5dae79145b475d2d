"""Moving plans into the general form's workspace and out of it, and setting its moves and prices."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from operator import itemgetter

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.engine.run import Run
from mfisp.engine.schedule import Schedule, VehicleDay
from mfisp.heuristics.plus.annealer import Annealer, Groundwork, Outcome
from mfisp.heuristics.plus.common.records import NONE
from mfisp.heuristics.plus.country import Draft, Parts
from mfisp.heuristics.plus.general import steps
from mfisp.heuristics.plus.general.records import MADE_HERE, Workspace
from mfisp.heuristics.plus.general.steps import MOVES, anneal
from mfisp.heuristics.plus.common.steps import PLACE_MISSING, RECORD, SHED_EXCESS, UNPACK
from mfisp.heuristics.plus.parameters import Parameters
from mfisp.heuristics.plus.tune import T

# While a plan has to keep to the rules, any excess is worse than an unserved order, and that than any cost.
_STRICT_PRICE, _STRICT_UNSERVED_PRICE = 1e200, 1e100


class GeneralAnnealer(Annealer):
    def __init__(self, run: Run, parameters: Parameters, groundwork: Groundwork, stream: int) -> None:
        super().__init__(run, groundwork, stream, Workspace)
        problem, space = run.problem, self.space
        self._lay_out_factories(problem)
        self.scale = 1e30
        self.space["fleet_budget"] = 1e300
        self._set_usual_prices(problem, groundwork.orders)
        shares = space["wheel"]["share"]
        shares[: len(MOVES)] = [T(move.upper(), dict(strings=5,trips=2,fleet=.5,shift=3,group=.5,lead=.1,jobs=0)[move]) for move in MOVES]
        makes_any = (np.isfinite(problem.processing) & ~problem.from_stock).any()
        shares[[steps.TRIPS, steps.LEAD, steps.JOBS]] *= problem.is_timed and makes_any
        shares[steps.GROUP] *= len(problem.groups) > 1
        shares[steps.SHIFT] *= not problem.groups["single_trip"].all()

    def _lay_out_factories(self, problem: Problem) -> None:
        space, line = self.space, 0
        for factory, (opens, pauses) in enumerate(zip(problem.opens, problem.pauses, strict=True)):
            groups, lines = problem.groups_at(factory), space["lines"][line : line + len(opens)]
            space["plants"][factory] = groups.start, groups.stop, line, line + len(opens), len(pauses)
            lines["factory"], lines["opens"], space["pauses"][factory, : len(pauses)] = factory, opens, pauses
            line += len(opens)
        stock = np.where(problem.from_stock, problem.release, MADE_HERE)
        space["stock"][: problem.n_orders, : problem.n_factories] = stock.T
        space["permits"][: len(problem.permits), : len(problem.groups)] = problem.permits

    def _set_usual_prices(self, problem: Problem, orders: np.ndarray) -> None:
        """Exceeding a limit by what one order takes of it costs about as much as a vehicle for that order."""

        def typical(values: np.ndarray) -> float:
            values = values[(values > 0) & (values < 1e29)]
            return float(np.median(values)) if len(values) else 1.0

        dearest_vehicle = problem.groups["fixed_cost"].max(initial=0)
        money = typical(orders["alone"][:, 0] + dearest_vehicle)
        hours = typical(problem.hours.outward.min(axis=0) + problem.service + np.where(np.isfinite(problem.processing), problem.processing, 0).max(axis=0))
        units = hours, typical(problem.weight), typical(problem.volume), typical(orders["remoteness"]), 1.0
        self.space["prices"] = self.space["usual_prices"] = money / np.array(units) * T("P0", 1)
        self.space["unserved_price"] = T("U", 10) * money

    def load(self, draft: Draft, strictly: bool = False) -> None:
        self._write(draft)
        if strictly:
            self._mend(UNPACK)
        else:
            self._do(UNPACK | PLACE_MISSING | RECORD)

    def reset(self) -> None:
        self.space["prices"] = self.space["usual_prices"]
        self.space["unserved_price"] = self.space["usual_prices"][4] * T("U2", 30)
        self.space["fleet_budget"], self.space["surcharge"], self.space["tune"][9] = 1e300, 0, 0

    def budget(self, factor, ratchet) -> None:
        self.space["unserved_price"] = self.space["usual_prices"][4] * T("U1", 30)
        self.space["fleet_budget"] = self.space["now"]["fleet_cost"] * factor
        self.space["surcharge"], self.space["tune"][9], self.space["tune"][12] = 0.1, ratchet, T("RAMP", 0.001)

    def finish(self) -> Outcome:
        space, found = self.space, []
        if space["has_feasible_best"]:
            found.append(self._ranked())
        self._do(RECORD)
        last = self._read()
        if not space["has_feasible_best"]:
            self._mend(0)
            found.append(self._ranked())
        best = min(found, key=itemgetter(0))[1]
        if max(map(len, self._run.problem.opens)) > 1 and np.isfinite(self._run.problem.due).any():
            # A plan gives each order to the line that is free first, which may save some lateness.
            in_play = space["in_play"][: space["n_in_play"]].copy()
            self._write(Draft({factory: schedule for factory, (schedule, _) in best.items()}))
            space["in_play"][: len(in_play)], space["n_in_play"] = in_play, len(in_play)
            self._do(UNPACK | RECORD)
            best = self._read()
        return Outcome(best, last)

    def _prepare(self, settling: bool) -> None:
        self.space["feasible_share"] = 1.0 if settling else T("FS", 0.3)
        self.space["price_step"] = T("PS_END", 0.001) if settling else T("PS", 0.0002)

    def _anneal(self, tasks: int, steps: int, temperature: float, cooling: float) -> float:
        ratio = temperature / self.scale
        self.space["tune"][7] = T("A", 0) if self.space["tune"][9] else T("A2", 0.05) * getattr(self, "weigh", 1) + 1e-9
        settling = self.space["feasible_share"] == 1
        if T("FLAT", 0): self.space["surcharge"] = T("FLAT", 0) * (ratio > T("SUR0", 0.015))
        if T("PEN", 0) and temperature > 0:
            self.space["prices"] = self.space["usual_prices"] * T("W0", 1) ** (np.log(temperature / T("T1", 3)) / np.log(T("T0", 15) / T("T1", 3))) * np.array([T("WT", 1), T("WL", 1), T("WV", 1), 1, 1]) ** (temperature > 1.3 * T("T1", 3))
        self.space["tune"][10] = 1e9 if settling else T("PMAX", 1e9)
        self.space["tune"][11] = T("WMAX", 30)
        t = anneal(self.memory, self._roads, tasks, steps, temperature, cooling)
        if T("TRACE", 0) and self.steps // T("TRACE", 0) != (self.steps - steps) // T("TRACE", 0):
            s = self.space
            print(self.steps, f"T {t:.1f} cost {s['now']['cost']:.0f} u {s['now']['n_unserved']} best {s['best']['cost']:.0f}", s["now"]["n_broken"], s["prices"][:3].round(), s["now"]["fleets"]["n_vehicles"][:len(self._run.problem.groups)])
        return t

    def _mend(self, tasks: int) -> None:
        space = self.space
        usual = space["prices"].copy(), space["unserved_price"].item()
        space["prices"], space["unserved_price"] = _STRICT_PRICE, _STRICT_UNSERVED_PRICE
        self._do(tasks | SHED_EXCESS | PLACE_MISSING | RECORD)
        space["prices"], space["unserved_price"] = usual

    def _write(self, draft: Draft) -> None:
        self._bring_into_play(draft)
        best = self.space["best"]
        best["first_made"][:] = NONE
        for factory, schedule in draft.schedules.items():
            self._write_trips(factory, schedule.trips)
            sizes, orders = [sum(map(len, trips)) for _, trips in schedule.vehicles], schedule.orders
            best["vehicle"][orders] = np.repeat(range(len(sizes)), sizes)
            best["group"][orders] = np.repeat([group for group, _ in schedule.vehicles], sizes)
            if made := list(schedule.production):
                best["first_made"][factory], best["made_next"][made] = made[0], [*made[1:], NONE]

    def _ranked(self) -> tuple[tuple[int, float], Parts]:
        return (self.space["best"]["n_unserved"].item(), self.space["best"]["cost"].item()), self._read()

    def _schedule(self, factory: int) -> Schedule:
        best, problem, vehicles = self.space["best"], self._run.problem, []
        for _, driven in groupby(self._read_trips(factory), key=itemgetter(0)):
            trips = tuple(stops for _, stops in driven)
            vehicles.append(VehicleDay(best["group"].item(trips[0][0]), trips))
        production, order, made_next = [], best["first_made"].item(factory), best["made_next"].item
        while order != NONE:
            production.append(order)
            order = made_next(order)
        if not self.space["timed"]:
            orders = (order for _, trips in vehicles for trip in trips for order in trip)
            production = [order for order in orders if not problem.from_stock[factory, order]]
        return Schedule(tuple(production), tuple(vehicles))
