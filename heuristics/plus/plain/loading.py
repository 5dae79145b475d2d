"""Moving plans into a workspace and out of it."""

from collections.abc import Iterable, Mapping

import numpy as np

from mfisp.engine.jit import entry, kernel
from mfisp.engine.schedule import Schedule
from mfisp.heuristics.plus.best import record_best, sum_afresh
from mfisp.heuristics.plus.insertion import insert_cheapest
from mfisp.heuristics.plus.journal import keep_step, touch_factory, undo_step
from mfisp.heuristics.plus.links import (
    add_stop,
    add_trip,
    can_take_trip,
    has_spare_vehicle,
    idle_vehicles,
    new_trip,
    note_removed,
    set_vehicles,
)
from mfisp.heuristics.plus.omissions import list_unserved, recall, set_left_out
from mfisp.heuristics.plus.production import has_several_lines, set_leads
from mfisp.heuristics.plus.recreate import put_back
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.specialising import has_rules, rules_kernel
from mfisp.heuristics.plus.timing import settle, time_factory
from mfisp.heuristics.plus.workspace import NONE, Workspace

# A step removes up to this many orders, and as many more as there are on one and a half trips.
_FEW_REMOVED = 4
_TRIPS_REMOVED = 1.5
_MOST_REMOVED = 14


def write_draft(memory: np.ndarray, schedules: Mapping[int, Schedule], missing: Iterable[int]) -> None:
    """Note the schedules and missing orders for `complete_draft`. All else is out of play."""
    space = memory[0]
    best, placed = space["best"], []
    best["first"][:], best["n_vehicles"][:], space["plants"]["in_play"] = NONE, 0, False
    for factory, schedule in schedules.items():
        plant = space["plants"][factory]
        plant["in_play"] = space["groups"]["count"][plant["first_group"] : plant["end_group"]].any()
        if sequence := schedule.orders:
            best["first"][factory] = sequence[0]
            best["n_vehicles"][list(schedule.fleet)] = list(schedule.fleet.values())
            best["following"][sequence] = [*sequence[1:], NONE]
            best["ends_trip"][sequence] = [order == trip[-1] for trip in schedule.trips for order in trip]
            best["group"][sequence] = np.repeat(schedule.groups, [len(trip) for trip in schedule.trips])
            best["turn"][sequence] = NONE
            best["turn"][list(schedule.production)] = range(len(schedule.production))
            placed += sequence
    in_play = [*placed, *missing]
    space["in_play"][: len(in_play)], space["n_in_play"] = in_play, len(in_play)
    space["holds_draft"] = True


def best_schedule(memory: np.ndarray, factory: int) -> tuple[Schedule, float]:
    """A factory's schedule in the best plan since loading, and its cost."""
    best = memory[0]["best"]
    following, ends_trip, turn = best["following"].item, best["ends_trip"].item, best["turn"].item
    trips, stops = [], []
    order = best["first"].item(factory)
    while order != NONE:
        stops.append(order)
        if ends_trip(order):
            trips.append(tuple(stops))
            stops = []
        order = following(order)
    groups = tuple(best["group"][[trip[0] for trip in trips]].tolist())
    fleet = {group: best["n_vehicles"].item(group) for group in groups}
    production: list[int] = []
    if memory[0]["plants"][factory]["n_lines"] > 1:
        production = sorted((order for trip in trips for order in trip if turn(order) != NONE), key=turn)
    return Schedule(fleet, tuple(trips), groups, tuple(production)), best["factory_cost"].item(factory)


@entry
def adopt_current(memory: np.ndarray) -> None:
    """Make the current plan the one that `best_schedule` reads."""
    record_best(memory[0])


