"""Equations 11-15 and 20: departures, arrivals and lateness.

Time is a flow: an order's arrival time is handed on along the one arc that leaves it, and is zero on
all others. That is much tighter than a big-M row for each arc.
"""

from typing import Any

from mfisp.models.compact.builder import Builder


def hand_on_arrivals(b: Builder) -> None:
    """`clock[i, j]` is the arrival at i if the vehicle's next stop is j, and otherwise zero."""
    m, net = b.model, b.network
    b.amounts("arrival", net.orders)
    b.amounts("clock", net.shared)
    b.amounts("final_clock", net.orders)
    for i, j in net.shared:
        arcs = [(m.leg[i, j, f], f, net.leg_hours(i, j)) for f in net.roads.get((i, j), ())]
        arcs += [(m.link[i, j, f], f, net.link_hours(i, j, f)) for f in net.shared[i, j]]
        earliest = sum(net.earliest(i, f) * arc for arc, f, _ in arcs)
        latest = sum(min(net.latest[i], net.latest[j] - hours) * arc for arc, _, hours in arcs)
        b.require("eq14_15_clock_from", (i, j), m.clock[i, j] >= earliest)
        b.require("eq14_15_clock_until", (i, j), m.clock[i, j] <= latest)
    for i in net.orders:
        earliest = sum(net.earliest(i, f) * m.finish[i, f] for f in net.makers[i])
        latest = sum(net.latest[i] * m.finish[i, f] for f in net.makers[i])
        b.require("eq15_final_from", i, m.final_clock[i] >= earliest)
        b.require("eq15_final_until", i, m.final_clock[i] <= latest)
        handed_on = m.final_clock[i] + sum(m.clock[i, j] for j in net.peers[i])
        b.require("eq14_15_hand_on", i, m.arrival[i] == handed_on)


def time_arrivals(b: Builder) -> None:
    """An arrival follows from time 0 (11, 13), the last stop (14) or the last trip (15), plus any wait."""
    m, net, outward = b.model, b.network, b.problem.hours.outward
    b.amounts("wait", net.orders)
    for j in net.orders:
        reached = sum(outward[f, j] * m.start[j, f] for f in net.makers[j])
        for i in net.peers[j]:
            reached += m.clock[i, j] + net.leg_hours(i, j) * b.drives(i, j)
            reached += sum(net.link_hours(i, j, f) * m.link[i, j, f] for f in net.shared[i, j])
        b.require("eq11_13_14_15_arrival", j, m.arrival[j] == reached + m.wait[j])
        at_factory = sum(_longest_wait(b, j, f) * m.first[j, f] for f in net.makers[j])
        b.require("eq12_wait_at_factory", j, m.wait[j] <= at_factory)


def _longest_wait(b: Builder, order: int, factory: int) -> float:
    """A vehicle waits only for production."""
    net = b.network
    production = sum(b.problem.processing[factory, j] for j in net.orders if factory in net.makers[j])
    return min(production, net.latest[order])


def time_departures(b: Builder) -> None:
    """An order's trip leaves after the order is done (12). `ride` is a clock that starts at departure."""
    m, net, outward = b.model, b.network, b.problem.hours.outward
    b.amounts("departure", net.orders)
    b.amounts("ride", net.roads)
    b.amounts("final_ride", net.orders)
    for (i, j), both in net.roads.items():
        shortest = sum(net.shortest_ride(i, f) * m.leg[i, j, f] for f in both)
        b.require("eq14_ride_from", (i, j), m.ride[i, j] >= shortest)
        b.require("eq14_ride_until", (i, j), m.ride[i, j] <= net.latest[i] * b.drives(i, j))
    for j in net.orders:
        ridden = sum(outward[f, j] * m.first[j, f] for f in net.makers[j])
        ridden += sum(m.ride[i, j] + net.leg_hours(i, j) * b.drives(i, j) for i in net.previous_stops[j])
        handed_on = m.final_ride[j] + sum(m.ride[j, k] for k in net.next_stops[j])
        ends_trip = sum(m.last[j, f] for f in net.makers[j])
        b.require("eq13_14_ride", j, handed_on == ridden)
        b.require("eq14_final_ride", j, m.final_ride[j] <= net.latest[j] * ends_trip)
        b.require("eq13_14_departure", j, m.arrival[j] == m.departure[j] + handed_on)
        b.require("eq12_made_first", j, m.departure[j] >= m.completion[j])


def measure_lateness(b: Builder) -> Any:
    """Lateness is at least zero and at least arrival - due (20). Returns its cost."""
    m, net, problem = b.model, b.network, b.problem
    at_risk = [j for j in net.orders if problem.due[j] < net.latest[j]]
    b.amounts("late", at_risk)
    for j in at_risk:
        b.require("eq20_lateness", j, m.late[j] >= m.arrival[j] - problem.due[j])
    return sum(problem.penalty[j] * m.late[j] for j in at_risk)
