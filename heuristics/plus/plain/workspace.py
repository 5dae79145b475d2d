"""The memory of one search thread: a single record, sized for the largest instance.

A record is passed between kernels as one pointer. A tuple of arrays is copied whole at every call, which
costs as much as re-timing a factory. Pages that a small instance never touches take no memory.
"""

from functools import cache
from typing import Any

import numpy as np

from mfisp.data.limits import MAX_FACTORIES, MAX_GROUPS, MAX_LINES, MAX_ORDERS, MAX_PAUSES
from mfisp.engine.problem import GROUP
from mfisp.heuristics.plus.specialising import MARK

# Unsigned, so that following a link skips the test for a negative index.
_LINK = "u4"
NONE = 2**32 - 1
MAX_TRIPS = 2 * MAX_ORDERS + 4  # a step may empty every trip, and open as many before it frees them
NEW_TRIP = MAX_TRIPS  # stands for a trip that is being weighed, but has not been opened
# Of one factory. Each came with a trip, and a group that has none still takes one place.
MAX_VEHICLES = MAX_TRIPS + MAX_GROUPS
MAX_NEIGHBOURS = 64
MAX_NEAR_FACTORIES = 8
MAX_MOVES = 8
MAX_SETBACKS = 512
MADE_HERE = -1.0  # in place of the hour of stock
_BY_ORDER_AND_FACTORY = ("f8", (MAX_ORDERS, MAX_FACTORIES + 8))  # padded, so that rows spread over the cache

Workspace = Any  # one record of `workspace_type`; mypy cannot see a record's fields


def _record(**fields: Any) -> np.dtype:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def _with_extras(base: np.dtype, extras: np.dtype, with_rules: bool) -> np.dtype:
    """`base`, and the fields that only rules need. Without rules they share one word, and are never read."""
    layout = {name: field[:2] for name, field in (base.fields or {}).items()}
    for name, (kind, offset, *_) in (extras.fields or {}).items():
        layout[name] = kind, base.itemsize + offset * with_rules
    size = base.itemsize + (extras.itemsize if with_rules else 8)
    kinds, offsets = zip(*layout.values(), strict=True)
    spec: Any = {"names": [*layout], "formats": kinds, "offsets": offsets, "itemsize": size, "aligned": True}
    return np.dtype((np.record, np.dtype(spec)))


ORDER = _record(
    weight="f8",
    due="f8",
    service="f8",
    penalty="f8",
    earliest="f8",
    latest="f8",
    volume="f8",
    permit="i8",
    skip_cost="f8",
    first_in_lock=_LINK,  # the first stop of its locked trip; NONE if it is not locked
    next_in_lock=_LINK,
    least_cost="f8",  # what any insertion adds, where roads keep to the triangle inequality
    remoteness="f8",  # km from the nearest factory
    n_factories="i8",
    factories=(_LINK, MAX_NEAR_FACTORIES),  # that can send it, cheapest first
    alone=("f8", MAX_NEAR_FACTORIES),  # the least that a trip of its own costs from each of those
    neighbours=(_LINK, MAX_NEIGHBOURS),  # nearest first, starting with the order itself
)
PLANT = _record(
    energy_rate="f8",
    first_group="i8",
    end_group="i8",  # one past its last
    n_lines="i8",
    n_pauses="i8",
    in_play="?",  # whether this thread may use it, and it has vehicles
)
_STOP = _record(
    trip=_LINK,  # NONE while the order is unplaced
    previous=_LINK,
    next=_LINK,
    leg="f8",  # km from the previous site
    driven="f8",  # km from the factory
    unloaded="f8",  # the weight delivered before it
    hours="f8",  # with `not_before`, the TripClock at which unloading begins
    not_before="f8",
    on_time_until="f8",  # the departure after which its lateness grows
)
_STOP_RULES = _record(
    leave_by="f8",  # the last departure that this stop, the later ones and the shift allow
    lead="i8",  # how many places early it is made, where there are several lines
    left_out="?",
)
_TRIP = _record(
    factory=_LINK,
    group=_LINK,
    previous=_LINK,
    next=_LINK,
    first=_LINK,  # stop
    last=_LINK,
    n_stops="i8",
    load="f8",
    room="f8",  # for more weight; negative on a locked trip
    cost="f8",  # all that does not depend on the other trips
    home_leg="f8",
    processing="f8",
    hours="f8",  # with `not_before`, the TripClock of its return
    not_before="f8",
    on_time_until="f8",  # the least among its stops
    # The rest depends on the factory's earlier trips, and is set when the factory is timed.
    line_free="f8",  # when work on its orders could begin
    made="f8",  # when that work is done
    ready="f8",  # when its vehicle is
    departure="f8",
    lateness="f8",  # in money, beyond what it would be at any departure
    slack="f8",  # the delay that this trip and all later ones can take at no cost
    production_price="f8",  # money per hour by which production slips, from this trip on
    ready_price="f8",  # the same for its vehicle being ready later
    return_price="f8",  # and for its coming back later
    departure_price="f8",  # and for its leaving later
    position="i8",
    vehicle_from=_LINK,  # the trip that its vehicle drove before
    vehicle_until="i8",  # the position of the trip that its vehicle drives next
)
_TRIP_RULES = _record(
    volume_room="f8",
    km_room="f8",
    release="f8",  # when the last of its stock is ready
    leave_by="f8",
    production_room="f8",  # the hours by which production can slip, from this trip on, within all limits
    uses_line="?",  # whether any of its orders is made, not taken from stock
)
_FACTORY = _record(
    first=_LINK,
    last=_LINK,
    n_trips="i8",
    lateness="f8",
    line_free="f8",  # after all its orders
    overdue=_LINK,  # the first trip that cannot leave in time, or NONE
)
_FLEET = _record(n_vehicles="i8", n_trips="i8", ready="f8")  # of a group; `ready` is after all its trips
# A plan in brief: each factory's orders as a chain, cut into trips.
_COUNTRY = _record(
    cost="f8",
    n_unserved="i8",
    factory_cost=("f8", MAX_FACTORIES),
    first=("i8", MAX_FACTORIES),
    n_vehicles=("i8", MAX_GROUPS),
    following=("i8", MAX_ORDERS),
    group=("i8", MAX_ORDERS),
    turn=("i8", MAX_ORDERS),  # its place in the production sequence where there are several lines, or NONE
    ends_trip=("u1", MAX_ORDERS),
)
_JOURNAL = _record(
    n_trips="i8",
    n_factories="i8",
    n_free="i8",
    n_free_before="i8",
    factories=(_LINK, MAX_FACTORIES),
    has_factory=("u1", MAX_FACTORIES),
    unrecorded=("u1", MAX_FACTORIES),  # changed since the best plan was last recorded
    trips=(_LINK, MAX_TRIPS),
    has_trip=("u1", MAX_TRIPS),
    free=(_LINK, MAX_TRIPS),
)
_INSERTION = _record(
    added="f8",
    group=_LINK,  # NONE until a place is found
    trip=_LINK,  # the trip to join or, for a new trip, to go before
    after=_LINK,  # the stop to follow
    opens_trip="?",
    adds_vehicle="?",
)
_WHEEL = _record(
    share=("f8", MAX_MOVES),  # of the work
    chances=("f8", MAX_MOVES),  # cumulative
    work=("f8", MAX_MOVES),
    uses=("f8", MAX_MOVES),
    steps_to_setting="i8",
)


