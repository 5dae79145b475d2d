"""Rows that make proofs quicker. The paper has none of them."""

from itertools import permutations

import pyomo.environ as pyo

from mfisp.models.compact.builder import Builder

# Past this, rows for every three orders cost more than they bring, and no proof is in reach anyway.
_MOST_ORDERS_FOR_TRIPLES = 12


def add_valid_cuts(b: Builder) -> None:
    """Every plan meets these: a factory that works has a vehicle, and ships the weight that it makes."""
    m, net = b.model, b.network
    for j, f in net.jobs:
        b.require("cut_has_vehicle", (j, f), m.fleet[f] >= m.make[j, f])
    for f in net.factories:
        m.fleet[f].domain = pyo.NonNegativeIntegers
        if orders := [j for j in net.orders if f in net.makers[j]]:
            made = sum(b.problem.weight[j] * m.make[j, f] for j in orders)
            b.require("cut_ships_all", f, sum(m.first_load[j, f] for j in orders) == made)


def make_trips_together(b: Builder) -> None:
    """Orders are made trip by trip, in each vehicle's sequence of stops. Some optimal plan is like that.

    This cuts off other feasible plans. It also rules out subtours, since production has no cycle.
    """
    m, net, hours = b.model, b.network, b.problem.processing
    for i, j, f in net.links:
        leg = m.leg[i, j, f] if (i, j) in net.roads else 0
        b.require("batch_in_sequence", (i, j, f), leg + m.link[i, j, f] <= m.before[i, j, f])
    for j in net.orders:
        following = sum(hours[f, k] * m.leg[j, k, f] for k in net.next_stops[j] for f in net.roads[j, k])
        b.require("batch_waits_for_next", j, m.departure[j] >= m.completion[j] + following)
    if len(net.orders) <= _MOST_ORDERS_FOR_TRIPLES:
        _order_triples(b)


def _order_triples(b: Builder) -> None:
    """Precedence is transitive, and nothing is made between two stops of a leg."""
    m, net = b.model, b.network
    for i, j, k in permutations(net.orders, 3):
        if {(i, j), (j, k), (i, k)} <= net.shared.keys():
            through = m.precedes[i, j] + m.precedes[j, k]
            b.require("batch_transitive", (i, j, k), through + b.drives(i, k) <= 1 + m.precedes[i, k])
