"""Moving plans into a workspace and out of it."""

from collections.abc import Iterable, Mapping

import numpy as np

from mfisp.engine.jit import entry, kernel
from mfisp.engine.schedule import Schedule
from mfisp.heuristics.plus.insertion import insert_cheapest
from mfisp.heuristics.plus.journal import keep_step, record_best, touch_factory, undo_step
from mfisp.heuristics.plus.links import add_stop, open_trip, set_fleet
from mfisp.heuristics.plus.timing import release_idle_vehicles, settle, time_factory
from mfisp.heuristics.plus.workspace import NONE, Roads, Workspace

_MOST_REMOVED = 14


def load(
    memory: np.ndarray, roads: Roads, schedules: Mapping[int, Schedule], missing: Iterable[int] = ()
) -> None:
    """Start from these factories' schedules, and insert the `missing` orders. All else is out of play.

    Orders can be missing only if all factories are in play.
    """
    space = memory[0]
    best, placed = space["best"], []
    best["first"][:], best["fleet"][:] = NONE, 0
    for factory, (fleet, trips) in schedules.items():
        if sequence := [order for trip in trips for order in trip]:
            best["first"][factory], best["fleet"][factory] = sequence[0], fleet
            best["following"][sequence] = [*sequence[1:], NONE]
            best["ends_trip"][sequence] = [order == trip[-1] for trip in trips for order in trip]
            placed += sequence
    in_play = [*placed, *missing]
    space["in_play"][: len(in_play)], space["n_in_play"] = in_play, len(in_play)
    space["fleet_limit"][:] = 0
    space["fleet_limit"][list(schedules)] = space["fleet_allowed"][list(schedules)]
    _rebuild(memory, roads, len(placed))


def best_schedule(memory: np.ndarray, factory: int) -> tuple[Schedule, float]:
    """A factory's schedule in the best plan since loading, and its cost."""
    best = memory[0]["best"]
    following, ends_trip = best["following"].item, best["ends_trip"].item
    trips, stops = [], []
    order = best["first"].item(factory)
    while order != NONE:
        stops.append(order)
        if ends_trip(order):
            trips.append(tuple(stops))
            stops = []
        order = following(order)
    return Schedule(best["fleet"].item(factory), tuple(trips)), best["factory_cost"].item(factory)


@entry
def adopt_current(memory: np.ndarray) -> None:
    """Make the current plan the one that `best_schedule` reads."""
    record_best(memory[0])


@entry
def _rebuild(memory: np.ndarray, roads: Roads, n_placed: int) -> None:
    space = memory[0]
    unpack_best(space, roads)
    space.careful, space.blink_rate = False, 0.0
    for index in range(n_placed, space.n_in_play):
        _place(space, roads, space.in_play[index])
    n_trips = 0
    for factory in range(space.n_factories):
        touch_factory(space, factory)
        n_trips += space.now.factories[factory].n_trips
    space.most_removed = min(_MOST_REMOVED, 4 + int(1.5 * space.n_in_play / max(n_trips, 1)))
    release_idle_vehicles(space)
    keep_step(space)
    space.best.cost = space.now.cost
    record_best(space)


@kernel
def unpack_best(space: Workspace, roads: Roads) -> bool:
    """Make `space.best` the current plan. False if it is not feasible."""
    _clear(space)
    for factory in range(space.n_factories):
        _unpack(space, factory)
    feasible = settle(space, roads)
    keep_step(space)
    return feasible


@kernel
def _clear(space: Workspace) -> None:
    journal = space.journal
    journal.n_free = 2 * space.n_orders + 2
    for index in range(journal.n_free):
        journal.free[index] = journal.n_free - 1 - index
    for order in range(space.n_orders):
        space.now.stops[order].trip = space.saved.stops[order].trip = NONE
    for factory in range(space.n_factories):
        plant = space.now.factories[factory]
        plant.first = plant.last = NONE
        plant.n_trips = plant.fleet = 0
        plant.lateness = 0.0
    space.now.cost = 0.0


@kernel
def _unpack(space: Workspace, factory: int) -> None:
    set_fleet(space, factory, space.best.fleet[factory])
    order, trip = space.best.first[factory], NONE
    while order != NONE:
        if trip == NONE:
            trip = open_trip(space, factory, NONE)
        add_stop(space, order, trip, space.now.trips[trip].last)
        if space.best.ends_trip[order]:
            trip = NONE
        order = space.best.following[order]


@kernel
def _place(space: Workspace, roads: Roads, order: int) -> None:
    """Insert an order, and buy its factory another vehicle if that now pays."""
    insert_cheapest(space, roads, order, np.inf)
    keep_step(space)
    factory = space.insertion.factory
    plant = space.now.factories[factory]
    if plant.lateness > space.fixed_cost and plant.fleet < min(space.fleet_limit[factory], plant.n_trips):
        set_fleet(space, factory, plant.fleet + 1)
        time_factory(space, factory)
        if space.now.cost < space.saved.cost:
            keep_step(space)
        else:
            undo_step(space)