@cache
def workspace_type(with_rules: bool) -> np.dtype:
    solution = _record(
        cost="f8",  # skipped orders included
        n_unserved="i8",
        factories=(_FACTORY, MAX_FACTORIES),
        fleets=(_FLEET, MAX_GROUPS),
        stops=(_with_extras(_STOP, _STOP_RULES, with_rules), MAX_ORDERS),
        trips=(_with_extras(_TRIP, _TRIP_RULES, with_rules), MAX_TRIPS),
    )
    return _record(
        **{MARK: "?"} if with_rules else {},
        n_orders="i8",
        n_factories="i8",
        n_neighbours="i8",
        timed="?",  # whether it matters when any trip leaves
        sequenced="?",  # whether, in that case, one trip can delay another
        most_removed="i8",
        rng=("u8", 1),
        steps="i8",
        work="f8",  # done by the current step, in insertions
        peak="f8",  # the highest that `now.cost` has been since it was summed afresh
        careful_rate="f8",
        careful="?",  # whether this step does without the shortcuts that assume the triangle inequality
        spoiled="?",  # whether an insertion of this step has turned out to break a rule
        insisting="?",  # whether an order that has long been unserved may push out another, at any cost
        blink_rate="f8",  # the chance of passing over a place
        n_setbacks="i8",
        setbacks=("f8", MAX_SETBACKS),  # a ring of the latest rises in cost, accepted or not
        best_is_unrecorded="?",
        holds_draft="?",  # whether `best` has been written from outside, and is yet to be unpacked
        n_in_play="i8",
        n_removed="i8",
        visit="i8",
        insertion=_INSERTION,
        wheel=_WHEEL,
        plants=(PLANT, MAX_FACTORIES),
        groups=(np.dtype((np.record, GROUP)), MAX_GROUPS),
        in_play=(_LINK, MAX_ORDERS),  # the orders that the search may move
        removed=(_LINK, MAX_ORDERS),
        sort_keys=("f8", MAX_ORDERS),
        ready=("f8", MAX_VEHICLES),  # [vehicle] group by group, and ascending within each
        ready_after=(_LINK, MAX_VEHICLES),  # [vehicle] the trip that it drove last
        first_vehicle=("i8", MAX_GROUPS),  # [group] where its vehicles begin in those two
        estimates=("f8", MAX_TRIPS),
        estimated_before=(_LINK, MAX_TRIPS),
        visited=("i8", MAX_TRIPS),
        journal=_JOURNAL,
        now=solution,
        saved=solution,  # as it was before the current step
        best=_COUNTRY,
        orders=(ORDER, MAX_ORDERS),
        processing=_BY_ORDER_AND_FACTORY,
        # Only rules need the rest.
        unserved=("i8", MAX_ORDERS),  # the first `saved.n_unserved` are the orders
        absences=("f8", MAX_ORDERS),  # [order] how often it has found no place
        sequence=("i8", MAX_ORDERS),  # one factory's production
        lines=("f8", MAX_LINES),  # when each is free, ascending
        trial_start=("f8", MAX_TRIPS + 1),  # [trip] with the insertion that is being weighed
        trial_made=("f8", MAX_TRIPS + 1),
        trial_ready_again=("f8", MAX_TRIPS),
        opens=("f8", (MAX_FACTORIES, MAX_LINES)),
        pauses=("f8", (MAX_FACTORIES, MAX_PAUSES + 4, 2)),
        stock=_BY_ORDER_AND_FACTORY,  # the hour at which it is ready there, or MADE_HERE
        permits=("u1", (MAX_ORDERS, MAX_GROUPS)),
    )
