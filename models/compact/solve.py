"""Solving the compact MILP from a warm start. HiGHS's plans count only as the checker prices them."""

import math
from contextlib import closing, suppress
from itertools import permutations

import numpy as np

from mfisp.data.plan import Plan
from mfisp.engine.repair import repair
from mfisp.engine.run import Run
from mfisp.engine.schedule import to_plan, to_schedules
from mfisp.errors import SolverFault
from mfisp.models.compact.builder import Stopped
from mfisp.models.compact.decisions import read_plan, to_decisions
from mfisp.models.compact.highs_process import run_highs
from mfisp.models.compact.matrix import Matrix, Name
from mfisp.models.compact.model import build_model
from mfisp.models.compact.scaling import SCALED_CEILING, is_well_scaled, scaled_network
from mfisp.models.compact.size import require_compact_size
from mfisp.validation.checker import check

SOURCE = "compact MILP"
# HiGHS's default gap of 1e-4 is no proof to 1e-6.
OPTIONS: dict[str, object] = {"mip_rel_gap": 1e-7, "mip_abs_gap": 0.0, "threads": 1}
# Where a proof is in reach, plain branching is quickest, and without presolve it has less to get wrong.
_MOST_ORDERS_FOR_PROOF = 10
_PROOF_OPTIONS = {
    "presolve": "off",
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 50,
    "mip_pscost_minreliable": 1,
}
# Past that size the first relaxation is most of the bound, and the simplex method is slow to reach it.
_BOUND_OPTIONS = {"mip_lp_solver": "ipx", "mip_heuristic_run_feasibility_jump": False}
# Taken off every bound, in scaled money: a hundred times HiGHS's own tolerance.
_BOUND_MARGIN = 1e-4


def solve_compact(run: Run) -> None:
    """Improve on the run's plan and bound it, until it is proven or the run stops."""
    require_compact_size(run.instance)
    found = run.found
    if found.plan is None:
        found.offer_plan(repair(run.instance, Plan([])))
    found.offer_bound(0.0, SOURCE)
    with suppress(Stopped):
        while not run.should_stop():
            attempt = _Attempt(run)
            attempt.solve()
            # A cheaper plan gives a tighter and better scaled model, which may prove what this one did not.
            if found.cost >= attempt.ceiling:
                break
    if not run.should_stop():
        found.note("the compact MILP gave no proof: the instance's numbers span too wide a range for HiGHS")


class _Attempt:
    """The model of the plans that cost no more than the best one so far."""

    def __init__(self, run: Run) -> None:
        assert run.found.plan is not None
        self.run = run
        self.start = to_plan(run.instance, run.problem, to_schedules(run.instance, run.found.plan))
        cost = check(run.instance, self.start).total_cost
        assert cost is not None
        run.found.offer_plan(self.start, cost)
        if run.should_stop():
            raise Stopped
        self.ceiling = run.found.cost
        network = scaled_network(run.problem, self.ceiling)
        self.trusted = is_well_scaled(network)
        self.matrix = Matrix(build_model(network, batched=True, should_stop=run.should_stop), run.should_stop)
        self.cheapest_excluded = math.inf

    def solve(self) -> None:
        """Where HiGHS's optimum owes something to its tolerances, cut that solution off and go again."""
        while (chosen := self._optimum()) is not None and not self.run.should_stop():
            plan = read_plan(self.run.instance, chosen)
            cost = check(self.run.instance, plan).total_cost
            if cost is None:
                self._exclude_overloads(plan)
            elif self.run.found.cost < self.ceiling or not self.trusted:
                return
            else:
                self.cheapest_excluded = min(self.cheapest_excluded, cost)
                self._exclude(chosen)

    def _optimum(self) -> list[Name] | None:
        """Run HiGHS once and pass on what it finds. Returns its optimal solution, if it gets that far."""
        run, chosen = self.run, None
        start = self.matrix.vector(to_decisions(run.instance, self.start))
        options = OPTIONS | {"random_seed": run.seed % 2**31}
        options |= _PROOF_OPTIONS if run.problem.n_orders <= _MOST_ORDERS_FOR_PROOF else _BOUND_OPTIONS
        with closing(run_highs(self.matrix.arrays(), start, options, run.should_stop)) as events:
            for kind, value in events:
                if kind == "solution":
                    chosen = self._offer_solution(value)
                elif kind == "bound":
                    self._offer_bound(value)
                elif value == "Optimal":
                    return chosen
                elif value == "Infeasible" and math.isfinite(self.cheapest_excluded):
                    self._offer_bound(SCALED_CEILING)
                elif self.trusted:
                    raise RuntimeError(f"HiGHS ended with the status {value!r}")
        return None

    def _offer_solution(self, solution: np.ndarray) -> list[Name]:
        chosen = self.matrix.chosen(solution)
        plan = read_plan(self.run.instance, chosen)
        verdict = check(self.run.instance, plan)
        for violation in verdict.violations:
            if violation.equation != "10":
                raise SolverFault(f"the compact MILP's plan fails the checker: {violation}")
        if verdict.feasible:
            self.run.found.offer_plan(plan, verdict.total_cost)
        return chosen

    def _offer_bound(self, scaled: float) -> None:
        if self.trusted:
            bound = (scaled - _BOUND_MARGIN) / SCALED_CEILING * self.ceiling
            self.run.found.offer_bound(min(bound, self.cheapest_excluded), SOURCE)

    def _exclude(self, chosen: list[Name]) -> None:
        decisive = [name for name in chosen if name[0] in ("start", "leg", "link", "before")]
        self.matrix.allow_at_most(len(decisive) - 1, decisive)

    def _exclude_overloads(self, plan: Plan) -> None:
        """Orders that outweigh the capacity together cannot be joined into one path by legs."""
        instance = self.run.instance
        number = {order.id: j for j, order in enumerate(instance.orders)}
        for trip in (trip for part in plan.factories for vehicle in part.vehicles for trip in vehicle.trips):
            stops = [number[order] for order in trip.stops]
            if sum(instance.orders[j].weight for j in stops) > instance.vehicle.max_load:
                factories = range(len(instance.factories))
                legs = [("leg", (i, j, f)) for i, j in permutations(stops, 2) for f in factories]
                self.matrix.allow_at_most(len(stops) - 2, legs)
