"""The memory of one search thread: a single record, sized for the largest instance.

A record is passed between kernels as one pointer. A tuple of arrays is copied whole at every call, which
costs as much as re-timing a factory. Pages that a small instance never touches take no memory.
"""

from typing import Any, NamedTuple

import numpy as np

from mfisp.data.limits import MAX_FACTORIES, MAX_ORDERS
from mfisp.engine.problem import Problem

NONE = -1
MAX_TRIPS = 2 * MAX_ORDERS + 2  # a step may empty every trip, and open as many before it frees them
MAX_NEIGHBOURS = 64
MAX_NEAR_FACTORIES = 8
MAX_MOVES = 8
MAX_SETBACKS = 512
_BAND = 64  # rows of a matrix that stay in the cache while they are read by column

Workspace = Any  # one WORKSPACE record; mypy cannot see a record's fields


def _record(**fields: Any) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


ORDER = _record(
    weight="f8",
    due="f8",
    service="f8",
    penalty="f8",
    least_cost="f8",  # what any insertion adds, where roads keep to the triangle inequality
    remoteness="f8",  # km from the nearest factory
    n_factories="i8",
    factories=("i8", MAX_NEAR_FACTORIES),  # that can make it, cheapest first
    neighbours=("i8", MAX_NEIGHBOURS),  # nearest first, starting with the order itself
)
STOP = _record(
    trip="i8",  # NONE while the order is unplaced
    previous="i8",
    next="i8",
    leg="f8",  # km from the previous site
    driven="f8",  # km from the factory
    offset="f8",  # hours from departure to arrival
    unloaded="f8",  # the weight delivered before it
)
TRIP = _record(
    factory="i8",
    previous="i8",
    next="i8",
    first="i8",  # stop
    last="i8",
    size="i8",
    load="f8",
    cost="f8",  # fuel and energy
    home_leg="f8",
    processing="f8",
    duration="f8",  # turnaround included
    on_time_until="f8",  # the latest departure at which nobody is late
    # The rest depends on the factory's earlier trips, and is set when the factory is timed.
    made="f8",
    ready="f8",  # when its vehicle is
    departure="f8",
    lateness="f8",  # in money
    slack="f8",  # the delay that this trip and all later ones can take at no cost
    production_price="f8",  # money per hour by which production slips, from this trip on
    ready_price="f8",  # the same for its vehicle being ready later
    return_price="f8",  # and for its coming back later
    late_rate="f8",  # and for its own late orders
    position="i8",
    vehicle_from="i8",  # the trip that its vehicle drove before
    vehicle_until="i8",  # the position of the trip that its vehicle drives next
)
FACTORY = _record(first="i8", last="i8", n_trips="i8", fleet="i8", lateness="f8")
SOLUTION = _record(
    cost="f8", factories=(FACTORY, MAX_FACTORIES), stops=(STOP, MAX_ORDERS), trips=(TRIP, MAX_TRIPS)
)
# A plan in brief: each factory's production sequence as a chain, cut into trips.
COUNTRY = _record(
    cost="f8",
    factory_cost=("f8", MAX_FACTORIES),
    fleet=("i8", MAX_FACTORIES),
    first=("i8", MAX_FACTORIES),
    following=("i8", MAX_ORDERS),
    ends_trip=("u1", MAX_ORDERS),
)
JOURNAL = _record(
    n_trips="i8",
    n_factories="i8",
    n_free="i8",
    n_free_before="i8",
    factories=("i8", MAX_FACTORIES),
    has_factory=("u1", MAX_FACTORIES),
    unrecorded=("u1", MAX_FACTORIES),  # changed since the best plan was last recorded
    trips=("i8", MAX_TRIPS),
    has_trip=("u1", MAX_TRIPS),
    free=("i8", MAX_TRIPS),
)
INSERTION = _record(
    added="f8",
    factory="i8",  # NONE until a place is found
    trip="i8",  # the trip to join or, for a new trip, to go before
    after="i8",  # the stop to follow
    opens_trip="?",
)
RESOURCE = _record(
    prior=("f8", MAX_MOVES),
    wheel=("f8", MAX_MOVES),  # cumulative chances
    reward=("f8", MAX_MOVES),
    work=("f8", MAX_MOVES),
    uses=("f8", MAX_MOVES),
    adapts="?",
    steps_to_adapting="i8",
)
WORKSPACE = _record(
    n_orders="i8",
    n_factories="i8",
    n_neighbours="i8",
    timed="?",  # whether any order can be late at all
    max_load="f8",
    empty_rate="f8",
    load_rate="f8",
    fixed_cost="f8",
    turnaround="f8",
    most_removed="i8",
    rng=("u8", 1),
    steps="i8",
    work="f8",  # done by the current step, in insertions
    careful_rate="f8",
    careful="?",  # whether this step does without the shortcuts that assume the triangle inequality
    blink_rate="f8",  # the chance of passing over a place
    n_setbacks="i8",
    setbacks=("f8", MAX_SETBACKS),  # a ring of the latest rises in cost, accepted or not
    best_is_unrecorded="?",
    n_in_play="i8",
    n_removed="i8",
    visit="i8",
    insertion=INSERTION,
    resource=RESOURCE,
    energy_rate=("f8", MAX_FACTORIES),
    fleet_allowed=("i8", MAX_FACTORIES),
    fleet_limit=("i8", MAX_FACTORIES),  # the same, but zero for a factory that is out of play
    in_play=("i8", MAX_ORDERS),  # the orders that the search may move
    removed=("i8", MAX_ORDERS),
    sort_keys=("f8", MAX_ORDERS),
    ready=("f8", MAX_ORDERS),  # [vehicle], ascending
    ready_after=("i8", MAX_ORDERS),  # [vehicle] the trip that it drove last
    estimates=("f8", MAX_ORDERS + 1),
    estimated_before=("i8", MAX_ORDERS + 1),
    visited=("i8", MAX_TRIPS),
    journal=JOURNAL,
    now=SOLUTION,
    saved=SOLUTION,  # as it was before the current step
    best=COUNTRY,
    orders=(ORDER, MAX_ORDERS),
    processing=("f8", (MAX_ORDERS, MAX_FACTORIES + 8)),  # padded, so that rows spread over the cache
)


