import math

import networkx as nx
import pytest

import mfisp
from mfisp.data.roads import with_roads

INSTANCE = mfisp.Instance(
    factories=[mfisp.Factory(id="F1", x=0, y=0), mfisp.Factory(id="F2", x=3, y=4)],
    orders=[
        mfisp.Order(id="A", x=1, y=1, weight=1, processing={"F1": 1, "F2": 2}),
        mfisp.Order(id="B", x=2, y=2, weight=1, stock={"F2": 0}),
    ],
)


def test_distances_are_shortest_paths_through_junctions():
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        [("F1", 0, 1), (0, "A", 2), ("F1", "A", 9), ("A", "B", 4), ("F2", "B", 0)], "length"
    )
    instance = with_roads(INSTANCE, graph)
    assert instance.distances.tolist() == [[0, 7, 3, 7], [7, 0, 4, 0], [3, 4, 0, 4], [7, 0, 4, 0]]
    assert instance.travel_times is None


def test_with_times_vehicles_take_the_quickest_road():
    graph = nx.MultiDiGraph()
    graph.add_edge(1, 2, length=10_000, seconds=3600)
    graph.add_edge(1, 2, length=30_000, seconds=1800)
    graph.add_edge(2, 1, length=5_000, seconds=900)
    units = {"time": "seconds", "km_per_unit": 0.001, "hours_per_unit": 1 / 3600}
    instance = with_roads(INSTANCE, graph, {"F1": 1, "F2": 1, "A": 2, "B": 2}, **units)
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
def test_an_unusable_graph_is_refused(edges, cause):
    with pytest.raises(mfisp.InputError, match=cause):
        with_roads(INSTANCE, nx.DiGraph(edges), lambda site: 1 + isinstance(site, mfisp.Order))


def test_islands_with_a_factory_each_have_no_roads_between_them():
    graph = nx.Graph([("F1", "A", {"length": 2, "hours": 1}), ("F2", "B", {"length": 3, "hours": 1})])
    instance = with_roads(INSTANCE, graph, time="hours")
    assert instance.distances[0].tolist() == [0, math.inf, 2, math.inf]
    assert instance.travel_times[3].tolist() == [math.inf, 1, math.inf, 0]
    assert "missing roads" in instance.rules


def test_only_an_order_that_may_be_skipped_may_be_cut_off_from_its_supplier():
    graph = nx.Graph([("F1", "A", {"length": 2}), ("F1", "B", {"length": 3})])
    graph.add_node("F2")
    with pytest.raises(mfisp.InputError, match="no road leads from factory F2 to order B"):
        with_roads(INSTANCE, graph)
    optional = INSTANCE.replace(orders=[order.replace(skip_cost=9) for order in INSTANCE.orders])
    assert with_roads(optional, graph).distance(1, 3) == math.inf


def test_a_day_keeps_its_rules():
    day = mfisp.generate(8, 2, rules="all")
    graph = nx.star_graph(["junction", *(site.id for site in day.sites)])
    nx.set_edge_attributes(graph, 30, "length")
    assert with_roads(day, graph).replace(distances=day.distances) == day
