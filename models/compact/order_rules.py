"""The rules that belong to orders. Each block adds nothing to an instance that does not use its rule."""

import math
from itertools import pairwise

from mfisp.models.compact.builder import Builder


def leave_orders_out(b: Builder) -> None:
    """An order with a `skip_cost` may be left out, and so may `most_unserved` of the others."""
    m, net = b.model, b.network
    b.binaries("left_out", net.optional)
    required = [j for j in net.optional if b.problem.skip_cost[j] == math.inf]
    b.require("most_unserved", 0, sum(m.left_out[j] for j in required) <= net.most_unserved)


def keep_windows(b: Builder) -> None:
    """Unloading begins within the window, and a vehicle may stand idle until it opens."""
    m, net, problem = b.model, b.network, b.problem
    servable = [j for j in net.orders if net.carriers[j]]
    b.amounts("idle", [j for j in servable if problem.earliest[j] > 0])
    for j in servable:
        if problem.earliest[j] > 0:
            b.require("window_opens", j, m.arrival[j] >= problem.earliest[j] * b.served(j))
        if problem.latest[j] < math.inf:
            b.require("window_closes", j, m.arrival[j] <= net.latest[j] * b.served(j))


def wait_for_stock(b: Builder) -> None:
    """An order from stock leaves once it is ready."""
    m, net, release = b.model, b.network, b.problem.release
    for j in net.orders:
        if later := [f for f in net.makers[j] if release[f, j] > 0]:
            b.require("stock_ready", j, m.departure[j] >= sum(release[f, j] * m.make[j, f] for f in later))


def keep_locks(b: Builder) -> None:
    """A locked trip begins, runs and ends as it is given, or none of its orders is served."""
    for stops in b.problem.locks:
        served = b.served(stops[0])
        b.require("lock_begins", stops[0], b.begins_trip(stops[0]) == served)
        for i, j in pairwise(stops):
            b.require("lock_leg", (i, j), b.drives(i, j) == served)
            b.require("lock_whole", j, b.served(j) == served)
        b.require("lock_ends", stops[-1], b.ends_trip(stops[-1]) == served)
