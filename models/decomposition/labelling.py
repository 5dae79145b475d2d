"""Schedules of one factory and fleet whose reduced cost is below a threshold, built one trip at a time.

A label is the start of a schedule. Labels are extended in layers, by the number of orders done. A layer
that outgrows the beam is cut, and the least bound among what was cut limits what the search proves.
"""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import entry, inline, kernel
from mfisp.engine.records import Array, Struct, dtype_of
from mfisp.engine.timing import make, reached
from mfisp.models.decomposition.completion import (
    Completion,
    Fleet,
    PricedTrips,
    charged,
    charges_left,
    step_of,
)
from mfisp.models.decomposition.trips import Trips, cost_at

NONE = -1
MAX_LABELS = 6_000_000
_FIRST_CAPACITY = 15_000
_KEPT_ABOVE_BEST = 0.3  # of the way up to the first threshold, so that a search finds more than one column
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class _Label(Struct):
    low: int  # with `high`, a bit for each order that is done
    high: int
    parent: int
    trip: int
    next_alike: int  # in its bucket
    next_in_layer: int
    cost: float
    made: float  # when the line is free
    unused_charges: float
    bound: float  # infinite once it is dominated


class _Layer(Struct):
    first: int
    size: int
    cutoff: float


class _Option(Struct):
    low: int
    high: int
    item: int
    slack: float


class _State(Struct):
    n_labels: int
    threshold: float
    cut: float  # the least bound among the labels that were not extended


_LABEL, _LAYER, _OPTION, _STATE = map(dtype_of, (_Label, _Layer, _Option, _State))


class LabelRequest(NamedTuple):
    threshold: float  # on reduced cost, the fleet's own cost left out
    tolerated: float  # on any one trip's reduced cost
    narrowing: bool  # whether good finds lower the threshold
    width: int


class LineTimes(NamedTuple):
    """A factory's one line, as in `Problem`."""

    opens: float
    pauses: np.ndarray


class Labels(NamedTuple):
    table: Array[_Label]
    ready: np.ndarray  # [label, vehicle] never before `made`, and ascending within a group
    first_vehicle: np.ndarray  # [group], and then the number of vehicles
    line: LineTimes
    buckets: np.ndarray  # by hash of the orders done: the first label
    layers: Array[_Layer]  # [orders done]
    state: Array[_State]  # one

    def trips_of(self, labels: np.ndarray) -> np.ndarray:
        """[label, position] from the last trip back, padded with NONE."""
        columns = []
        while labels.any():
            columns.append(self.table["trip"][labels])
            labels = self.table["parent"][labels]
        return np.array(columns, dtype=np.int32).reshape(len(columns), len(labels)).T


def find_schedules(
    trips: Trips,
    priced: PricedTrips,
    completion: Completion,
    charges: np.ndarray,
    bound: float,
    fleet: Fleet,
    line: LineTimes,
    request: LabelRequest,
    stop: np.ndarray,
) -> Labels:
    """`completion` and `bound` are what the orders' `charges` give for this fleet."""
    # No label's bound is below the empty one's, so no other trip can matter to any.
    starts, options = _options(trips, priced, completion, fleet, (request.threshold - bound) * (1 + 1e-9))
    capacity, most = _FIRST_CAPACITY, MAX_LABELS // (1 + int(fleet.sizes.sum()) // 8)
    while True:
        capacity = min(capacity, most)
        labels = _empty_labels(capacity, len(charges), fleet, line, request.threshold)
        labels.table[0] = (0, 0, 0, NONE, NONE, NONE, 0.0, 0.0, charges.sum(), bound)
        labels.layers["first"][0] = 0
        _search(trips, priced, completion, starts, options, request, labels, stop)
        if labels.state["n_labels"][0] < capacity or capacity == most or stop[0]:
            return labels
        capacity *= 8


def _empty_labels(capacity: int, n_orders: int, fleet: Fleet, line: LineTimes, threshold: float) -> Labels:
    layers = np.zeros(n_orders + 1, _LAYER)
    layers["first"], layers["cutoff"] = NONE, np.inf
    buckets = np.full(1 << capacity.bit_length(), NONE, np.int32)
    state = np.array([(1, threshold, np.inf)], _STATE)
    ready, first_vehicle = np.empty((capacity + 1, fleet.sizes.sum())), np.cumsum([0, *fleet.sizes])
    ready[0] = np.repeat(fleet.shift_start, fleet.sizes)
    return Labels(np.empty(capacity + 1, _LABEL), ready, first_vehicle, line, buckets, layers, state)


@entry
def _options(
    trips: Trips, priced: PricedTrips, completion: Completion, fleet: Fleet, room: float
) -> tuple[np.ndarray, np.ndarray]:
    """For each step, the items that raise a label's bound by less than `room` if they are made next."""
    last, to_go = len(completion.to_go) - 1, completion.to_go
    ends, options = np.zeros(last + 2, np.int64), np.zeros(0, _OPTION)
    for filling in (False, True):
        for item in range(len(priced.trip)):
            making, until, trip = priced.making[item], priced.until[item], trips.summary[priced.trip[item]]
            if not fleet.sizes[trip.group]:
                continue
            least = charged(priced, completion, item, last) if until > last else np.inf
            for step in range(last if until > last else until - 1 - making, -1, -1):
                made = min(step + making, last)
                least = min(least, charged(priced, completion, item, made))
                slack = least + to_go[made] - to_go[step]
                if slack < room and filling:
                    ends[step] -= 1
                    option = options[ends[step]]
                    option.low, option.high, option.item, option.slack = trip.low, trip.high, item, slack
                elif slack < room:
                    ends[step] += 1
        if not filling:
            for step in range(last + 1):
                ends[step + 1] += ends[step]
            options = np.zeros(ends[last + 1], _OPTION)
    return ends, options


