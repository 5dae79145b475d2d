"""Schedules of one factory and fleet whose reduced cost is below a threshold, built one trip at a time.

A label is the start of a schedule. Labels are extended in layers, by the number of orders done. A layer
that outgrows the beam is cut, and the least bound among what was cut limits what the search proves.
"""

from typing import Any, NamedTuple

import numpy as np

from mfisp.engine.jit import entry, inline, kernel
from mfisp.models.decomposition.completion import Completion, Menu, charged
from mfisp.models.decomposition.trips import Trips, cost_at

NONE = -1
MAX_LABELS = 6_000_000
_FIRST_CAPACITY = 15_000
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)

_LABEL = np.dtype(
    [(name, "i8") for name in ("orders", "parent", "trip", "next_alike", "next_in_layer")]
    + [(name, "f8") for name in ("cost", "made", "unused_charges", "bound")]
)
_LAYER = np.dtype([("first", "i8"), ("size", "i8"), ("cutoff", "f8")])
_OPTION = np.dtype([("orders", "i8"), ("item", "i8"), ("slack", "f8")])
_STATE = np.dtype([("n_labels", "i8"), ("threshold", "f8"), ("cut", "f8")])


class Request(NamedTuple):
    threshold: float  # on reduced cost, the fleet's own cost left out
    tolerated: float  # on any one trip's reduced cost
    narrowing: bool  # whether good finds lower the threshold
    width: int


class Labels(NamedTuple):
    table: np.ndarray  # [label]; a dominated one has an infinite bound
    ready: np.ndarray  # [label, vehicle], ascending and never before `made`
    buckets: np.ndarray  # by hash of the orders done: the first label
    layers: np.ndarray  # [orders done]
    state: np.ndarray  # [1]

    def trips_of(self, labels: np.ndarray) -> np.ndarray:
        """[label, position] from the last trip back, padded with NONE."""
        columns = []
        while labels.any():
            columns.append(self.table["trip"][labels])
            labels = self.table["parent"][labels]
        return np.array(columns, dtype=np.int32).reshape(len(columns), len(labels)).T


def find_schedules(
    trips: Trips,
    menu: Menu,
    completion: Completion,
    charges: np.ndarray,
    fleet: int,
    request: Request,
    stop: np.ndarray,
) -> Labels:
    bound = completion.to_go[0] - fleet * completion.vehicle_paid[-1] - charges.sum()
    # No label's bound is below the empty one's, so no other trip can matter to any.
    starts, options = _options(trips, menu, completion, (request.threshold - bound) * (1 + 1e-9))
    capacity, most = _FIRST_CAPACITY, MAX_LABELS // (1 + fleet // 8)
    while True:
        capacity = min(capacity, most)
        labels = _empty_labels(capacity, len(charges), fleet, request.threshold)
        labels.table[0] = (0, 0, NONE, NONE, NONE, 0.0, 0.0, charges.sum(), bound)
        labels.layers["first"][0] = 0
        _search(trips, menu, completion, starts, options, request, labels, stop)
        if labels.state["n_labels"][0] < capacity or capacity == most or stop[0]:
            return labels
        capacity *= 8


def _empty_labels(capacity: int, n_orders: int, fleet: int, threshold: float) -> Labels:
    layers = np.zeros(n_orders + 1, _LAYER)
    layers["first"], layers["cutoff"] = NONE, np.inf
    buckets = np.full(1 << capacity.bit_length(), NONE, np.int32)
    state = np.array([(1, threshold, np.inf)], _STATE)
    return Labels(np.empty(capacity + 1, _LABEL), np.zeros((capacity + 1, fleet)), buckets, layers, state)


