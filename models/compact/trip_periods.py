"""An extended formulation: a variable for each possible trip, and for the period in which it leaves.

The relaxation of equations 1-22 shares each order among factories and vehicles, so that nothing queues. These
rows count when lines and vehicles are busy. Every plan meets them.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.repn import generate_standard_repn

from mfisp.engine.timing import hours_at_work
from mfisp.models.compact.builder import Builder
from mfisp.models.compact.reach import ROOM
from mfisp.models.compact.trips import Trips, list_trips

_PERIODS = 36
# The periods cover so many times the hours that production takes if it is spread evenly over all lines.
_SPREAD = 2.6
# Past these sizes the first relaxation takes many seconds.
_MOST_TRIPS, _MOST_TRIPS_OF_A_GROUP, _MOST_DEPARTURES = 40_000, 12_000, 12_000
# In the row of costs: what an ordinary trip comes to, and the range of the coefficients.
_ORDINARY, _LEAST, _MOST = 1e3, 1e-4, 1e5
_COST_ROOM = 1e-6

# Variables that are whole in every plan, in the sequence in which it pays to branch on them.
BRANCH_ON = ("fleet", "make", "trip")
ROW_PREFIXES = ("trip_", "work_done", "vehicles_out")  # of this module's rows, which belong to no one order
# Under most rules, these rows alone give nearly the bound of the whole model, in a fraction of the time.
RELAXATION = (
    *("eq1_one_factory", "most_unserved", "one_line", "follows_one", "followed_once", "opens_once"),
    *("one_group", "cut_has_vehicle", "cut_duty_covers_work"),
    *("trip_carries", "trip_leaves_once", "trip_costs"),
    *("work_done_adds_up", "vehicles_out_adds_up", "vehicles_out_of_fleet"),
)


def schedule_trips(b: Builder, trip_costs: Any) -> None:
    """`trip_costs` is the model's cost of what `Trips` prices. Too many trips add nothing."""
    if not b.network.cargoes:
        return
    begins = _periods(b)
    ends = begins[1:]  # The last period has no end.
    hours = {f: _line_hours(b, f, ends) for f in sorted({f for _, f in b.network.jobs})}
    trips: dict[int, Trips] = {}
    for g in sorted({g for _, g in b.network.cargoes}):
        room = _MOST_TRIPS - sum(len(own.cost) for own in trips.values())
        if (listed := list_trips(b, g, begins, min(room, _MOST_TRIPS_OF_A_GROUP))) is None:
            return
        trips[g] = _once_ready(b, g, listed, ends, hours[b.reach.factory_of[g]])
    if any(len(own.cost) for own in trips.values()):
        departures = _likely_departures(b, trips)
        _choose_trips(b, trips)
        _choose_periods(b, trips, departures)
        _price_trips(b, trips, departures, trip_costs)
        _occupy_lines(b, trips, departures, hours)
        _occupy_vehicles(b, trips, departures, ends)


def _periods(b: Builder) -> np.ndarray:
    """The hours at which they begin. Any would be valid, so these lie where trips are likely to leave."""
    net, problem = b.network, b.problem
    first = min(b.reach.earliest_departure(j, g) for j, g in net.cargoes)
    orders = [j for j in net.orders if net.makers[j]]
    work = sum(problem.processing[net.makers[j], j].min() for j in orders)
    wanted_by = np.minimum(problem.due, problem.latest)[orders]
    last = wanted_by[wanted_by < math.inf].max(initial=first + _SPREAD * work / len(net.lines))
    return np.linspace(first, max(first, min(last, max(net.latest))), _PERIODS + 1)


def _line_hours(b: Builder, f: int, ends: np.ndarray) -> np.ndarray:
    """[period] the most that a factory's lines can have worked by its end."""
    lines = [line for line in b.network.lines if line.factory == f]
    worked = [sum(hours_at_work(line.pauses, line.opens, end) for line in lines) for end in ends]
    return np.array(worked) + ROOM * len(lines) * ends + b.network.leeway


def _work(b: Builder, g: int, trips: Trips) -> np.ndarray:
    """[trip] the hours of processing, each order on its quickest line."""
    return np.where(trips.orders, b.problem.processing[b.reach.factory_of[g]], 0.0).sum(axis=1)


