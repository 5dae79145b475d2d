"""A Pyomo model under construction, which can be given up at any moment."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from mfisp.models.compact.network import Network


class Stopped(Exception):
    """The run ended while the model was being built."""


def never() -> bool:
    return False


class Builder:
    def __init__(self, network: Network, should_stop: Callable[[], bool]) -> None:
        self.model = pyo.ConcreteModel(name="mfisp")
        self.network = network
        self.problem = network.problem
        self.reach = network.reach
        self._should_stop = should_stop

    def binaries(self, name: str, keys: Iterable[Any]) -> None:
        self._variables(name, keys, pyo.Binary)

    def amounts(self, name: str, keys: Iterable[Any]) -> None:
        self._variables(name, keys, pyo.NonNegativeReals)

    def _variables(self, name: str, keys: Iterable[Any], domain: Any) -> None:
        keys = list(keys)  # With just these as its index, a wrong key is an error and not a new variable.
        family = pyo.Var(keys, domain=domain, dense=False)
        self.model.add_component(name, family)
        for key in keys:
            self.poll()
            family.add(key)

    def require(self, name: str, key: Any, relation: Any) -> None:
        """Add one row to the constraint family `name`."""
        self.poll()
        if isinstance(relation, bool | np.bool_):  # Every variable of the row has been ruled out.
            if relation:
                return
            relation = self._zero() >= 1
        if self.model.component(name) is None:
            self.model.add_component(name, pyo.Constraint(pyo.Any))
        self.model.component(name)[key] = relation

    def poll(self) -> None:
        if self._should_stop():
            raise Stopped

    def _zero(self) -> Any:
        if self.model.component("zero") is None:
            self.amounts("zero", [0])
            self.model.zero[0].setub(0)
        return self.model.zero[0]

    def if_any(self, name: str, key: Any, otherwise: Any = 0) -> Any:
        """A variable that the model has only where it is needed."""
        family = self.model.component(name)
        return family[key] if family is not None and key in family else otherwise

    def served(self, j: int) -> Any:
        """1 unless the order is left out."""
        return 1 - self.if_any("left_out", j)

    def on_line(self, j: int, n: int) -> Any:
        """1 if that line makes the order."""
        return self.if_any("line", (j, n), self.model.make[j, self.network.lines[n].factory])

    def made(self, j: int) -> Any:
        """1 if any line makes the order."""
        return sum(self.on_line(j, n) for n in self.network.lines_for[j])

    def curing(self, j: int) -> Any:
        """The hours from the order's production until it may leave."""
        return self.if_any("curing", j)

    def carries(self, j: int, g: int) -> Any:
        """1 if a vehicle of that group delivers the order."""
        return self.if_any("carry", (j, g), self.model.make[j, self.reach.factory_of[g]])

    def begins_trip(self, j: int) -> Any:
        return sum(self.model.first[j, g] for g in self.network.first_by[j])

    def ends_trip(self, j: int) -> Any:
        return sum(self.model.last[j, g] for g in self.network.last_by[j])

    def drives(self, i: int, j: int) -> Any:
        """1 if some trip goes straight from i to j."""
        return sum(self.model.leg[i, j, g] for g in self.network.legs.by(i, j))

    def relinks(self, i: int, j: int) -> Any:
        """1 if some vehicle ends a trip at i and begins its next at j."""
        return sum(self.model.link[i, j, g] for g in self.network.links.by(i, j))

    def leg_hours(self, i: int, j: int) -> Any:
        """From reaching i to the arrival at j if a trip goes straight there, and otherwise zero."""
        return sum(
            self.reach.leg_hours(i, j, g) * self.model.leg[i, j, g] for g in self.network.legs.by(i, j)
        )
