"""From a plan to the model's integer variables, and back."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, pairwise

import networkx as nx

from mfisp.data.instance import Instance
from mfisp.data.plan import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.errors import SolverFault
from mfisp.models.compact.matrix import Name


def to_decisions(instance: Instance, plan: Plan) -> dict[Name, int]:
    """The integer variables that are not zero in `plan`."""
    number = {order.id: j for j, order in enumerate(instance.orders)}
    factories = {factory.id: f for f, factory in enumerate(instance.factories)}
    ones: list[Name] = []
    fleets: dict[Name, int] = {}
    for part in plan.factories:
        f = factories[part.id]
        production = [number[order] for order in part.production]
        ones += [("make", (j, f)) for j in production]
        ones += [("before", (i, j, f)) for i, j in combinations(production, 2)]
        vehicles = [vehicle for vehicle in part.vehicles if vehicle.trips]
        if vehicles:
            fleets["fleet", f] = len(vehicles)
        for vehicle in vehicles:
            trips = [[number[order] for order in trip.stops] for trip in vehicle.trips]
            ones.append(("start", (trips[0][0], f)))
            ones += [("link", (earlier[-1], later[0], f)) for earlier, later in pairwise(trips)]
            for stops in trips:
                ones += [("first", (stops[0], f)), ("last", (stops[-1], f))]
                ones += [("leg", (i, j, f)) for i, j in pairwise(stops)]
    return dict.fromkeys(ones, 1) | fleets


def read_plan(instance: Instance, chosen: Iterable[Name]) -> Plan:
    """The plan that these variables describe. The checker has yet to see it."""
    ids = [order.id for order in instance.orders]
    precedence: defaultdict[int, nx.DiGraph] = defaultdict(nx.DiGraph)
    paths: defaultdict[int, nx.DiGraph] = defaultdict(nx.DiGraph)
    for family, key in chosen:
        if family == "make":
            precedence[key[1]].add_node(ids[key[0]])
            paths[key[1]].add_node(ids[key[0]])
        elif family == "before":
            precedence[key[2]].add_edge(ids[key[0]], ids[key[1]])
        elif family in ("leg", "link"):
            paths[key[2]].add_edge(ids[key[0]], ids[key[1]], same_trip=family == "leg")
    return Plan(
        [
            FactoryPlan(factory.id, _in_sequence(precedence[f]), _vehicles(paths[f]))
            for f, factory in enumerate(instance.factories)
        ]
    )


def _in_sequence(graph: nx.DiGraph) -> list[str]:
    if not nx.is_directed_acyclic_graph(graph):
        cycle = ", ".join(edge[0] for edge in nx.find_cycle(graph))
        raise SolverFault(f"the compact MILP returned a cycle through orders {cycle}")
    return list(nx.topological_sort(graph))


def _vehicles(paths: nx.DiGraph) -> list[VehiclePlan]:
    vehicles = []
    for orders in nx.weakly_connected_components(paths):
        stops = _in_sequence(nx.DiGraph(paths.subgraph(orders)))
        trips = [[stops[0]]]
        for previous, stop in pairwise(stops):
            if not paths.edges[previous, stop]["same_trip"]:
                trips.append([])
            trips[-1].append(stop)
        vehicles.append(VehiclePlan([*map(Trip, trips)]))
    return vehicles
