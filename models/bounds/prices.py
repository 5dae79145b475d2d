"""Prices for orders, and for a factory's machine and vehicles by the hour. Any such prices give a bound."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import inline
from mfisp.engine.problem import Problem


class FactoryPrices(NamedTuple):
    """One factory's prices, as the kernels read them. Time is free after the last period."""

    period: float  # hours
    prize: np.ndarray  # [order] what delivering it from here earns
    machine: np.ndarray  # [period boundary] the machine's price summed from time 0; concave
    vehicle: np.ndarray  # [period boundary] the same for one vehicle


class Prices(NamedTuple):
    period: float
    order: np.ndarray  # [order]
    link: np.ndarray  # [factory, order] at least 0: paid towards opening the factory
    machine: np.ndarray  # [factory, period] money per hour, at least 0 and never rising
    vehicle: np.ndarray  # [factory, period] money per hour, at least 0

    def at(self, factory: int) -> FactoryPrices:
        machine, vehicle = (
            np.concatenate(([0.0], np.cumsum(rates[factory]) * self.period))
            for rates in (self.machine, self.vehicle)
        )
        return FactoryPrices(self.period, self.order - self.link[factory], machine, vehicle)

    def bound(self, problem: Problem, least_trip: np.ndarray) -> float:
        """The Lagrangian bound. No trip that starts with order j has a reduced cost below `least_trip[j]`."""
        vehicle = problem.vehicle.fixed_cost - self.period * self.vehicle.sum(axis=1)
        opening = np.minimum(vehicle, vehicle * problem.fleet_limit)
        opening -= self.period * self.machine.sum(axis=1) + self.link.sum(axis=1)
        opening = opening[problem.fleet_limit > 0]
        factories = np.minimum(opening, 0).sum() + max(0.0, opening.min())  # one at least must open
        margin = 1e-10 * np.abs(self.order).sum()
        return float(self.order.sum() + factories + np.minimum(least_trip, 0).sum() - margin)


@inline
def paid_by(summed: np.ndarray, period: float, moment: float) -> float:
    """What a resource costs from time 0 to `moment`."""
    place, last = max(moment, 0.0) / period, len(summed) - 1
    if place >= last:
        return summed[last]
    index = int(place)
    return summed[index] + (place - index) * (summed[index + 1] - summed[index])


@inline
def machine_charge(prices: FactoryPrices, departure: float, hours: float) -> float:
    """Since the machine's price never rises, the cheapest production ends just at the departure."""
    return paid_by(prices.machine, prices.period, departure) - paid_by(
        prices.machine, prices.period, departure - hours
    )


@inline
def vehicle_charge(prices: FactoryPrices, departure: float, back: float) -> float:
    summed = prices.vehicle
    return max(0.0, paid_by(summed, prices.period, back) - paid_by(summed, prices.period, departure))
