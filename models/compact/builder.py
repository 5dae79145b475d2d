"""A Pyomo model under construction, which can be given up at any moment."""

from collections.abc import Callable, Iterable
from typing import Any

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
        self._should_stop = should_stop

    def binaries(self, name: str, keys: Iterable[Any]) -> None:
        self._variables(name, keys, pyo.Binary)

    def amounts(self, name: str, keys: Iterable[Any]) -> None:
        self._variables(name, keys, pyo.NonNegativeReals)

    def _variables(self, name: str, keys: Iterable[Any], domain: Any) -> None:
        family = pyo.Var(pyo.Any, domain=domain, dense=False)
        self.model.add_component(name, family)
        for key in keys:
            self.poll()
            family.add(key)

    def require(self, name: str, key: Any, relation: Any) -> None:
        """Add one row to the constraint family `name`."""
        self.poll()
        if self.model.component(name) is None:
            self.model.add_component(name, pyo.Constraint(pyo.Any))
        self.model.component(name)[key] = relation

    def poll(self) -> None:
        if self._should_stop():
            raise Stopped

    def drives(self, i: int, j: int) -> Any:
        """1 if some factory's trip goes straight from i to j."""
        return sum(self.model.leg[i, j, f] for f in self.network.roads.get((i, j), ()))

    def relinks(self, i: int, j: int) -> Any:
        """1 if some vehicle ends a trip at i and begins its next at j."""
        return sum(self.model.link[i, j, f] for f in self.network.shared[i, j])
