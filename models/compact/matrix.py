"""A Pyomo model as the arrays that HiGHS takes.

Pyomo's own HiGHS interfaces can neither be interrupted while they load a model nor pass on each
incumbent as it is found.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from mfisp.models.compact.builder import Stopped, never

Name = tuple[str, Any]  # a family of variables or constraints, and an index into it


class MatrixForm:
    def __init__(self, model: Any, should_stop: Callable[[], bool] = never) -> None:
        self.columns: dict[Name, int] = {}
        self.rows: list[Name] = []
        self._column_of: dict[int, int] = {}
        self._column_data: list[tuple[float, float, bool]] = []
        self._row_bounds: list[tuple[float, float]] = []
        self._starts, self._indices, self._values = [0], list[int](), list[float]()
        for kind, add in ((pyo.Var, self._add_variable), (pyo.Constraint, self._add_constraint)):
            for family in model.component_objects(kind):
                name = family.local_name
                for key, member in family.items():
                    if should_stop():
                        raise Stopped
                    add((name, key), member)
        self.cost = self.coefficients(model.total_cost.expr)
        self.integer = np.array([integer for _, _, integer in self._column_data], dtype=bool)

    def _add_variable(self, name: Name, variable: Any) -> None:
        self.columns[name] = self._column_of[id(variable)] = len(self.columns)
        lower, upper = variable.bounds
        self._column_data.append((lower, math.inf if upper is None else upper, variable.is_integer()))

    def _add_constraint(self, name: Name, constraint: Any) -> None:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        terms, constant = self._linear(body)
        lower = -math.inf if lower is None else lower - constant
        upper = math.inf if upper is None else upper - constant
        self.add_row(name, terms, lower, upper)

    def _linear(self, expression: Any) -> tuple[dict[int, float], float]:
        form = generate_standard_repn(expression, quadratic=False)
        assert form.is_linear()
        columns = (self._column_of[id(variable)] for variable in form.linear_vars)
        return dict(zip(columns, form.linear_coefs, strict=True)), form.constant

    def coefficients(self, expression: Any) -> np.ndarray:
        """[column] for an expression with no constant term."""
        terms, constant = self._linear(expression)
        assert constant == 0
        dense = np.zeros(len(self.columns))
        dense[list(terms)] = list(terms.values())
        return dense

    def add_row(self, name: Name, terms: Mapping[int, float], lower: float, upper: float) -> None:
        self.rows.append(name)
        self._row_bounds.append((lower, upper))
        self._indices.extend(terms)
        self._values.extend(terms.values())
        self._starts.append(len(self._indices))

    def allow_at_most(self, count: int, names: Iterable[Name]) -> None:
        terms = {self.columns[name]: 1.0 for name in names if name in self.columns}
        self.add_row(("cut_off", len(self.rows)), terms, -math.inf, count)

    def vector(self, values: Mapping[Name, float]) -> np.ndarray:
        """[column], zero where `values` names none."""
        return np.array([values.get(name, 0) for name in self.columns], dtype=float)

    def chosen(self, solution: np.ndarray) -> list[Name]:
        """The integer variables that are not zero."""
        names = list(self.columns)
        return [names[column] for column in np.flatnonzero(self.integer & (solution > 0.5))]

    def branching(self, columns: Sequence[str], rows: Collection[str]) -> dict[str, np.ndarray]:
        """For `highs_job`: the families to branch on, in this sequence, and those that bound a node."""
        priority = {family: len(columns) - place for place, family in enumerate(columns)}
        return {
            "priority": np.array([priority.get(family, 0) for family, _ in self.columns]),
            "in_relaxation": np.array([family in rows for family, _ in self.rows]),
        }

    def arrays(self) -> dict[str, np.ndarray]:
        """What `highs_job.load` takes."""
        columns, rows = np.array(self._column_data, dtype=float), np.array(self._row_bounds, dtype=float)
        return {
            "cost": self.cost,
            "lower": columns[:, 0].copy(),
            "upper": columns[:, 1].copy(),
            "integer": self.integer,
            "row_lower": rows[:, 0].copy(),
            "row_upper": rows[:, 1].copy(),
            "starts": np.array(self._starts, dtype=np.int32),
            "indices": np.array(self._indices, dtype=np.int32),
            "values": np.array(self._values, dtype=float),
        }
