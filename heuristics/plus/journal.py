"""What a step has touched, so that keeping or undoing it costs no more than the step itself."""

from typing import Any

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.workspace import NONE, Workspace


@inline
def touch_trip(space: Workspace, trip: int) -> None:
    journal = space.journal
    if not journal.has_trip[trip]:
        journal.has_trip[trip] = True
        journal.trips[journal.n_trips] = trip
        journal.n_trips += 1


@inline
def touch_factory(space: Workspace, factory: int) -> None:
    journal = space.journal
    if not journal.has_factory[factory]:
        journal.has_factory[factory] = True
        journal.factories[journal.n_factories] = factory
        journal.n_factories += 1


@kernel
def keep_step(space: Workspace) -> None:
    journal = space.journal
    for index in range(journal.n_trips):
        trip = journal.trips[index]
        if space.now.trips[trip].size == 0:
            journal.free[journal.n_free] = trip
            journal.n_free += 1
    journal.n_free_before = journal.n_free
    for index in range(journal.n_factories):
        journal.unrecorded[journal.factories[index]] = True
    _copy_touched(space, space.now, space.saved)


@kernel
def undo_step(space: Workspace) -> None:
    space.journal.n_free = space.journal.n_free_before
    _copy_touched(space, space.saved, space.now)


@kernel
def _copy_touched(space: Workspace, source: Any, target: Any) -> None:
    journal = space.journal
    for index in range(journal.n_trips):
        trip = journal.trips[index]
        journal.has_trip[trip] = False
        target.trips[trip] = source.trips[trip]
        order = source.trips[trip].first
        for _ in range(source.trips[trip].size):
            target.stops[order] = source.stops[order]
            order = source.stops[order].next
    for index in range(journal.n_factories):
        factory = journal.factories[index]
        journal.has_factory[factory] = False
        target.factories[factory] = source.factories[factory]
        trip = source.factories[factory].first if space.timed else NONE
        while trip != NONE:
            target.trips[trip] = source.trips[trip]
            trip = source.trips[trip].next
    journal.n_trips = journal.n_factories = 0
    target.cost = source.cost


@kernel
def record_best(space: Workspace) -> None:
    """Write the saved plan down as the best, factory by changed factory."""
    saved, best = space.saved, space.best
    for factory in range(space.n_factories):
        if not space.journal.unrecorded[factory]:
            continue
        space.journal.unrecorded[factory] = False
        plant = saved.factories[factory]
        cost = plant.lateness + space.fixed_cost * plant.fleet
        following = NONE
        trip = plant.last
        while trip != NONE:
            route = saved.trips[trip]
            cost += route.cost
            order = route.last
            while order != NONE:
                best.following[order] = following
                best.ends_trip[order] = order == route.last
                following = order
                order = saved.stops[order].previous
            trip = route.previous
        best.first[factory] = following
        best.fleet[factory] = plant.fleet
        best.factory_cost[factory] = cost
    space.best_is_unrecorded = False
