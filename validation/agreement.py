"""Where a decoder's or the model's figures first part from the checker's, by equation and order."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple

from mfisp.heuristics.decoding import OrderTrace
from mfisp.timetable import Check, CostParts, TimedTrip, Violation

TOLERANCE = 1e-6
# Figures below this are compared as if they were this large, since zero has no relative error.
_SMALLEST_SCALE = 1e-6
_COST_TERMS = (("energy", "6"), ("fuel", "18-19"), ("vehicle", "21"), ("lateness", "20"), ("total", "21"))


def cost_errors(claimed: CostParts, true: CostParts) -> list[float]:
    """The error in each term and in the total, relative to the true total."""
    pairs = zip((*astuple(claimed), claimed.total), (*astuple(true), true.total), strict=True)
    return [abs(ours - theirs) / max(true.total, _SMALLEST_SCALE) for ours, theirs in pairs]


def cost_faults(who: str, claimed: CostParts, true: CostParts) -> Iterator[Violation]:
    figures = zip((*astuple(claimed), claimed.total), (*astuple(true), true.total), strict=True)
    for (term, equation), error, pair in zip(_COST_TERMS, cost_errors(claimed, true), figures, strict=True):
        if not error <= TOLERANCE:
            yield Violation(_difference(who, f"{term} cost", *pair), equation)


def trace_faults(traces: Mapping[str, OrderTrace], verdict: Check) -> Iterator[Violation]:
    """Causes come before their effects: production first, then each vehicle's trips in turn."""
    for factory in verdict.factories:
        for job in factory.jobs:
            if job.order not in traces:
                yield Violation("the decoder gives no times for it", "4-5", job.order, factory.id)
                return
            if _differs(traces[job.order].completion, job.end, job.end):
                message = _difference("decoder", "completion", traces[job.order].completion, job.end)
                yield Violation(message, "4-5", job.order, factory.id)
        done = {job.order: job.end for job in factory.jobs}
        for vehicle, trips in enumerate(factory.vehicles, 1):
            for number, trip in enumerate(trips, 1):
                for order, equation, message in _trip_faults(traces, trip, done):
                    yield Violation(message, equation, order, factory.id, vehicle, number)


def _trip_faults(
    traces: Mapping[str, OrderTrace], trip: TimedTrip, done: Mapping[str, float]
) -> Iterator[tuple[str, str, str]]:
    waited_for_vehicle = trip.departure > max(done[delivery.order] for delivery in trip.deliveries)
    for stop, delivery in enumerate(trip.deliveries):
        trace = traces[delivery.order]
        for figure, equation, claimed, true, scale in (
            (
                "departure",
                "15" if waited_for_vehicle else "12",
                trace.departure,
                trip.departure,
                trip.departure,
            ),
            ("arrival", "14" if stop else "13", trace.arrival, delivery.arrival, delivery.arrival),
            ("load", "16-17", trace.load, delivery.load, trip.load),
        ):
            if _differs(claimed, true, scale):
                yield delivery.order, equation, _difference("decoder", figure, claimed, true)


def _differs(claimed: float, true: float, scale: float) -> bool:
    return not abs(claimed - true) <= TOLERANCE * max(scale, _SMALLEST_SCALE)  # true of NaN as well


def _difference(who: str, figure: str, claimed: float, true: float) -> str:
    return f"the {who}'s {figure} is {claimed:.10g}, and the checker's {true:.10g}"
