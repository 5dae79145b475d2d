"""CVRPLIB `.vrp` files, parsed by vrplib. Sites take their node numbers as ids."""

import re
from typing import Any

import numpy as np
from vrplib.parse import parse_vrplib

from mfisp.data.geometry import straight_line
from mfisp.data.instance import Instance
from mfisp.data.limits import MAX_FACTORIES, MAX_ORDERS, require_supported_size
from mfisp.errors import InputError, brief
from mfisp.files.routing import ROUTE_LIMIT, routing_instance

_EARLIEST_TIMES = "has time windows with earliest times, and the model has no earliest times"
_UNSUPPORTED = {
    "time_window": _EARLIEST_TIMES,
    "release_time": _EARLIEST_TIMES,
    "distance": ROUTE_LIMIT,
    "vehicles_max_distance": ROUTE_LIMIT,
    "vehicles_max_duration": ROUTE_LIMIT,
}
# `vehicles` limits the number of routes, which repeated trips lift.
_DESCRIPTIVE = {"type", "vehicles", "node_coord_type", "display_data_type", "display_data", "best_known"}
_READ = {"dimension", "capacity", "node_coord", "demand", "depot", "service_time"}
_READ |= {"edge_weight", "edge_weight_type", "edge_weight_format"}
_ROUNDING: dict[str, Any] = {
    "EUC_2D": lambda length: np.floor(length + 0.5),
    "FLOOR_2D": np.floor,
    "CEIL_2D": np.ceil,
}
_FREE_TEXT = re.compile(r"^[ \t]*(NAME|COMMENT)[ \t]*:(.*)$", re.MULTILINE | re.IGNORECASE)
_NUMBERED_SECTION = re.compile(
    r"((?:NODE_COORD|DEMAND|SERVICE_TIME)_SECTION)[^\n]*\n((?:[ \t]*\d[^\n]*\n|\s*?\n)*+)"
)


def parse_cvrplib(text: str, default_name: str) -> Instance:
    declared = re.search(r"DIMENSION\s*:\s*(\d{1,18})", text[:10_000])
    if declared and int(declared[1]) > MAX_ORDERS + MAX_FACTORIES:
        require_supported_size(int(declared[1]) - 1, 1)
    text = "\n".join(text.splitlines()) + "\n"
    names = [value.strip() for key, value in _FREE_TEXT.findall(text) if key.upper() == "NAME"]
    try:
        # vrplib stops at "EOF" anywhere in a line, and reads rows by position whatever their number.
        tidy = _NUMBERED_SECTION.sub(_in_node_order, _FREE_TEXT.sub("", text))
        fields = parse_vrplib(tidy, compute_edge_weights=False)
        _require_supported(fields)
        return _to_instance(fields, names[0] if names else default_name)
    except InputError:
        raise
    except (ValueError, RuntimeError, TypeError, IndexError, OverflowError) as error:
        raise InputError(f"not a valid CVRPLIB file: {error}") from None


def _in_node_order(section: re.Match[str]) -> str:
    rows = sorted((int(line.split()[0]), line) for line in section[2].splitlines() if line.strip())
    if [number for number, _ in rows] != list(range(1, len(rows) + 1)):
        raise InputError(f"{section[1]}: nodes must be numbered from 1, each once")
    return "\n".join([section[1], *(line for _, line in rows), ""])


def _require_supported(fields: dict[str, Any]) -> None:
    for key in fields:
        if key in _UNSUPPORTED:
            raise InputError(f"{key.upper()}: the file {_UNSUPPORTED[key]}")
    for key in fields:
        if key not in _READ | _DESCRIPTIVE:
            raise InputError(f"{brief(key.upper())}: the model has nothing that matches this")
    for key in ("dimension", "capacity", "demand", "edge_weight_type"):
        if key not in fields:
            raise InputError(f"not a valid CVRPLIB file: {key.upper()} is missing")
    for key in ("demand", "node_coord"):
        if key in fields and len(fields[key]) != fields["dimension"]:
            rows = len(fields[key])
            raise InputError(f"{key.upper()}_SECTION has {rows} rows, but DIMENSION is {fields['dimension']}")


def _to_instance(fields: dict[str, Any], name: str) -> Instance:
    nodes = range(len(fields["demand"]))
    depots = [int(depot) for depot in fields.get("depot", [0])]
    if not set(depots) <= set(nodes):
        raise InputError("DEPOT_SECTION names a node that does not exist")
    customers = [node for node in nodes if node not in depots]
    require_supported_size(len(customers), len(depots))
    points = np.asarray(fields["node_coord"], dtype=float) if "node_coord" in fields else None
    demand = np.asarray(fields["demand"], dtype=float)
    service = np.broadcast_to(np.asarray(fields.get("service_time", 0), dtype=float), len(nodes))

    def site(node: int) -> dict[str, Any]:
        place = {} if points is None else dict(zip("xy", points[node].tolist(), strict=True))
        return {"id": str(node + 1)} | place

    return routing_instance(
        name,
        fields["capacity"],
        [site(node) for node in depots],
        [site(node) | {"weight": demand[node].item(), "service": service[node].item()} for node in customers],
        _distances(fields, points, depots + customers),
    )


def _distances(fields: dict[str, Any], points: np.ndarray | None, sites: list[int]) -> np.ndarray:
    kind = fields["edge_weight_type"]
    if kind == "EXPLICIT" and "edge_weight" in fields:
        weights = np.asarray(fields["edge_weight"], dtype=float)
        if weights.size != len(sites) ** 2:
            raise InputError(f"EDGE_WEIGHT_SECTION does not hold the distances between {len(sites)} nodes")
        return weights.reshape(len(sites), len(sites))[np.ix_(sites, sites)]
    if kind not in _ROUNDING:
        raise InputError(
            f"EDGE_WEIGHT_TYPE {brief(kind)}: expected {', '.join(_ROUNDING)} or EXPLICIT weights"
        )
    if points is None:
        raise InputError("not a valid CVRPLIB file: NODE_COORD_SECTION is missing")
    points = points[sites]
    with np.errstate(all="ignore"):  # Instance names any coordinate that is not finite
        return np.array([_ROUNDING[kind](straight_line(point, points)) for point in points])
