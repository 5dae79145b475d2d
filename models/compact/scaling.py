"""Units in which HiGHS's absolute tolerances mean the same for every instance."""

import numpy as np

from mfisp.engine.problem import Problem, VehicleRates
from mfisp.models.compact.network import Network

SCALED_CEILING = 1e4
_SCALED_HORIZON = 100.0
_SCALED_CAPACITY = 10.0
# A load within HiGHS's tolerance of the capacity can be accepted in one place and refused in another,
# which spoils a proof. So HiGHS gets a little more capacity, and the checker turns overloads away.
_CAPACITY_SLACK = 3.7e-5
# How many times the ceiling one variable may be able to cost, before tolerances are worth real money.
_WIDEST_RANGE = 1e5


def scaled_network(problem: Problem, ceiling: float) -> Network:
    """The plans that cost at most `ceiling`, which is positive, in units that make it SCALED_CEILING."""
    plain = Network(problem, ceiling)
    money = ceiling / SCALED_CEILING
    hours = max(plain.latest) / _SCALED_HORIZON or 1.0
    tonnes = plain.capacity / _SCALED_CAPACITY or 1.0
    scaled = problem._replace(
        processing=problem.processing / hours,
        energy_rate=problem.energy_rate * hours / money,
        weight=problem.weight / tonnes,
        due=problem.due / hours,
        service=problem.service / hours,
        penalty=problem.penalty * hours / money,
        travel=problem.travel / hours,
        vehicle=VehicleRates(
            max_load=problem.vehicle.max_load / tonnes * (1 + _CAPACITY_SLACK),
            empty_rate=problem.vehicle.empty_rate / money,
            load_rate=problem.vehicle.load_rate * tonnes / money,
            fixed_cost=problem.vehicle.fixed_cost / money,
            turnaround=problem.vehicle.turnaround / hours,
        ),
    )
    return Network(scaled, SCALED_CEILING)


def is_well_scaled(network: Network) -> bool:
    """Whether HiGHS's bounds on this scaled network can be believed."""
    problem = network.problem
    at_risk = problem.due < np.array(network.latest)
    lateness = problem.penalty[at_risk].max(initial=0.0) * max(network.latest)
    longest = max((problem.km.between[pair] for pair in network.roads), default=0.0)
    for j, f in network.jobs:
        longest = max(longest, problem.km.outward[f, j])
    return (
        max(lateness, longest * problem.vehicle.load_rate * network.capacity)
        <= _WIDEST_RANGE * SCALED_CEILING
    )
