"""What a delay at one trip costs a factory's later trips, without changing the plan."""

from typing import Any

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.plus.timing import lateness_at
from mfisp.heuristics.plus.workspace import NONE, Workspace


@inline
def displacement(space: Workspace, trip: int, fleet: int, back: float) -> float:
    """To first order, the cost of taking a trip's vehicle until `back`: the next few each take the next's."""
    cost = 0.0
    for rank in range(fleet):
        route = space.now.trips[trip]
        trip = route.next
        if trip == NONE:
            return cost + route.ready_price * max(0.0, back - route.ready) * (rank == fleet - 1)
        ready = back if rank == fleet - 1 else min(back, space.now.trips[trip].ready)
        cost += route.ready_price * max(0.0, ready - route.ready)
    return cost


@inline
def vehicles_before(space: Workspace, trip: int, position: int, fleet: int) -> None:
    """Fill `space.ready` as it stands at `position`, given the trip just before that."""
    ready, missing = space.ready, fleet
    while trip != NONE and missing > 0:
        route = space.now.trips[trip]
        if route.vehicle_until >= position:
            back, slot = route.departure + route.duration, missing
            while slot < fleet and ready[slot] < back:
                ready[slot - 1] = ready[slot]
                slot += 1
            ready[slot - 1] = back
            missing -= 1
        trip = route.previous
    for vehicle in range(missing):
        ready[vehicle] = 0.0


@kernel
def knock_on(space: Workspace, place: Any, trip: int, hours: float, back: float, enough: float) -> float:
    """The added lateness from `trip` on, if production slips by `hours` and the vehicle that is first ready
    at `place` is gone until `back`. It stops counting at `enough`."""
    ready, fleet = space.ready, space.now.factories[place.factory].fleet
    vehicles_before(space, place.previous, place.position, fleet)
    added = 0.0
    while trip != NONE and added < enough:
        slot = 1
        while slot < fleet and ready[slot] < back:
            ready[slot - 1] = ready[slot]
            slot += 1
        ready[slot - 1] = back
        route = space.now.trips[trip]
        departure = max(route.made + hours, ready[0])
        added += lateness_at(space, route, departure)[0] - route.lateness
        back, trip = departure + route.duration, route.next
    return added
