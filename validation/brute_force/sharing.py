"""Sharing a set of orders out among factories, or among vehicles."""

from collections.abc import Sequence

import numpy as np


class Sharing:
    """Every way to share out each set of orders among workers, whose costs are given as [set, case]."""

    def __init__(self, workers: Sequence[np.ndarray], shape: tuple[int, ...]) -> None:
        self._workers, self._sets = workers, np.arange(shape[0])
        self.least = only_nothing(shape)
        self._before = []
        for costs in workers:
            before, self.least = self.least, self.least.copy()
            self._before.append(before)
            for own in np.flatnonzero(np.isfinite(costs).any(axis=1))[1:]:
                others = self._sets[self._sets & own == 0]
                self.least[others | own] = np.minimum(self.least[others | own], before[others] + costs[own])

    def shares(self, orders: int, case: int) -> list[int]:
        """Each worker's set, in a cheapest way."""
        shares: list[int] = []
        for costs, before in zip(self._workers[::-1], self._before[::-1], strict=True):
            own = self._sets[self._sets & ~orders == 0]
            shares.insert(0, int(own[np.argmin(before[orders ^ own, case] + costs[own, case])]))
            orders ^= shares[0]
        return shares


def only_nothing(shape: tuple[int, ...]) -> np.ndarray:
    """[set, case] costs by which the empty set is free, and no other is possible."""
    costs = np.full(shape, np.inf)
    costs[0] = 0.0
    return costs
