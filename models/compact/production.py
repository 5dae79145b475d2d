"""Equations 1-5: where each order is made, and when it is done."""

from mfisp.models.compact.builder import Builder


def assign_orders(b: Builder) -> None:
    """Each order is made in exactly one factory (1)."""
    m, net = b.model, b.network
    b.binaries("make", net.jobs)
    for j in net.orders:
        b.require("eq1_one_factory", j, sum(m.make[j, f] for f in net.makers[j]) == 1)


def sequence_production(b: Builder) -> None:
    """Of two orders in one factory exactly one is made first (2), and they form one sequence (3)."""
    m, net = b.model, b.network
    b.binaries("before", net.links)
    b.amounts("precedes", net.shared)
    b.amounts("position", net.orders)
    for i, j, f in net.links:
        either = m.before[i, j, f] + m.before[j, i, f]
        b.require("eq2_one_way", (i, j, f), either <= m.make[i, f])
        if i < j:
            b.require("eq3_ordered", (i, j, f), either >= m.make[i, f] + m.make[j, f] - 1)
    for j in net.orders:
        b.require("eq3_position", j, m.position[j] == sum(m.precedes[i, j] for i in net.peers[j]))
    for (i, j), both in net.shared.items():
        b.require("eq3_precedes", (i, j), m.precedes[i, j] == sum(m.before[i, j, f] for f in both))
        step = 1 - len(net.orders) * (1 - m.precedes[i, j])
        b.require("eq3_no_cycle", (i, j), m.position[j] >= m.position[i] + step)


def time_production(b: Builder) -> None:
    """An order is done after its own processing and that of all before it (4, 5)."""
    m, net, hours = b.model, b.network, b.problem.processing
    b.amounts("completion", net.orders)
    for j in net.orders:
        own = sum(hours[f, j] * m.make[j, f] for f in net.makers[j])
        earlier = sum(hours[f, i] * m.before[i, j, f] for i in net.peers[j] for f in net.shared[i, j])
        b.require("eq4_5_completion", j, m.completion[j] == own + earlier)