def _once_ready(b: Builder, g: int, trips: Trips, ends: np.ndarray, line_hours: np.ndarray) -> Trips:
    """Without the periods that end before a trip's goods can be ready, or the trips that then have none."""
    soonest = [
        b.reach.earliest_departure(j, g) if g in b.network.carriers[j] else 0 for j in b.network.orders
    ]
    ready = np.where(trips.orders, soonest, 0.0).max(axis=1)
    too_soon = (ready[:, None] > ends * (1 + ROOM)) | (_work(b, g, trips)[:, None] > line_hours)
    trips.cost[:, :-1][too_soon] = math.inf
    return Trips(*(column[trips.cost.min(axis=1) < math.inf] for column in trips))


def _likely_departures(b: Builder, trips: dict[int, Trips]) -> dict[int, np.ndarray]:
    """For each group, [trip, period] whether it gets a variable: those that are cheap for their orders do.

    Any choice is valid, since a trip that leaves in another period is charged for no line and no vehicle.
    """
    orders = np.concatenate([own.orders for own in trips.values()])
    rate = b.problem.energy_rate[b.reach.factory_of]
    costs = np.concatenate([own.cost + rate[g] * _work(b, g, own)[:, None] for g, own in trips.items()])

    def least_for_each_order(by_trip: np.ndarray) -> np.ndarray:
        return np.where(orders, by_trip[:, None], by_trip.max()).min(axis=0)

    # A trip's cost is shared among its orders in the ratio of what each costs alone.
    cheapest = costs.min(axis=1)
    alone = least_for_each_order(cheapest)
    together = orders @ alone
    share = alone * least_for_each_order(cheapest / np.where(together > 0, together, math.inf))
    excess = costs[:, :-1] - (orders @ share)[:, None]
    limit = np.sort(excess, axis=None)[_MOST_DEPARTURES] if excess.size > _MOST_DEPARTURES else math.inf
    firsts = np.cumsum([len(own.cost) for own in trips.values()])[:-1]
    return dict(zip(trips, np.split(excess < limit, firsts), strict=True))


def _choose_trips(b: Builder, trips: dict[int, Trips]) -> None:
    """Each order is on one trip of the group that carries it, and a leg joins two orders of one trip.

    With whole legs, that leaves only the plan's own trips, so `trip` needs no integers.
    """
    m, net = b.model, b.network
    b.amounts("trip", [(g, s) for g, own in trips.items() for s in range(len(own.cost))])
    for g, own in trips.items():
        having: defaultdict[tuple[int, ...], list[Any]] = defaultdict(list)
        for s, on_board in enumerate(own.orders):
            b.poll()
            trip, orders = m.trip[g, s], np.flatnonzero(on_board).tolist()
            trip.setub(1)
            for size in (0, 1, 2):
                for some in combinations(orders, size):
                    having[some].append(trip)
        firsts = sum(m.first[j, g] for j in net.orders if g in net.first_by[j])
        b.require("trip_count", g, _total(having[()]) == firsts)
        orders = [j for j in net.orders if g in net.carriers[j]]
        for j in orders:
            b.require("trip_carries", (j, g), _total(having[j,]) == b.carries(j, g))
        for i, j in combinations(orders, 2):
            legs = b.if_any("leg", (i, j, g)) + b.if_any("leg", (j, i, g))
            b.require("trip_holds_leg", (i, j, g), legs <= _total(having[i, j]))


def _choose_periods(b: Builder, trips: dict[int, Trips], departures: dict[int, np.ndarray]) -> None:
    """A trip leaves in at most one of the periods that have a variable, and in one if it has no others."""
    m = b.model
    b.amounts("leaves", [(g, s, t) for g, own in departures.items() for s, t in np.argwhere(own).tolist()])
    for g, own in departures.items():
        has_others = _cost_otherwise(trips[g], own) < math.inf
        for s in np.flatnonzero(own.any(axis=1)).tolist():
            leaves, trip = _total([m.leaves[g, s, t] for t in np.flatnonzero(own[s]).tolist()]), m.trip[g, s]
            b.require("trip_leaves_once", (g, s), leaves <= trip if has_others[s] else leaves == trip)