@entry
def _search(
    trips: Trips,
    priced: PricedTrips,
    completion: Completion,
    starts: np.ndarray,
    options: np.ndarray,
    request: LabelRequest,
    labels: Labels,
    stop: np.ndarray,
) -> None:
    state = labels.state[0]
    for done in range(len(labels.layers)):
        layer = labels.layers[done]
        if layer.size > request.width:
            _narrow(labels, layer, request.width)
        index = layer.first
        while index != NONE:
            label = labels.table[index]
            if label.bound < state.threshold and (
                label.bound > layer.cutoff or stop[0] or state.n_labels == len(labels.table) - 1
            ):
                state.cut = min(state.cut, label.bound)
            elif label.bound < state.threshold:
                step = step_of(priced, label.made)
                option: _Option
                for option in options[starts[step] : starts[step + 1]]:
                    overlap = option.low & label.low | option.high & label.high
                    if not overlap and label.bound + option.slack < state.threshold:
                        _extend(trips, priced, completion, request, labels, index, done, option.item)
            index = label.next_in_layer


@inline
def _extend(
    trips: Trips,
    priced: PricedTrips,
    completion: Completion,
    request: LabelRequest,
    labels: Labels,
    index: int,
    done: int,
    item: int,
) -> None:
    state, parent, trip = labels.state[0], labels.table[index], trips.summary[priced.trip[item]]
    made, line, first_vehicle = parent.made, labels.line, labels.first_vehicle
    if trip.processing:
        made = make(line.pauses, max(made, line.opens), trip.processing)
    departure = max(made, trip.leave_from, labels.ready[index, first_vehicle[trip.group]])
    own = cost_at(trips, priced.trip[item], departure) - priced.prize[item]
    if own >= request.tolerated:
        return
    before, ready, back = labels.ready[index], labels.ready[state.n_labels], reached(trip, departure)
    unused = parent.unused_charges - completion.item_charge[item]
    bound = parent.cost + own - unused + completion.to_go[step_of(priced, made)]
    for group in range(len(first_vehicle) - 1):
        end = first_vehicle[group + 1]
        for vehicle in range(first_vehicle[group], end):
            ready[vehicle] = max(made, before[vehicle])
            if group == trip.group:  # Its first vehicle leaves, and takes its new place in the sequence.
                ready[vehicle] = max(
                    ready[vehicle], min(before[vehicle + 1], back) if vehicle + 1 < end else back
                )
            bound -= charges_left(priced, completion, group, ready[vehicle])
    if bound >= state.threshold:
        return
    layer = labels.layers[done + trip.size]
    if bound > layer.cutoff or state.n_labels == len(labels.table) - 1:
        state.cut = min(state.cut, bound)
        return
    child = labels.table[state.n_labels]
    child.low, child.high = parent.low | trip.low, parent.high | trip.high
    child.parent, child.trip = index, priced.trip[item]
    child.cost, child.made, child.unused_charges, child.bound = parent.cost + own, made, unused, bound
    if _admit(labels, state.n_labels):
        child.next_in_layer, layer.first = layer.first, state.n_labels
        state.n_labels += 1
        layer.size += 1
        if layer.size % (2 * request.width) == 0:
            _narrow(labels, layer, request.width)
        if request.narrowing:
            state.threshold = min(
                state.threshold, child.cost + _KEPT_ABOVE_BEST * (request.threshold - child.cost)
            )


@inline
def _admit(labels: Labels, new: int) -> bool:
    """File a label unless one with the same orders costs no more and has every vehicle ready no later."""
    table, child = labels.table, labels.table[new]
    mixed = (np.uint64(child.low) + np.uint64(child.high) * _GOLDEN) * _GOLDEN
    bucket = np.int64(mixed >> np.uint64(32)) & (len(labels.buckets) - 1)
    previous, index = NONE, labels.buckets[bucket]
    while index != NONE:
        rival = table[index]
        if rival.low == child.low and rival.high == child.high:
            rival_wins, child_wins = rival.cost <= child.cost, child.cost <= rival.cost
            for vehicle in range(labels.ready.shape[1]):
                rival_wins &= labels.ready[index, vehicle] <= labels.ready[new, vehicle]
                child_wins &= labels.ready[new, vehicle] <= labels.ready[index, vehicle]
            if rival_wins:
                return False
            if child_wins:
                rival.bound = np.inf
                if previous == NONE:
                    labels.buckets[bucket] = rival.next_alike
                else:
                    table[previous].next_alike = rival.next_alike
        if rival.bound < np.inf:
            previous = index
        index = rival.next_alike
    child.next_alike, labels.buckets[bucket] = labels.buckets[bucket], new
    return True


@kernel
def _narrow(labels: Labels, layer: _Layer, width: int) -> None:
    """Lower the layer's cutoff, by bisection, until about `width` labels are within it."""
    low, high = labels.table[0].bound, min(layer.cutoff, labels.state[0].threshold)
    for _ in range(10):
        middle, count, index = (low + high) / 2, 0, layer.first
        while index != NONE:
            count += labels.table[index].bound <= middle
            index = labels.table[index].next_in_layer
        low, high = (low, middle) if count >= width else (middle, high)
    layer.cutoff = high
