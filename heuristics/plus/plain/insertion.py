"""The cheapest place for one order.

Each place gets an O(1) estimate from the marginal costs of delay. Lateness is close to convex in delay, so
the estimate is seldom too high, and only a place that it cannot rule out is timed exactly.
"""

import numpy as np

from mfisp.engine.jit import kernel
from mfisp.heuristics.plus.joining import try_joining
from mfisp.heuristics.plus.journal import touch_factory
from mfisp.heuristics.plus.links import add_stop, add_trip, new_trip, set_vehicles
from mfisp.heuristics.plus.measuring import measure_trip
from mfisp.heuristics.plus.opening import try_opening
from mfisp.heuristics.plus.setup import Roads
from mfisp.heuristics.plus.specialising import has_rules
from mfisp.heuristics.plus.timing import time_factory
from mfisp.heuristics.plus.workspace import NONE, Workspace
from mfisp.heuristics.randomness import below

_NEIGHBOURS_TRIED = 16
_CHANGED_TRIPS_TRIED = 16


@kernel
def insert_cheapest(space: Workspace, roads: Roads, order: int, at_most: float) -> bool:
    """Insert an order where it adds least. False if no place that was tried adds less than `at_most`."""
    place, job, journal = space.insertion, space.orders[order], space.journal
    place.added, place.group = at_most, NONE
    space.visit += 1
    # Trips that this step has changed come first: they are the likeliest, and set a bar for the others.
    n_changed = min(journal.n_trips, _CHANGED_TRIPS_TRIED)
    for index in range(n_changed + space.n_neighbours):
        if index < n_changed:
            trip = journal.trips[journal.n_trips - 1 - index]
        elif index < n_changed + _NEIGHBOURS_TRIED or (has_rules(space) and place.added == np.inf):
            trip = space.now.stops[job.neighbours[index - n_changed]].trip
        else:
            break
        if trip != NONE and job.weight <= space.now.trips[trip].room and space.visited[trip] != space.visit:
            space.visited[trip] = space.visit
            try_joining(space, roads, order, trip)

    n_near = job.n_factories
    # One more factory at random, so that none is out of reach where there are many.
    for index in range(n_near + (space.n_factories > n_near)):
        if job.alone[min(index, n_near - 1)] >= place.added:
            break
        plant = space.plants[job.factories[index] if index < n_near else below(space.rng, space.n_factories)]
        for group in range(plant.first_group, plant.end_group if plant.in_play else 0):
            try_opening(space, roads, order, group)
    if place.group == NONE:
        return False

    trip, factory = place.trip, space.groups[place.group].factory
    if place.opens_trip:
        trip = new_trip(space)
        set_vehicles(space, place.group, space.now.fleets[place.group].n_vehicles + place.adds_vehicle)
        add_trip(space, trip, place.group, place.trip)
    touch_factory(space, factory)
    add_stop(space, order, trip, place.after)
    is_sound = measure_trip(space, roads, trip)
    time_factory(space, factory)
    space.spoiled |= not is_sound or space.now.factories[factory].overdue != NONE
    return True
