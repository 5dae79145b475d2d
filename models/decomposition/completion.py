"""A lower bound on what the rest of a schedule can earn.

The machine is a path through time steps, with all times rounded down. Using an order twice, or more
vehicles than there are, is charged for rather than forbidden. Any charges of zero or more give a valid
bound, and subgradient steps look for good ones.
"""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import entry, inline, kernel
from mfisp.models.decomposition.trips import Trips, cost_at

# Keeps whole steps from being rounded up by floating-point error.
_ROUNDING_MARGIN = 1e-6


class Menu(NamedTuple):
    """The trips worth taking at the current duals. The last step stands for all later times."""

    step: float  # hours
    trip: np.ndarray  # [item] its number in `Trips`
    prize: np.ndarray  # [item] the duals of its orders
    making: np.ndarray  # [item] whole steps
    driving: np.ndarray  # [item] whole steps
    until: np.ndarray  # [item] the first step at which it is no longer worth leaving
    reduced: np.ndarray  # [item, step] its least reduced cost if it leaves then; set from `making` to `until`


class Charges(NamedTuple):
    order: np.ndarray  # [order]
    vehicle: np.ndarray  # [step]


class Completion(NamedTuple):
    """What follows from a set of charges."""

    item_charge: np.ndarray  # [item] for its orders
    vehicle_paid: np.ndarray  # [step] summed from step 0, and constant past the last
    cheapest: np.ndarray  # [steps of making, step] the least charged cost of leaving then or later
    to_go: np.ndarray  # [step] the least charged cost of the trips made from then on
    next_making: np.ndarray  # [step] the first trip on that path; 0 for none


def new_menu(trips: Trips, duals: np.ndarray, step: float, n_steps: int, tolerated: float) -> Menu:
    """The trips whose own reduced cost can be below `tolerated`."""
    prize, earliest = np.zeros(len(trips.summary)), np.zeros(len(trips.summary))
    _value_trips(trips, duals, prize, earliest)
    chosen = np.flatnonzero(earliest < tolerated)
    making, driving = (
        np.clip(trips.summary[field][chosen] / step - _ROUNDING_MARGIN, 0, n_steps).astype(np.int64)
        for field in ("processing", "duration")
    )
    menu = Menu(
        step, chosen, prize[chosen], making, driving, making.copy(), np.empty((len(chosen), n_steps + 1))
    )
    _fill_menu(trips, menu, tolerated)
    return menu


def new_completion(menu: Menu) -> Completion:
    size = menu.reduced.shape[1]
    cheapest = np.zeros((menu.making.max(initial=0) + 1, size))
    return Completion(
        np.zeros(len(menu.trip)), np.zeros(2 * size), cheapest, np.zeros(size), np.zeros(size, np.int64)
    )


@entry
def _value_trips(trips: Trips, duals: np.ndarray, prize: np.ndarray, earliest: np.ndarray) -> None:
    for trip in range(len(prize)):
        for position in range(trips.summary[trip].size):
            prize[trip] += duals[trips.stops[trip, position].order]
        earliest[trip] = cost_at(trips, trip, trips.summary[trip].processing) - prize[trip]


@entry
def _fill_menu(trips: Trips, menu: Menu, tolerated: float) -> None:
    for item in range(len(menu.trip)):
        trip = menu.trip[item]
        for step in range(menu.making[item], menu.reduced.shape[1]):
            reduced = (
                cost_at(trips, trip, max(step * menu.step, trips.summary[trip].processing)) - menu.prize[item]
            )
            if reduced >= tolerated:
                break
            menu.reduced[item, step], menu.until[item] = reduced, step + 1


@inline
def charged(menu: Menu, completion: Completion, item: int, step: int) -> float:
    paid = completion.vehicle_paid
    return (
        menu.reduced[item, step]
        + completion.item_charge[item]
        + (paid[step + menu.driving[item]] - paid[step])
    )


@entry
def tune_charges(
    trips: Trips,
    menu: Menu,
    fleet: int,
    target: float,
    rounds: int,
    best: Charges,
    completion: Completion,
    stop: np.ndarray,
) -> float:
    """Improve `best` towards `target`, fill `completion` for it, and return the bound on a whole schedule."""
    trial = Charges(best.order.copy(), best.vehicle.copy())
    slope = Charges(np.zeros(len(best.order)), np.zeros(len(best.vehicle)))
    best_bound, boldness, failures = -np.inf, 0.5, 0
    for round_ in range(rounds):
        bound = _evaluate(trips, menu, fleet, trial, completion)
        if bound > best_bound:
            best_bound, failures = bound, 0
            _copy(trial, best)
        else:
            failures += 1
            boldness *= 0.7 if failures % 4 == 0 else 1.0
        if best_bound >= target or stop[0]:
            break
        _blend_slope(trips, menu, fleet, completion, slope, 0.3 if round_ else 1.0)
        _move(trial, slope, boldness * (target - best_bound))
    return _evaluate(trips, menu, fleet, best, completion)


