"""The part of a problem that the paper's model has. Kernels copy their arguments, so it is kept small."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.problem import Problem, VehicleRates


class PaperProblem(NamedTuple):
    """The fields are those of `Problem`."""

    n_orders: int
    n_factories: int
    processing: np.ndarray
    energy_rate: np.ndarray
    fleet_limit: np.ndarray
    weight: np.ndarray
    due: np.ndarray
    service: np.ndarray
    penalty: np.ndarray
    distance: np.ndarray
    travel: np.ndarray
    vehicle: VehicleRates

    @classmethod
    def of(cls, problem: Problem) -> "PaperProblem":
        return cls(*(getattr(problem, field) for field in cls._fields))
