"""The model as a judge of plans: their decisions are fixed, and HiGHS solves for times and loads."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import highspy
import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.data.timetable import CostParts, Violation
from mfisp.engine.problem import to_problem
from mfisp.models.compact.decisions import to_decisions
from mfisp.models.compact.highs_job import load
from mfisp.models.compact.matrix import MatrixForm, Name
from mfisp.models.compact.model import COST_TERMS, formulate
from mfisp.models.compact.network import Network
from mfisp.models.compact.trip_periods import ROW_PREFIXES

_OPTIONS = {
    "large_matrix_value": np.inf,
    "small_matrix_value": 1e-12,
    "dual_feasibility_tolerance": 1e-9,
    "threads": 1,
}
_LEAST_EXCESS = 1e-8


class FixedModel:
    """Built once, with no restriction that could cut off a feasible plan, and fixed anew for each plan."""

    def __init__(self, instance: Instance, model: Any = None) -> None:
        """Unless it is given a `model` of the instance, it builds one that holds incomplete plans too."""
        self._instance, self._problem = instance, to_problem(instance)
        if model is None:
            most_unserved = sum(self._problem.unserved_weight) if instance.rules else 0
            model = formulate(Network(self._problem, most_unserved=most_unserved), strengthen=False)
        self._matrix = matrix = MatrixForm(model)
        self._terms = np.array([matrix.coefficients(model.component(term).expr) for term in COST_TERMS])
        is_decided = matrix.integer | np.array(
            [family == "first_departure" for family, _ in matrix.columns], bool
        )
        self._fixed = np.flatnonzero(is_decided).astype(np.int32)
        self._arrays = matrix.arrays()
        # HiGHS's tolerances are absolute, so it gets the objective in units that do not depend on prices.
        free_cost = np.where(matrix.integer, 0.0, matrix.cost)
        relaxed = {
            "cost": free_cost * 1e4 / (free_cost.max() or 1.0),
            "integer": np.zeros_like(matrix.integer),
        }
        self._highs = load(self._arrays | relaxed, _OPTIONS)

    def price(self, plan: Plan) -> CostParts | Violation:
        """The model's costs for a plan with known ids, or a constraint that it breaks."""
        values = self._solve(plan)
        if isinstance(values, Violation):
            return values
        return CostParts(*(self._terms @ values).tolist())

    def complete(self, plan: Plan) -> dict[Name, float] | Violation:
        """Every variable's value in a plan with known ids, or a constraint that it breaks."""
        values = self._solve(plan)
        if isinstance(values, Violation):
            return values
        return dict(zip(self._matrix.columns, values.tolist(), strict=True))

    def _solve(self, plan: Plan) -> np.ndarray | Violation:
        # HiGHS fixes its number of threads for each thread that calls it, so the caller's must not.
        with ThreadPoolExecutor(1) as own_thread:
            return own_thread.submit(self._fix_and_run, plan).result()

    def _fix_and_run(self, plan: Plan) -> np.ndarray | Violation:
        decisions = to_decisions(self._instance, self._problem, plan)
        for name, value in decisions.items():
            if name not in self._matrix.columns or value > self._arrays["upper"][self._matrix.columns[name]]:
                equation = {"make": "1", "leg": "10"}.get(name[0])
                return self._violation(name, f"the model does not allow {name[0]} = {value} here", equation)
        values = self._matrix.vector(decisions)[self._fixed]
        self._highs.changeColsBounds(len(values), self._fixed, values, values)
        self._highs.clearSolver()
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return self._broken_row()
        return np.clip(self._highs.getSolution().col_value, self._arrays["lower"], self._arrays["upper"])

    def _broken_row(self) -> Violation:
        """The row that gives way most, when rows may be broken at a price."""
        self._highs.feasibilityRelaxation(-1.0, -1.0, 1.0)
        activity = np.array(self._highs.getSolution().row_value)
        if len(activity) == len(self._matrix.rows):
            excess = np.maximum(self._arrays["row_lower"] - activity, activity - self._arrays["row_upper"])
            if excess.max() > _LEAST_EXCESS:
                name = self._matrix.rows[int(excess.argmax())]
                numbers = [word for word in name[0].removeprefix("eq").split("_") if word.isdigit()]
                return self._violation(name, f"breaks the model's {name[0]}", ", ".join(numbers) or None)
        return Violation("HiGHS finds no times and loads for this plan in the model")

    def _violation(self, name: Name, message: str, equation: str | None) -> Violation:
        family, key = name
        if family.startswith(ROW_PREFIXES):
            return Violation(message)
        if family in ("fleet", "fleet_size", "cut_ships_all", "cut_duty_covers_work"):
            factory = self._instance.factories[self._problem.groups["factory"][key]]
            return Violation(message, equation, factory=factory.id)
        return Violation(message, equation, self._instance.orders[key if isinstance(key, int) else key[0]].id)
