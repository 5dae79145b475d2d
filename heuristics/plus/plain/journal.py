"""What a step has touched, so that keeping or undoing it costs no more than the step itself."""

from typing import Any

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.specialising import has_rules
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
        if space.now.trips[trip].n_stops == 0:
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
        for _ in range(source.trips[trip].n_stops):
            target.stops[order] = source.stops[order]
            order = source.stops[order].next
    for index in range(journal.n_factories):
        factory = journal.factories[index]
        journal.has_factory[factory] = False
        target.factories[factory] = source.factories[factory]
        for group in range(space.plants[factory].first_group, space.plants[factory].end_group):
            target.fleets[group] = source.fleets[group]
        trip = source.factories[factory].first if space.sequenced else NONE
        while trip != NONE:
            target.trips[trip] = source.trips[trip]
            trip = source.trips[trip].next
    if has_rules(space):  # An order that is left out is on no trip.
        for index in range(space.n_removed):
            target.stops[space.removed[index]] = source.stops[space.removed[index]]
    journal.n_trips = journal.n_factories = space.n_removed = 0
    target.cost, target.n_unserved = source.cost, source.n_unserved