def _cost_otherwise(trips: Trips, departures: np.ndarray) -> np.ndarray:
    """[trip] the least that it costs in a period that has no variable."""
    return np.where(np.pad(departures, ((0, 0), (0, 1))), math.inf, trips.cost).min(axis=1)


def _price_trips(b: Builder, trips: dict[int, Trips], departures: dict[int, np.ndarray], costs: Any) -> None:
    """Driving and lateness cost at least what the chosen trips do in their periods.

    To keep the coefficients within a range, the model's are only ever raised, and the trips' lowered.
    """
    form = generate_standard_repn(costs, quadratic=False)
    rates = np.array(form.linear_coefs, dtype=float)
    ordinary = np.median(np.concatenate([own.cost.min(axis=1) for own in trips.values()]))
    unit = max(ordinary / _ORDINARY, rates.max(initial=0.0) / _MOST) or 1.0
    paid, least = _weighted(np.maximum(rates / unit, _LEAST), form.linear_vars), 0
    for g, own in trips.items():
        otherwise = _cost_otherwise(own, departures[g])
        base, by_period = (
            np.minimum(cost * (1 - _COST_ROOM) / unit, _MOST)
            for cost in (np.where(otherwise < math.inf, otherwise, 0.0), own.cost[:, :-1])
        )
        least += _weighted(base, [b.model.trip[g, s] for s in range(len(base))])
        least += _weighted((by_period - base[:, None])[departures[g]], _leaving(b, g, departures))
    b.require("trip_costs", 0, paid >= least)


def _occupy_lines(
    b: Builder, trips: dict[int, Trips], departures: dict[int, np.ndarray], line_hours: dict[int, np.ndarray]
) -> None:
    """By a period's end, the lines have done all of a trip's work for which later periods leave no time."""
    b.amounts("work_done", [(f, t) for f in line_hours for t in range(_PERIODS)])
    for f, hours in line_hours.items():
        leaving, done = [], []
        for g in (g for g in trips if b.reach.factory_of[g] == f):
            trip, period = np.nonzero(departures[g])
            work = _work(b, g, trips[g])[trip, None]
            leaving += _leaving(b, g, departures)
            done.append(np.clip(work - (hours[period, None] - hours), 0, work))
        _add_up(b, "work_done", f, leaving, np.concatenate(done))
        for t, most in enumerate(hours.tolist()):
            b.model.work_done[f, t].setub(most)


def _occupy_vehicles(
    b: Builder, trips: dict[int, Trips], departures: dict[int, np.ndarray], ends: np.ndarray
) -> None:
    """At a period's end, each trip that has left and cannot yet be over has a vehicle of its own."""
    m = b.model
    b.amounts("vehicles_out", [(g, t) for g in trips for t in range(_PERIODS)])
    for g, own in trips.items():
        trip, period = np.nonzero(departures[g])
        is_out = (period[:, None] <= np.arange(_PERIODS)) & (own.free_again[trip, period, None] > ends)
        _add_up(b, "vehicles_out", g, _leaving(b, g, departures), is_out.astype(float))
        for t in range(_PERIODS):
            b.require("vehicles_out_of_fleet", (g, t), m.vehicles_out[g, t] <= m.fleet[g])


def _add_up(b: Builder, name: str, owner: int, leaving: Sequence[Any], amounts: np.ndarray) -> None:
    """Each period's total of `amounts` [departure, period]. As changes, they make far sparser rows."""
    totals = b.model.component(name)
    for t, changes in enumerate(np.diff(amounts, prepend=0.0).T):
        earlier = b.if_any(name, (owner, t - 1))
        b.require(f"{name}_adds_up", (owner, t), totals[owner, t] == earlier + _weighted(changes, leaving))


def _leaving(b: Builder, g: int, departures: dict[int, np.ndarray]) -> list[Any]:
    return [b.model.leaves[g, s, t] for s, t in np.argwhere(departures[g]).tolist()]


def _total(variables: list[Any]) -> Any:
    return LinearExpression(variables) if variables else 0


def _weighted(weights: np.ndarray, variables: Sequence[Any]) -> Any:
    used = np.flatnonzero(weights)
    terms = zip(weights[used].tolist(), used.tolist(), strict=True)
    return _total([MonomialTermExpression((weight, variables[k])) for weight, k in terms])
