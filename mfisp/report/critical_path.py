"""The chain of jobs and trips that fixes each departure."""

from typing import Any, NamedTuple

import networkx as nx

from mfisp.data.timetable import FactoryTimetable


class CriticalPath(NamedTuple):
    """The machine makes its first `jobs` orders, and then the vehicle drives `trips` trips with no pause."""

    jobs: int
    trips: int


def critical_paths(factory: FactoryTimetable, turnaround: float) -> dict[tuple[int, int], CriticalPath]:
    """The longest path to the departure of each (vehicle, trip), both counted from 1."""
    graph = _precedence_graph(factory, turnaround)
    length: dict[Any, float] = {}
    paths: dict[Any, CriticalPath] = {}
    for event in nx.topological_sort(graph):
        ends = {before: length[before] + arc["hours"] for before, arc in graph.pred[event].items()}
        length[event] = max(ends.values(), default=0.0)
        if isinstance(event, int):
            paths[event] = CriticalPath(event, 0)
        else:
            path = paths[critical := max(ends, key=ends.__getitem__)]
            paths[event] = path if isinstance(critical, int) else path._replace(trips=path.trips + 1)
    return {event: path for event, path in paths.items() if isinstance(event, tuple)}


def _precedence_graph(factory: FactoryTimetable, turnaround: float) -> "nx.DiGraph[Any]":
    """Node k is the moment when k orders are made, and node (vehicle, trip) is a departure."""
    graph: nx.DiGraph[Any] = nx.DiGraph()
    made = {job.order: number for number, job in enumerate(factory.jobs, 1)}
    for number, job in enumerate(factory.jobs, 1):
        graph.add_edge(number - 1, number, hours=job.end - job.start)
    for vehicle, trips in enumerate(factory.vehicles, 1):
        for number, trip in enumerate(trips, 1):
            graph.add_edge(max(made[stop.order] for stop in trip.deliveries), (vehicle, number), hours=0.0)
        for number, trip in enumerate(trips[:-1], 1):
            away = trip.back - trip.departure + turnaround
            graph.add_edge((vehicle, number), (vehicle, number + 1), hours=away)
    return graph
