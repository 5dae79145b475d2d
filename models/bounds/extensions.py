"""Which orders may follow the start of a trip, and the least that any longer trip can cost.

A longer trip costs at least its start, plus the dearest way home through one of the orders added, less
what those orders gain. Both use shortest paths, and a knapsack limits the gains.
"""

from typing import Any

import numpy as np

from mfisp.engine.jit import inline
from mfisp.models.bounds.network import Network, Query
from mfisp.models.bounds.prices import FactoryPrices, machine_charge, vehicle_charge


@inline
def find_extensions(
    network: Network,
    prices: FactoryPrices,
    query: Query,
    prefix: Any,
    pool: np.ndarray,
    kept: np.ndarray,
    threshold: float,
) -> None:
    """Fill `kept` with the orders of `pool` that can be on a longer trip below `threshold`, and bound it."""
    machine = machine_charge(prices, query.closes, prefix.processing)
    so_far = prefix.cost + prefix.lateness + machine
    room = network.max_load * (1 + 1e-12) - prefix.load
    count = _value(network, prices, query, prefix, machine, pool, kept)
    tonne, surplus = _price_of_room(kept, count, room)

    n_hopeful = 0
    for index in range(count):
        order, weight, gain, finish = (
            kept[index].order,
            kept[index].weight,
            kept[index].gain,
            kept[index].finish,
        )
        if so_far + finish - min(0.0, gain - tonne * weight) - tonne * room - surplus >= threshold:
            continue
        slot = n_hopeful
        while slot > 0 and kept[slot - 1].finish > finish:
            kept[slot] = kept[slot - 1]
            slot -= 1
        kept[slot].order, kept[slot].weight, kept[slot].gain, kept[slot].finish = order, weight, gain, finish
        n_hopeful += 1

    # Take each in turn as the dearest way home: then only those before it can join it.
    gains = surplus = 0.0
    lightest = np.inf
    prefix.bound, prefix.n_candidates = np.inf, 0
    for index in range(n_hopeful):
        candidate = kept[index]
        left = room - candidate.weight
        others = min(gains, tonne * left + surplus) if left >= lightest else 0.0
        bound = so_far + candidate.finish - candidate.gain - others
        if bound < threshold:
            prefix.bound, prefix.n_candidates = min(prefix.bound, bound), index + 1
        if candidate.gain > 0:
            gains, lightest = gains + candidate.gain, min(lightest, candidate.weight)
            surplus += max(0.0, candidate.gain - tonne * candidate.weight)


@inline
def _value(
    network: Network,
    prices: FactoryPrices,
    query: Query,
    prefix: Any,
    machine: float,
    pool: np.ndarray,
    kept: np.ndarray,
) -> int:
    """Note at most what each order that fits would gain, and at least what going home through it costs."""
    home, here, count = len(network.orders), prefix.site, 0
    for index in range(len(pool)):
        order = pool[index].order
        job = network.orders[order]
        processing = prefix.processing + job.processing
        too_much = prefix.load + job.weight > network.max_load or processing > query.closes
        if order == here or too_much or processing == np.inf:
            continue
        leg = network.least_distance[here, order]
        arrival = query.opens + prefix.clock + network.least_travel[here, order]
        gain = prices.prize[order] - job.energy - network.load_rate * job.weight * (prefix.driven + leg)
        gain -= job.penalty * max(0.0, arrival - job.due)
        gain -= machine_charge(prices, query.closes, processing) - machine
        if gain < -query.tolerated_loss:
            continue
        back = arrival + job.service + network.least_travel[order, home] + network.turnaround
        finish = network.empty_rate * (leg + network.least_distance[order, home])
        finish += vehicle_charge(prices, query.closes, back)
        kept[count].order, kept[count].weight, kept[count].gain, kept[count].finish = (
            order,
            job.weight,
            gain,
            finish,
        )
        count += 1
    return count


@inline
def _price_of_room(candidates: np.ndarray, count: int, room: float) -> tuple[float, float]:
    """A price for a tonne, and the gains in excess of it: no load gains more than those and its price."""
    tonne, best_tonne, best_surplus = 0.0, 0.0, np.inf
    low = high = 0.0
    for attempt in range(5):
        surplus = weight = 0.0
        for index in range(count):
            excess = candidates[index].gain - tonne * candidates[index].weight
            surplus += max(0.0, excess)
            weight += candidates[index].weight * (excess > 0)
        if tonne * room + surplus < best_tonne * room + best_surplus:
            best_tonne, best_surplus = tonne, surplus
        if attempt == 0:
            if weight <= room:
                break
            high = 3 * surplus / weight
        low, high = (tonne, high) if weight > room else (low, tonne)
        tonne = (low + high) / 2
    return best_tonne, best_surplus
