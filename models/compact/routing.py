"""Equations 7-10, 16 and 17: trips, the vehicles that drive them, and their loads.

A vehicle is one path through orders. It enters by `start`, and goes on by a `leg` within a trip or by a
`link`, through the factory, to its next trip. So no variable has a vehicle or trip number.
"""

from mfisp.models.compact.builder import Builder


def route_trips(b: Builder) -> None:
    """A trip of the factory that made an order enters it once (7, 8) and leaves it once (9)."""
    m, net = b.model, b.network
    b.binaries("leg", net.legs)
    b.binaries("first", net.jobs)
    b.binaries("last", net.jobs)
    for j, f in net.jobs:
        entering = sum(m.leg[i, j, f] for i in net.previous_stops[j] if f in net.makers[i])
        leaving = sum(m.leg[j, k, f] for k in net.next_stops[j] if f in net.makers[k])
        b.require("eq7_8_entered", (j, f), m.first[j, f] + entering == m.make[j, f])
        b.require("eq9_left", (j, f), m.last[j, f] + leaving == m.make[j, f])


def chain_trips(b: Builder) -> None:
    """Each trip is a vehicle's first or follows one other (7), within the factory's fleet limit."""
    m, net = b.model, b.network
    b.binaries("link", net.links)
    b.binaries("start", net.jobs)
    b.amounts("finish", net.jobs)
    for j, f in net.jobs:
        others = [i for i in net.peers[j] if f in net.makers[i]]
        earlier, later = sum(m.link[i, j, f] for i in others), sum(m.link[j, k, f] for k in others)
        b.require("eq7_vehicle_before", (j, f), m.first[j, f] == m.start[j, f] + earlier)
        b.require("eq7_vehicle_after", (j, f), m.last[j, f] == m.finish[j, f] + later)
    b.amounts("fleet", net.factories)
    for f in net.factories:
        m.fleet[f].setub(int(b.problem.fleet_limit[f]))
        starts = sum(m.start[j, f] for j in net.orders if f in net.makers[j])
        b.require("fleet_size", f, m.fleet[f] == starts)


def forbid_subtours(b: Builder) -> None:
    """Stops are numbered upwards along a vehicle's path. Loads and times cannot do it: they may be zero."""
    m, net = b.model, b.network
    b.amounts("rank", net.orders)
    for j in net.orders:
        m.rank[j].setub(len(net.orders) - 1)
    for i, j in net.shared:
        step = 1 - len(net.orders) * (1 - b.drives(i, j) - b.relinks(i, j))
        b.require("eq9_no_subtour", (i, j), m.rank[j] >= m.rank[i] + step)


def carry_loads(b: Builder) -> None:
    """A trip leaves within the capacity (10), sheds each order's weight (17) and returns empty (16)."""
    m, net, weight = b.model, b.network, b.problem.weight
    b.amounts("first_load", net.jobs)
    b.amounts("leg_load", net.roads)
    for j, f in net.jobs:
        b.require("eq10_capacity", (j, f), m.first_load[j, f] <= net.capacity * m.first[j, f])
        b.require("eq17_first_on_board", (j, f), m.first_load[j, f] >= weight[j] * m.first[j, f])
    for i, j in net.roads:
        b.require(
            "eq10_leg_capacity", (i, j), m.leg_load[i, j] <= (net.capacity - weight[i]) * b.drives(i, j)
        )
        b.require("eq17_on_board", (i, j), m.leg_load[i, j] >= weight[j] * b.drives(i, j))
    for j in net.orders:
        brought = sum(m.first_load[j, f] for f in net.makers[j])
        brought += sum(m.leg_load[i, j] for i in net.previous_stops[j])
        b.require(
            "eq16_17_unload", j, brought - sum(m.leg_load[j, k] for k in net.next_stops[j]) == weight[j]
        )