@kernel
def complete_draft(space: Workspace, roads: Roads) -> None:
    """Insert the missing orders and, under rules, any that no longer fit where a schedule has them."""
    space.holds_draft = False
    unpack_best(space, roads)
    space.careful, space.blink_rate = False, 0.0
    for index in range(space.n_in_play):
        if space.now.stops[space.in_play[index]].trip == NONE:
            _place(space, roads, space.in_play[index])
    n_trips = 0
    for factory in range(space.n_factories):
        touch_factory(space, factory)
        n_trips += space.now.factories[factory].n_trips
    stops_per_trip = space.n_in_play / max(n_trips, 1)
    space.most_removed = min(_MOST_REMOVED, _FEW_REMOVED + int(_TRIPS_REMOVED * stops_per_trip))
    idle_vehicles(space, True)
    sum_afresh(space)
    keep_step(space)
    list_unserved(space)
    space.best.cost, space.best.n_unserved = space.now.cost, space.now.n_unserved
    record_best(space)


@kernel
def unpack_best(space: Workspace, roads: Roads) -> bool:
    """Make `space.best` the current plan. False if it is not feasible as it stands."""
    _clear(space)
    for factory in range(space.n_factories):
        _unpack(space, factory)
    feasible = settle(space, roads) and space.n_removed == 0
    keep_step(space)
    return feasible


@kernel
def _clear(space: Workspace) -> None:
    journal, now = space.journal, space.now
    journal.n_free = 2 * space.n_orders + 4
    for index in range(journal.n_free):
        journal.free[index] = journal.n_free - 1 - index
    for order in range(space.n_orders):
        now.stops[order].trip, now.stops[order].left_out = NONE, False
        space.saved.stops[order] = now.stops[order]
    for factory in range(space.n_factories):
        plant = now.factories[factory]
        plant.first = plant.last = plant.overdue = NONE
        plant.n_trips, plant.lateness = 0, 0.0
        for group in range(space.plants[factory].first_group, space.plants[factory].end_group):
            now.fleets[group].n_vehicles = now.fleets[group].n_trips = 0
    now.cost, now.n_unserved = 0.0, 0


@kernel
def _unpack(space: Workspace, factory: int) -> None:
    best = space.best
    touch_factory(space, factory)
    for group in range(space.plants[factory].first_group, space.plants[factory].end_group):
        set_vehicles(space, group, best.n_vehicles[group])
    order, trip = best.first[factory], NONE
    while order != NONE:
        if trip == NONE and can_take_trip(space, best.group[order]):
            trip = new_trip(space)
            add_trip(space, trip, best.group[order], NONE)
        if trip == NONE:
            note_removed(space, order)
        else:
            add_stop(space, order, trip, space.now.trips[trip].last)
        order, trip = best.following[order], NONE if best.ends_trip[order] else trip
    if has_several_lines(space, factory):
        set_leads(space, factory)


@kernel
def _place(space: Workspace, roads: Roads, order: int) -> None:
    """Insert an order, and give its group another vehicle if that now pays."""
    if has_rules(space):
        _place_under_rules(space, roads, order)
    else:
        insert_cheapest(space, roads, order, np.inf)
    keep_step(space)
    trip = space.now.stops[order].trip
    if trip == NONE:
        return
    factory, group = space.now.trips[trip].factory, space.now.trips[trip].group
    fleet = space.now.fleets[group]
    may_pay = space.now.factories[factory].lateness > space.groups[group].fixed_cost
    if may_pay and fleet.n_vehicles < fleet.n_trips and has_spare_vehicle(space, group):
        set_vehicles(space, group, fleet.n_vehicles + 1)
        time_factory(space, factory)
        if space.now.cost < space.saved.cost:
            keep_step(space)
        else:
            undo_step(space)


@rules_kernel()
def _place_under_rules(space: Workspace, roads: Roads, order: int) -> None:
    """Insert an order or its locked trip, or else leave it out."""
    recall(space, order)
    space.spoiled = False
    for index in range(space.n_removed):
        put_back(space, roads, space.removed[index], np.inf, False)
    if space.spoiled:
        undo_step(space)
        note_removed(space, order)
        set_left_out(space, order, True)