class Roads(NamedTuple):
    """[site, site] matrices, shared by all threads. `inbound` is `distance` transposed, to be read by row."""

    distance: np.ndarray
    inbound: np.ndarray
    travel: np.ndarray


def roads_of(problem: Problem) -> Roads:
    sites = np.ix_(*[np.roll(np.arange(len(problem.distance)), -problem.n_factories)] * 2)
    distance = problem.distance[sites]
    bands = (slice(first, first + _BAND) for first in range(0, len(distance), _BAND))
    symmetric = all(np.array_equal(distance[:, band], distance[band].T) for band in bands)
    return Roads(distance, distance if symmetric else np.ascontiguousarray(distance.T), problem.travel[sites])


def order_table(problem: Problem, roads: Roads) -> np.ndarray:
    n = problem.n_orders
    table = np.zeros(n, ORDER)
    for field in ("weight", "due", "service", "penalty"):
        table[field] = getattr(problem, field)

    can_make = np.isfinite(problem.processing)
    outward, homeward = roads.distance[n:, :n], roads.inbound[n:, :n]
    energy = problem.energy_rate[:, None] * np.where(can_make, problem.processing, 0)
    carried = np.where(can_make, energy + problem.vehicle.load_rate * problem.weight * outward, np.inf)
    table["least_cost"] = carried.min(axis=0)
    table["remoteness"] = np.where(can_make, outward, np.inf).min(axis=0)
    alone = carried + problem.vehicle.empty_rate * (outward + homeward)
    near = np.lexsort((roads.travel[n:, :n], alone), axis=0)[:MAX_NEAR_FACTORIES].T
    table["factories"][:, : near.shape[1]] = near
    table["n_factories"] = np.minimum(can_make.sum(axis=0), MAX_NEAR_FACTORIES)

    count = min(n, MAX_NEIGHBOURS)
    due = np.where(np.isfinite(problem.due), problem.due, 0)
    tie_break = 1e-9 * (outward.max() + 1) / (np.ptp(due) + 1)
    for order in range(n):
        apart = roads.distance[order, :n] + roads.inbound[order, :n] + tie_break * abs(due - due[order])
        apart[order] = -1
        nearest = np.argpartition(apart, count - 1)[:count]
        table["neighbours"][order, :count] = nearest[np.argsort(apart[nearest], kind="stable")]
    return table


def new_workspace(problem: Problem, orders: np.ndarray) -> np.ndarray:
    """An array of one WORKSPACE record."""
    memory = np.zeros(1, WORKSPACE)
    space = memory[0]
    for field in (
        "n_orders",
        "n_factories",
        "max_load",
        "empty_rate",
        "load_rate",
        "fixed_cost",
        "turnaround",
    ):
        space[field] = getattr(problem if field.startswith("n_") else problem.vehicle, field)
    space["n_neighbours"] = min(problem.n_orders, MAX_NEIGHBOURS)
    space["careful_rate"] = 0.02
    space["timed"] = np.isfinite(problem.due).any()
    space["energy_rate"][: problem.n_factories] = problem.energy_rate
    space["fleet_allowed"][: problem.n_factories] = problem.fleet_limit
    space["orders"][: problem.n_orders] = orders
    space["processing"][: problem.n_orders, : problem.n_factories] = problem.processing.T
    return memory
