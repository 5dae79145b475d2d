"""The compact MILP: equations 1-22 in Pyomo. docs/model.md states it in full."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from mfisp.models.compact import production, routing, tightening, timing
from mfisp.models.compact.builder import Builder, never
from mfisp.models.compact.network import Network


def build_model(network: Network, *, batched: bool = False, should_stop: Callable[[], bool] = never) -> Any:
    """The model of all plans in `network`, or if `batched` of those that make each trip's orders together."""
    b = Builder(network, should_stop)
    production.assign_orders(b)
    production.sequence_production(b)
    production.time_production(b)
    routing.route_trips(b)
    routing.chain_trips(b)
    routing.carry_loads(b)
    timing.hand_on_arrivals(b)
    timing.time_arrivals(b)
    timing.time_departures(b)
    tightening.add_valid_cuts(b)
    if batched:
        tightening.make_trips_together(b)
    else:
        routing.forbid_subtours(b)
    _minimise_cost(b)
    return b.model


def _minimise_cost(b: Builder) -> None:
    """The four terms of the total cost (21), which is minimised (22)."""
    m = b.model
    m.energy = pyo.Expression(expr=_energy_cost(b))
    m.fuel = pyo.Expression(expr=_fuel_cost(b))
    m.vehicles = pyo.Expression(
        expr=sum(b.problem.vehicle.fixed_cost * m.fleet[f] for f in b.network.factories)
    )
    m.lateness = pyo.Expression(expr=timing.measure_lateness(b))
    m.total_cost = pyo.Objective(expr=m.energy + m.fuel + m.vehicles + m.lateness, sense=pyo.minimize)


def _energy_cost(b: Builder) -> Any:
    """Power times processing time (6), at each factory's price."""
    rate, hours = b.problem.energy_rate, b.problem.processing
    return sum(rate[f] * hours[f, j] * b.model.make[j, f] for j, f in b.network.jobs)


def _fuel_cost(b: Builder) -> Any:
    """Fuel on each leg (18), summed (19). A load is zero on an unused arc, so it needs no binary factor."""
    m, net, km = b.model, b.network, b.problem.km
    empty, loaded = b.problem.vehicle.empty_rate, b.problem.vehicle.load_rate
    cost: Any = 0
    for j, f in net.jobs:
        out, back = km.outward[f, j], km.homeward[j, f]
        cost += out * empty * m.first[j, f] + out * loaded * m.first_load[j, f] + back * empty * m.last[j, f]
    for i, j in net.roads:
        b.poll()
        cost += km.between[i, j] * empty * b.drives(i, j) + km.between[i, j] * loaded * m.leg_load[i, j]
    return cost
