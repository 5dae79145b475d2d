"""Finds the orders that no plan can deliver on time."""

from collections.abc import Iterable

import numpy as np

from mfisp.data.instance import Instance


def unavoidable_lateness(instance: Instance, order_ids: Iterable[str]) -> dict[str, float]:
    """For those of the orders that are late in every plan, a lower bound on the hours."""
    wanted = set(order_ids)
    due = np.array([o.due if o.id in wanted and o.due is not None else np.inf for o in instance.orders])
    sites = np.arange(len(instance.orders)) + len(instance.factories)
    service = np.array([order.service for order in instance.orders])
    processing = {
        site: np.array([order.processing.get(factory.id, np.inf) for order in instance.orders])
        for site, factory in enumerate(instance.factories)
        if factory.max_vehicles != 0
    }
    earliest = np.full(len(sites), np.inf)
    for site, hours in processing.items():
        earliest = np.minimum(earliest, hours + instance.travel_time(site, sites))

    # Coordinates obey the triangle inequality. In a matrix, the way by other customers can be quicker.
    if instance.distances is not None or instance.travel_times is not None:
        for site, hours in processing.items():
            horizon = np.max((earliest - hours)[earliest > due], initial=0.0)
            earliest = np.minimum(earliest, hours + _shortest_hours(instance, site, hours + service, horizon))

    # The checker adds the same times in another order, so rounding must not pass for a proof.
    late = np.flatnonzero(earliest - due > 1e-9 + 1e-12 * earliest)
    return {instance.orders[order].id: float(earliest[order] - due[order]) for order in late}


def _shortest_hours(instance: Instance, factory: int, stopover: np.ndarray, horizon: float) -> np.ndarray:
    """[order]: the shortest time from a factory, exact wherever that is below `horizon`.

    A vehicle passes a customer only to deliver there, which adds `stopover`: making and unloading that order.
    This is Dijkstra's method on the matrix's own rows, as a graph of 25 million arcs would take gigabytes.
    """
    customers = slice(len(instance.factories), None)
    reached = np.array(instance.travel_time(factory, customers))
    stopover = stopover.copy()
    for _ in range(len(reached)):
        leaving = reached + stopover
        order = int(leaving.argmin())
        if leaving[order] >= horizon:
            break
        stopover[order] = np.inf
        onward = instance.travel_time(customers.start + order, customers)
        np.minimum(reached, leaving[order] + onward, out=reached)
    return reached
