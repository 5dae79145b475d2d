"""The rules that belong to factories. Each block adds nothing to an instance that does not use its rule."""

from mfisp.data.limits import TOLERANCE
from mfisp.models.compact.builder import Builder
from mfisp.models.compact.production import on_working_clock


def choose_lines(b: Builder) -> None:
    """Where a factory has several lines, one of them makes each of its orders.

    Any line may. Giving the same orders, in the sequence of their starts, to the line that is free first
    makes none of them later, so a plan loses nothing by that rule.
    """
    m, net, problem = b.model, b.network, b.problem
    choices = {
        (j, f): [n for n in net.lines_for[j] if net.lines[n].factory == f]
        for j, f in net.jobs
        if len(problem.opens[f]) > 1 and not problem.from_stock[f, j]
    }
    b.binaries("line", [(j, n) for (j, _), lines in choices.items() for n in lines])
    for (j, f), lines in choices.items():
        b.require("one_line", (j, f), sum(m.line[j, n] for n in lines) == m.make[j, f])


def wait_out_pauses(b: Builder) -> None:
    """Work that is not done when a pause begins is done that pause's length later."""
    m, net, problem = b.model, b.network, b.problem
    met = [
        {
            (j, f, p): (max(begins, 0.0), ends)
            for f in net.makers[j]
            for p, (begins, ends) in enumerate(problem.pauses[f].tolist())
            if ends > 0 and begins < net.latest[j] and not problem.from_stock[f, j]
        }
        for j in net.orders
    ]
    b.binaries("paused", [key for pauses in met for key in pauses])
    for j, pauses in enumerate(met):
        delay = 0
        for (_, f, p), (begins, ends) in pauses.items():
            done_by = on_working_clock(problem.pauses[f], begins) + TOLERANCE * begins + net.leeway
            excused = net.latest[j] * (m.paused[j, f, p] + 1 - m.make[j, f])
            b.require("pause_catches", (j, f, p), m.completion[j] <= done_by + excused)
            # A pause that outlasts the order's latest time rules it out, however much longer it is.
            delay += min(ends - begins, 2 * net.latest[j]) * m.paused[j, f, p]
        if pauses:
            b.require("pause_delays", j, m.departure[j] >= m.completion[j] + delay)
            # The working clock cannot tell when, within a pause, a line opens. An order of zero hours can.
            opening = sum(net.lines[n].opens * b.on_line(j, n) for n in net.lines_for[j])
            b.require("line_opens", j, m.departure[j] >= opening)
