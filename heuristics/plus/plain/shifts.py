"""Moves that make a trip or an order sooner or later, without taking any order out."""

from mfisp.engine.jit import kernel
from mfisp.heuristics.plus.fleets import group_for
from mfisp.heuristics.plus.journal import touch_trip
from mfisp.heuristics.plus.links import add_trip, can_take_trip, drop_trip
from mfisp.heuristics.plus.production import has_several_lines
from mfisp.heuristics.plus.ruin import nearby_factory, trip_leaving_near
from mfisp.heuristics.plus.specialising import rules_kernel
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import uniform

_STAY_RATE = 0.6  # how often a trip stays in its factory
_FARTHEST_SHIFT = 40  # trips
_LONGEST_LEAD = 12  # orders


@kernel
def _trip_some_way_off(space: Workspace, trip: int) -> int:
    """Another trip of the same factory, most often a close one in time; NONE past the last."""
    trips = space.now.trips
    reach = space.now.factories[trips[trip].factory].n_trips
    forwards = trips[trip].previous == NONE or uniform(space.rng) < 0.5
    for _ in range(1 + int(uniform(space.rng) ** 3 * min(reach, _FARTHEST_SHIFT))):
        step = trips[trip].next if forwards else trips[trip].previous
        if step == NONE:
            return NONE if forwards else trip
        trip = step
    return trip


@kernel
def shift_trip(space: Workspace, seed: int) -> None:
    """Move the seed's trip to another time or factory, or swap it with the trip that is there."""
    trips, trip = space.now.trips, space.now.stops[seed].trip
    origin, own_group = trips[trip].factory, trips[trip].group
    factory = origin if uniform(space.rng) < _STAY_RATE else nearby_factory(space, seed)
    if factory == origin:
        group, other = own_group, _trip_some_way_off(space, trip)
    else:
        group, other = (
            group_for(space, seed, factory),
            trip_leaving_near(space, factory, trips[trip].departure),
        )
        if group == NONE:
            return
        if other != NONE and uniform(space.rng) < 0.5:
            other = _trip_some_way_off(space, other)
    vacated = trips[trip].next
    if other != NONE and other == vacated:
        before = trips[other].next
        drop_trip(space, trip)
        add_trip(space, trip, group, before)
    elif other != NONE and uniform(space.rng) < 0.5:
        # Within a factory both keep their groups. Between two, each takes the other's.
        others_group, before = trips[other].group, trips[other].next
        drop_trip(space, other)
        if before == trip:
            add_trip(space, other, others_group, vacated)
            return
        drop_trip(space, trip)
        add_trip(space, trip, own_group if factory == origin else others_group, before)
        add_trip(space, other, others_group if factory == origin else own_group, vacated)
    elif factory == origin or can_take_trip(space, group):
        drop_trip(space, trip)
        add_trip(space, trip, group, other)


@rules_kernel()
def change_lead(space: Workspace, seed: int) -> None:
    """Begin the seed some places sooner in its factory's production, or again in its usual place."""
    stop = space.now.stops[seed]
    if has_several_lines(space, space.now.trips[stop.trip].factory):
        touch_trip(space, stop.trip)
        restores = stop.lead > 0 and uniform(space.rng) < 0.5
        stop.lead = 0 if restores else 1 + int(uniform(space.rng) ** 3 * _LONGEST_LEAD)
