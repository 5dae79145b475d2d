"""The general form's own figures, for certification."""

from collections.abc import Iterator

from mfisp.engine.schedule import Stops
from mfisp.heuristics.plus.general.records import Workspace


def stop_figures(space: Workspace, stops: Stops) -> Iterator[tuple[float, float, float]]:
    """For each order of a trip: its completion, its arrival, and the lateness within the trip's `cost`."""
    for order in stops:
        yield space.now.jobs[order].ready, space.now.stops[order].arrival, 0.0
