import networkx as nx
import pytest

import mfisp
from mfisp.data.roads import with_roads


def test_distances_are_shortest_paths_through_junctions(folder):
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        [("F1", 0, 1), (0, "A", 2), ("F1", "A", 9), ("A", "B", 4), ("F2", "B", 0)], "length"
    )
    instance = with_roads(mfisp.read(folder()), graph)
    assert instance.distances.tolist() == [[0, 7, 3, 7], [7, 0, 4, 0], [3, 4, 0, 4], [7, 0, 4, 0]]
    assert instance.travel_times is None


def test_with_times_vehicles_take_the_quickest_road(folder):
    graph = nx.MultiDiGraph()
    graph.add_edge(1, 2, length=10_000, seconds=3600)
    graph.add_edge(1, 2, length=30_000, seconds=1800)
    graph.add_edge(2, 1, length=5_000, seconds=900)
    units = {"time": "seconds", "km_per_unit": 0.001, "hours_per_unit": 1 / 3600}
    instance = with_roads(mfisp.read(folder()), graph, {"F1": 1, "F2": 1, "A": 2, "B": 2}, **units)
    assert instance.distance([0, 2, 2], [2, 0, 3]).tolist() == [30, 5, 0]
    assert instance.travel_time([0, 2], [2, 0]).tolist() == [0.5, 0.25]


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ([(1, 2, {"length": 1})], "no road leads from order A to factory F1"),
        ([(1, 3, {"length": 1})], "order A: has no node"),
        ([(1, 2, {"km": 1})], "length: must be a number"),
        ([(1, 2, {"length": -1})], "length: must be a number"),
    ],
)
def test_an_unusable_graph_is_refused(folder, edges, cause):
    with pytest.raises(mfisp.InputError, match=cause):
        with_roads(mfisp.read(folder()), nx.DiGraph(edges), lambda site: 1 + isinstance(site, mfisp.Order))
