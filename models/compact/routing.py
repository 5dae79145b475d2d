"""Equations 7-10, 16 and 17: trips, the vehicles that drive them, and their loads.

A vehicle is one path through orders. It enters by `start`, and goes on by a `leg` within a trip or by a
`link`, through the factory, to its next trip. So no variable has a vehicle or trip number.
"""

from typing import Any

from mfisp.models.compact.builder import Builder
from mfisp.models.compact.network import Arcs


def _into(variables: Any, arcs: Arcs, j: int, g: int) -> Any:
    return sum(variables[i, j, g] for i in arcs.into[j] if g in arcs.by(i, j))


def _out_of(variables: Any, arcs: Arcs, j: int, g: int) -> Any:
    return sum(variables[j, k, g] for k in arcs.out_of[j] if g in arcs.by(j, k))


def route_trips(b: Builder) -> None:
    """A trip of the group that carries an order enters it once (7, 8) and leaves it once (9)."""
    m, net = b.model, b.network
    b.binaries("leg", net.legs.all)
    b.binaries("first", net.firsts)
    b.binaries("last", net.lasts)
    for j, g in net.cargoes:
        entering = b.if_any("first", (j, g)) + _into(m.leg, net.legs, j, g)
        leaving = b.if_any("last", (j, g)) + _out_of(m.leg, net.legs, j, g)
        b.require("eq7_8_entered", (j, g), entering == b.carries(j, g))
        b.require("eq9_left", (j, g), leaving == b.carries(j, g))


def chain_trips(b: Builder) -> None:
    """Each trip is a vehicle's first or follows one other (7), within the group's count."""
    m, net = b.model, b.network
    b.binaries("link", net.links.all)
    b.binaries("start", net.firsts)
    b.amounts("finish", net.lasts)
    for j, g in net.firsts:
        b.require(
            "eq7_vehicle_before", (j, g), m.first[j, g] == m.start[j, g] + _into(m.link, net.links, j, g)
        )
    for j, g in net.lasts:
        b.require(
            "eq7_vehicle_after", (j, g), m.last[j, g] == m.finish[j, g] + _out_of(m.link, net.links, j, g)
        )
    b.amounts("fleet", net.groups)
    for g in net.groups:
        m.fleet[g].setub(int(b.problem.groups["count"][g]))
        b.require(
            "fleet_size", g, m.fleet[g] == sum(m.start[j, g] for j in net.orders if g in net.first_by[j])
        )


def forbid_subtours(b: Builder) -> None:
    """Stops are numbered upwards along a vehicle's path. Loads and times cannot do it: they may be zero."""
    m, net = b.model, b.network
    b.amounts("rank", net.orders)
    for j in net.orders:
        m.rank[j].setub(len(net.orders) - 1)
    for i, j in net.steps.by_pair:
        step = 1 - len(net.orders) * (1 - b.drives(i, j) - b.relinks(i, j))
        b.require("eq9_no_subtour", (i, j), m.rank[j] >= m.rank[i] + step)


def carry_loads(b: Builder) -> None:
    """A trip leaves within the capacity (10), sheds each order's weight (17) and returns empty (16)."""
    m, net, weight = b.model, b.network, b.problem.weight
    b.amounts("first_load", net.firsts)
    b.amounts("leg_load", net.legs.by_pair)
    for j, g in net.firsts:
        b.require("eq10_capacity", (j, g), m.first_load[j, g] <= net.capacity[g] * m.first[j, g])
        b.require("eq17_first_on_board", (j, g), m.first_load[j, g] >= weight[j] * m.first[j, g])
    for (i, j), groups in net.legs.by_pair.items():
        room = sum((net.capacity[g] - weight[i]) * m.leg[i, j, g] for g in groups)
        b.require("eq10_leg_capacity", (i, j), m.leg_load[i, j] <= room)
        b.require("eq17_on_board", (i, j), m.leg_load[i, j] >= weight[j] * b.drives(i, j))
    for j in (j for j in net.orders if net.carriers[j]):
        brought = sum(m.first_load[j, g] for g in net.first_by[j])
        brought += sum(m.leg_load[i, j] for i in net.legs.into[j])
        taken_on = sum(m.leg_load[j, k] for k in net.legs.out_of[j])
        b.require("eq16_17_unload", j, brought - taken_on == weight[j] * b.served(j))
