"""The paper's decoder: first completed, first transported (section 3.1.1)."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import inline
from mfisp.heuristics.published.problem import PaperProblem

# Hours. Rounding must not decide a tie, such as 0.1 + 0.2 against a due date of 0.3.
_TIE = 1e-10


class Line(NamedTuple):
    """A factory part of the way through its sequence. Its last trip is open: more orders may join it."""

    made: float  # when the last order is complete
    fuel: float  # money, without the open trip's way home
    lateness: float  # money
    fleet: int
    stops: int  # this and the rest describe the open trip
    last: int  # site
    load: float
    departure: float
    latest: float  # the last departure at which nobody is late
    hours: float  # from the departure to the arrival at `last`
    distance: float  # from the factory to `last`


@inline
def empty_line(problem: PaperProblem, factory: int) -> Line:
    return Line(0.0, 0.0, 0.0, 0, 0, factory, 0.0, 0.0, -np.inf, 0.0, 0.0)


@inline
def _unloading(problem: PaperProblem, line: Line) -> float:
    return problem.service[np.uint64(line.last - problem.n_factories)]


@inline
def ready_again(problem: PaperProblem, factory: int, line: Line) -> float:
    """When the open trip's vehicle could leave again (equation 15)."""
    way_home = _unloading(problem, line) + problem.travel[np.uint64(line.last), factory]
    return line.departure + line.hours + way_home + problem.vehicle.turnaround


@inline
def with_order(problem: PaperProblem, factory: int, line: Line, others: np.ndarray, order: int) -> Line:
    """The line with one more order. `others` is a heap of when the other vehicles are ready."""
    # Unsigned indices spare numba its test for negative ones, which takes a fifth of the decoder's time.
    last, job, site = np.uint64(line.last), np.uint64(order), np.uint64(problem.n_factories + order)
    made = line.made + problem.processing[factory, job]
    weight, due = problem.weight[job], problem.due[job]
    departure = max(line.departure, made)
    if departure <= line.latest + _TIE and line.load + weight <= problem.vehicle.max_load:
        hours = line.hours + _unloading(problem, line) + problem.travel[last, site]
        if departure + hours <= due + _TIE:
            leg = problem.distance[last, site]
            distance = line.distance + leg
            fuel = (
                line.fuel + problem.vehicle.empty_rate * leg + problem.vehicle.load_rate * weight * distance
            )
            load, latest = line.load + weight, min(line.latest, due - hours)
            stops = line.stops + 1
            return Line(
                made,
                fuel,
                line.lateness,
                line.fleet,
                stops,
                problem.n_factories + order,
                load,
                departure,
                latest,
                hours,
                distance,
            )

    hours, distance = problem.travel[factory, site], problem.distance[factory, site]
    fleet, departure = line.fleet + 1, made
    if line.fleet > 0:
        ready = ready_again(problem, factory, line)
        if line.fleet > 1:
            ready = min(ready, others[0])
        in_time = (ready <= made + _TIE) | (ready + hours <= due + _TIE)
        if in_time | (line.fleet >= problem.fleet_limit[factory]):
            fleet, departure = line.fleet, max(ready, made)
    fuel = (
        fuel_cost(problem, factory, line)
        + (problem.vehicle.empty_rate + problem.vehicle.load_rate * weight) * distance
    )
    # Only a trip's first order can be late, and then it rides alone.
    lateness = line.lateness + problem.penalty[job] * max(0.0, departure + hours - due)
    return Line(
        made,
        fuel,
        lateness,
        fleet,
        1,
        problem.n_factories + order,
        weight,
        departure,
        due - hours,
        hours,
        distance,
    )


@inline
def add_order(problem: PaperProblem, factory: int, line: Line, others: np.ndarray, order: int) -> Line:
    """`with_order`, for good: the vehicle of a trip that it closes goes into `others`."""
    longer = with_order(problem, factory, line, others, order)
    if longer.stops == 1 and line.fleet > 0:
        ready = ready_again(problem, factory, line)
        if longer.fleet > line.fleet:
            _push(others, line.fleet - 1, ready)
        elif line.fleet > 1 and others[0] < ready:
            _replace_first(others, line.fleet - 1, ready)
    return longer


@inline
def decode_factory(
    problem: PaperProblem, factory: int, sequence: np.ndarray, others: np.ndarray, leads: np.ndarray
) -> Line:
    """Decode one factory's sequence, and mark in `leads` each order that is first on its trip."""
    line = empty_line(problem, factory)
    for position in range(len(sequence)):
        order = np.int64(sequence[position])
        line = add_order(problem, factory, line, others, order)  # type: ignore[arg-type]
        leads[np.uint64(order)] = line.stops == 1
    return line


@inline
def fuel_cost(problem: PaperProblem, factory: int, line: Line) -> float:
    way_home = problem.distance[np.uint64(line.last), factory]
    return line.fuel + problem.vehicle.empty_rate * way_home


@inline
def cost_parts(problem: PaperProblem, factory: int, line: Line) -> tuple[float, float, float, float]:
    """Energy, fuel, vehicles and lateness (equation 21)."""
    energy = problem.energy_rate[factory] * line.made
    return energy, fuel_cost(problem, factory, line), problem.vehicle.fixed_cost * line.fleet, line.lateness


@inline
def line_cost(problem: PaperProblem, factory: int, line: Line) -> float:
    """Infinite if the factory cannot make one of its orders."""
    if line.made == np.inf:
        return np.inf
    energy, fuel, vehicles, lateness = cost_parts(problem, factory, line)
    return energy + fuel + vehicles + lateness


@inline
def _push(heap: np.ndarray, size: int, value: float) -> None:
    hole = size
    while hole > 0 and heap[(hole - 1) >> 1] > value:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = value


@inline
def _replace_first(heap: np.ndarray, size: int, value: float) -> None:
    hole, child = 0, 1
    while child < size:
        child += heap[min(child + 1, size - 1)] < heap[child]
        if heap[child] >= value:
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = value