@entry
def _options(trips: Trips, menu: Menu, completion: Completion, room: float) -> tuple[np.ndarray, np.ndarray]:
    """For each step, the items that raise a label's bound by less than `room` if they are made next."""
    last, to_go = len(completion.to_go) - 1, completion.to_go
    ends, options = np.zeros(last + 2, np.int64), np.zeros(0, _OPTION)
    for filling in (False, True):
        for item in range(len(menu.trip)):
            making, until = menu.making[item], menu.until[item]
            least = charged(menu, completion, item, last) if until > last else np.inf
            for step in range(last if until > last else until - 1 - making, -1, -1):
                made = min(step + making, last)
                least = min(least, charged(menu, completion, item, made))
                slack = least + to_go[made] - to_go[step]
                if slack < room and filling:
                    ends[step] -= 1
                    option = options[ends[step]]
                    option.orders, option.item, option.slack = (
                        trips.summary[menu.trip[item]].orders,
                        item,
                        slack,
                    )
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
    menu: Menu,
    completion: Completion,
    starts: np.ndarray,
    options: np.ndarray,
    request: Request,
    labels: Labels,
    stop: np.ndarray,
) -> None:
    state, last = labels.state[0], len(completion.to_go) - 1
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
                step = _step_of(menu, label.made, last)
                for option in options[starts[step] : starts[step + 1]]:
                    if not option.orders & label.orders and label.bound + option.slack < state.threshold:
                        _extend(trips, menu, completion, request, labels, index, done, option.item)
            index = label.next_in_layer


@inline
def _step_of(menu: Menu, moment: float, last: int) -> int:
    return int(min(moment / menu.step, last))


@inline
def _extend(
    trips: Trips,
    menu: Menu,
    completion: Completion,
    request: Request,
    labels: Labels,
    index: int,
    done: int,
    item: int,
) -> None:
    state, parent, trip = labels.state[0], labels.table[index], trips.summary[menu.trip[item]]
    made = parent.made + trip.processing
    departure = max(made, labels.ready[index, 0])
    own = cost_at(trips, menu.trip[item], departure) - menu.prize[item]
    if own >= request.tolerated:
        return
    before, ready, back = labels.ready[index], labels.ready[state.n_labels], departure + trip.duration
    last, paid, fleet = len(completion.to_go) - 1, completion.vehicle_paid, len(before)
    unused = parent.unused_charges - completion.item_charge[item]
    bound = parent.cost + own - unused + completion.to_go[_step_of(menu, made, last)]
    for vehicle in range(fleet):
        following = before[vehicle + 1] if vehicle + 1 < fleet else np.inf
        ready[vehicle] = max(made, before[vehicle], min(following, back))
        bound -= paid[last] - paid[_step_of(menu, ready[vehicle], last)]
    if bound >= state.threshold:
        return
    layer = labels.layers[done + trip.size]
    if bound > layer.cutoff or state.n_labels == len(labels.table) - 1:
        state.cut = min(state.cut, bound)
        return
    child = labels.table[state.n_labels]
    child.orders, child.parent, child.trip = parent.orders | trip.orders, index, menu.trip[item]
    child.cost, child.made, child.unused_charges, child.bound = parent.cost + own, made, unused, bound
    if _admit(labels, state.n_labels):
        child.next_in_layer, layer.first = layer.first, state.n_labels
        state.n_labels += 1
        layer.size += 1
        if layer.size % (2 * request.width) == 0:
            _narrow(labels, layer, request.width)
        if request.narrowing:
            state.threshold = min(state.threshold, child.cost + 0.3 * (request.threshold - child.cost))


@inline
def _admit(labels: Labels, new: int) -> bool:
    """File a label unless one with the same orders costs no more and has every vehicle ready no later."""
    table, child = labels.table, labels.table[new]
    bucket = np.int64((np.uint64(child.orders) * _GOLDEN) >> np.uint64(32)) & (len(labels.buckets) - 1)
    previous, index = NONE, labels.buckets[bucket]
    while index != NONE:
        rival = table[index]
        if rival.orders == child.orders:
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
def _narrow(labels: Labels, layer: Any, width: int) -> None:
    """Lower the layer's cutoff, by bisection, until about `width` labels are within it."""
    low, high = labels.table[0].bound, min(layer.cutoff, labels.state[0].threshold)
    for _ in range(10):
        middle, count, index = (low + high) / 2, 0, layer.first
        while index != NONE:
            count += labels.table[index].bound <= middle
            index = labels.table[index].next_in_layer
        low, high = (low, middle) if count >= width else (middle, high)
    layer.cutoff = high