@kernel
def _copy(source: Charges, target: Charges) -> None:
    for order in range(len(source.order)):
        target.order[order] = source.order[order]
    for step in range(len(source.vehicle)):
        target.vehicle[step] = source.vehicle[step]


@kernel
def _evaluate(trips: Trips, menu: Menu, fleet: int, charges: Charges, completion: Completion) -> float:
    last, paid, cheapest = len(charges.vehicle), completion.vehicle_paid, completion.cheapest
    for step in range(1, len(paid)):
        paid[step] = paid[step - 1] + (charges.vehicle[step - 1] if step <= last else 0.0)
    _charge_orders(trips, menu, charges, completion)

    for making in range(len(cheapest)):
        for step in range(last + 1):
            cheapest[making, step] = np.inf
    for item in range(len(menu.trip)):
        first, end, charge = menu.making[item], menu.until[item], completion.item_charge[item]
        least, reduced = cheapest[first, first:end], menu.reduced[item, first:end]
        leaving, back = paid[first:end], paid[first + menu.driving[item] :]
        for step in range(len(least)):  # `charged`, over slices so that it vectorises
            cost = reduced[step] + charge + (back[step] - leaving[step])
            least[step] = cost if cost < least[step] else least[step]
    for making in range(len(cheapest)):
        for step in range(last - 1, -1, -1):
            cheapest[making, step] = min(cheapest[making, step], cheapest[making, step + 1])

    for step in range(last, -1, -1):
        completion.to_go[step], completion.next_making[step] = 0.0, 0
        for making in range(1, min(len(cheapest), last - step)):
            cost = cheapest[making, step + making] + completion.to_go[step + making]
            if cost < completion.to_go[step]:
                completion.to_go[step], completion.next_making[step] = cost, making
    bound = completion.to_go[0] - fleet * paid[last]
    for charge in charges.order:
        bound -= charge
    return bound


@inline
def _charge_orders(trips: Trips, menu: Menu, charges: Charges, completion: Completion) -> None:
    """Sum each item's charges. The path cannot limit trips that take no step or leave at the last, so their
    orders' charges are first raised until none of those earns anything."""
    last = len(charges.vehicle)
    for raising in (True, False):
        for item in range(len(menu.trip)):
            free_from = last if menu.making[item] else 0
            if raising and menu.until[item] <= free_from:
                continue
            trip, charge = menu.trip[item], 0.0
            size = trips.summary[trip].size
            for position in range(size):
                charge += charges.order[trips.stops[trip, position].order]
            completion.item_charge[item] = charge
            if raising:
                earned = 0.0
                for step in range(free_from, menu.until[item]):
                    earned = max(earned, -charged(menu, completion, item, step))
                for position in range(size):
                    charges.order[trips.stops[trip, position].order] += earned / size


@kernel
def _blend_slope(
    trips: Trips, menu: Menu, fleet: int, completion: Completion, slope: Charges, share: float
) -> None:
    """Mix into `slope` how far the cheapest path overuses each order and the fleet."""
    last = len(slope.vehicle)
    for order in range(len(slope.order)):
        slope.order[order] += share * (-1 - slope.order[order])
    for step in range(last):
        slope.vehicle[step] += share * (-fleet - slope.vehicle[step])
    clock = 0
    while completion.next_making[clock]:
        making = completion.next_making[clock]
        clock += making
        leaves = clock
        while leaves < last and completion.cheapest[making, leaves + 1] == completion.cheapest[making, clock]:
            leaves += 1
        taken, least = 0, np.inf
        for item in range(len(menu.trip)):
            if menu.making[item] == making and leaves < menu.until[item]:
                cost = charged(menu, completion, item, leaves)
                if cost < least:
                    taken, least = item, cost
        for position in range(trips.summary[menu.trip[taken]].size):
            slope.order[trips.stops[menu.trip[taken], position].order] += share
        for step in range(leaves, min(last, leaves + menu.driving[taken])):
            slope.vehicle[step] += share


@kernel
def _move(charges: Charges, slope: Charges, wanted_gain: float) -> None:
    # A trip uses a few orders but many steps, so the steps' charges move less.
    damping = 2.0 / max(len(charges.vehicle), 1)
    norm = 0.3
    for order in range(len(charges.order)):
        norm += slope.order[order] ** 2 * (slope.order[order] > 0 or charges.order[order] > 0)
    for step in range(len(charges.vehicle)):
        norm += damping * slope.vehicle[step] ** 2 * (slope.vehicle[step] > 0 or charges.vehicle[step] > 0)
    for order in range(len(charges.order)):
        charges.order[order] = max(0.0, charges.order[order] + wanted_gain / norm * slope.order[order])
    for step in range(len(charges.vehicle)):
        charges.vehicle[step] = max(
            0.0, charges.vehicle[step] + damping * wanted_gain / norm * slope.vehicle[step]
        )
