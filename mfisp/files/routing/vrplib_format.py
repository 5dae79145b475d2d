"""VRPLIB files, which CVRPLIB, LKH and PyVRP use. Sites take their node numbers as ids."""

import math
from dataclasses import replace

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.limits import require_supported_size
from mfisp.errors import InputError, brief, suggestion
from mfisp.files.routing.distances import METRICS, ROUNDINGS, laid_out, measured
from mfisp.files.routing.mapping import RouteVehicle, RoutingNode, fleet_instance, plain_instance
from mfisp.files.routing.vrplib_fields import RULE_FIELDS, VrplibFields, read_fields


def parse_vrplib(text: str, default_name: str, rounding: str | None) -> Instance:
    fields = read_fields(text)
    name, size = fields.get("name", default_name), fields["dimension"]
    depot_rows = np.ravel(fields.get("depot", [0])).tolist()
    if not depot_rows or not set(depot_rows) <= set(range(size)):
        raise InputError("DEPOT_SECTION must name one node or more, from 1 to DIMENSION")
    depot_rows = [int(row) for row in depot_rows]
    customer_rows = [row for row in range(size) if row not in depot_rows]
    require_supported_size(len(customer_rows), len(depot_rows))
    nodes = _nodes(fields, depot_rows)
    depots, customers = [nodes[row] for row in depot_rows], [nodes[row] for row in customer_rows]
    distances = _distances(fields, depot_rows + customer_rows, rounding)
    is_open = fields.word("type").startswith(("OVRP", "COVRP"))
    if is_open:
        distances[:, : len(depots)] = 0
    # An open route ends where it likes, so a second trip could not stand in for a second vehicle.
    if fields.keys() & RULE_FIELDS or fields.is_section("capacity") or (is_open and "vehicles" in fields):
        instance = fleet_instance(
            name, _vehicles(fields, depots, len(customers)), depots, customers, distances
        )
    else:
        instance = plain_instance(name, fields["capacity"], depots, customers, distances)
    return instance.as_read((), fields.notes)


def _points(fields: VrplibFields) -> list[list[float]]:
    in_space = (
        fields.word("edge_weight_type").endswith("3D") or fields.word("node_coord_type") == "THREED_COORDS"
    )
    return fields.by_node("node_coord", width=3 if in_space else 2)


def _nodes(fields: VrplibFields, depot_rows: list[int]) -> list[RoutingNode]:
    columns = {
        "demand": fields.by_node("demand"),
        "service": fields.by_node("service_time", 0),
        "release": fields.by_node("release_time", 0),
        "prize": fields.by_node("prize", 0),
    }
    for key, column in (("service_time", "service"), ("release_time", "release"), ("prize", "prize")):
        for row in () if fields.is_section(key) else depot_rows:  # one value for all means all customers
            columns[column][row] = 0.0
    windows = fields.by_node("time_window", (0, math.inf), width=2)
    columns["earliest"], columns["latest"] = map(list, zip(*windows, strict=True))
    if "node_coord" in fields:
        columns["x"], columns["y"], *_ = map(list, zip(*_points(fields), strict=True))
    return [
        RoutingNode(str(row + 1), **{name: column[row] for name, column in columns.items()})
        for row in range(fields["dimension"])
    ]


def _distances(fields: VrplibFields, rows: list[int], rounding: str | None) -> np.ndarray:
    kind, scale = fields.word("edge_weight_type"), fields.count("scale") if "scale" in fields else 1
    if kind == "EXPLICIT":
        for key in ("edge_weight_format", "edge_weight"):
            if key not in fields:
                raise InputError(f"EXPLICIT weights need {key.upper()}{'_SECTION' * (key == 'edge_weight')}")
        if scale != 1:
            raise InputError("SCALE: it is read only for distances that come from coordinates")
        weights = np.ravel(fields["edge_weight"])
        matrix = laid_out(weights, fields.word("edge_weight_format"), fields["dimension"])
        return ROUNDINGS[rounding or "none"](matrix[np.ix_(rows, rows)])
    if kind not in METRICS:
        raise InputError(f"EDGE_WEIGHT_TYPE {brief(kind)}: {suggestion(kind, [*METRICS, 'EXPLICIT'])}")
    if "edge_weight" in fields:
        raise InputError(f"EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, not {kind}")
    if "node_coord" not in fields:
        raise InputError("not a valid VRPLIB file: NODE_COORD_SECTION is missing")
    return measured(
        np.array(_points(fields))[rows, : METRICS[kind].dimensions], METRICS[kind], rounding, scale
    )


def _vehicles(fields: VrplibFields, depots: list[RoutingNode], n_customers: int) -> list[RouteVehicle]:
    # DISTANCE limits a route's length plus its service times, which is its duration. 0 stands for no limit.
    durations = (
        [limit or math.inf for limit in fields.by_vehicle("distance", 0)],
        fields.by_vehicle("vehicles_max_duration", math.inf),
    )
    columns = {
        "capacity": fields.by_vehicle("capacity"),
        "fixed_cost": fields.by_vehicle("vehicles_fixed_cost", 0),
        "distance_cost": fields.by_vehicle("vehicles_unit_distance_cost", 1),
        "max_distance": fields.by_vehicle("vehicles_max_distance", math.inf),
        "max_duration": list(map(min, *durations)),
    }
    count = fields.count("vehicles") if "vehicles" in fields else None
    if len(depots) > 1 and count is not None and "vehicles_depot" not in fields:
        raise InputError("with several depots, VEHICLES needs a VEHICLES_DEPOT_SECTION to say where they are")
    by_number = {float(depot.id): depot for depot in depots}
    homes = fields.by_vehicle("vehicles_depot", float(depots[0].id))
    if strays := set(homes) - by_number.keys():
        raise InputError(f"VEHICLES_DEPOT names node {min(strays):g}, which is not a depot")
    bases = [by_number[home] for home in homes]
    reloads = _reloads(fields, bases, n_customers)
    allowed = fields.node_sets("vehicles_allowed_clients") if "vehicles_allowed_clients" in fields else None
    vehicles = [
        RouteVehicle(
            base,
            count=1 if fields.lists_vehicles else count,
            reloads=reloads[number],
            customers=None if allowed is None else allowed[number],
            **{name: column[number] for name, column in columns.items()},
        )
        for number, base in enumerate(bases)
    ]
    if count is None and "vehicles_depot" not in fields:
        return [replace(vehicles[0], depot=depot) for depot in depots]
    return vehicles


def _reloads(fields: VrplibFields, bases: list[RoutingNode], n_customers: int) -> list[bool]:
    """Whether each vehicle may make several trips."""
    if "vehicles_reload_depot" in fields:
        places = fields.node_sets("vehicles_reload_depot")
    else:
        may_reload = fields.word("type").startswith("MT") or "vehicles_max_reloads" in fields
        places = [frozenset([base.id] * may_reload) for base in bases]
    if any(depots - {base.id} for depots, base in zip(places, bases, strict=True)):
        raise InputError("VEHICLES_RELOAD_DEPOT_SECTION: the model has no reloads at another depot")
    limits = fields.by_vehicle("vehicles_max_reloads", math.inf)
    limits = [limit if depots else 0 for depots, limit in zip(places, limits, strict=True)]
    if any(0 < limit < n_customers - 1 for limit in limits):
        raise InputError("VEHICLES_MAX_RELOADS: the model has no limit on reloads, other than none at all")
    return [limit > 0 for limit in limits]
