"""Cordeau's multi-depot routing files, with or without time windows."""

import math
import re

from mfisp.data.instance import Instance
from mfisp.data.limits import require_supported_size
from mfisp.errors import InputError
from mfisp.files.routing.distances import straight_lines
from mfisp.files.routing.lines import TextLine, text_lines
from mfisp.files.routing.mapping import RouteVehicle, RoutingNode, fleet_instance, plain_instance

HEADER = re.compile(r"\s*(\d{1,9})[ \t]+(\d{1,9})[ \t]+(\d{1,9})[ \t]+(\d{1,9})[ \t]*[\r\n]")
_MULTI_DEPOT, _WITH_WINDOWS = 2, 6
_OTHER_TYPES = {
    0: "one depot",
    1: "periodic visits",
    3: "site-dependent",
    4: "one depot, time windows",
    5: "periodic visits, time windows",
    7: "site-dependent, time windows",
}
_WORDS_WITH_A_WINDOW = 9


def parse_cordeau(text: str, name: str, rounding: str | None) -> Instance:
    header = HEADER.match(text)
    if header is None:
        raise InputError("line 1: expected four whole numbers: type, vehicles, customers and depots")
    kind, n_vehicles, n_customers, n_depots = map(int, header.groups())
    if kind not in (_MULTI_DEPOT, _WITH_WINDOWS):
        raise InputError(
            f"Cordeau problem type {kind} ({_OTHER_TYPES.get(kind, 'unknown')}): "
            "only the multi-depot types 2 and 6 are read"
        )
    require_supported_size(n_customers, n_depots)
    if not n_depots:
        raise InputError("line 1: at least one depot is needed")
    lines, needed = text_lines(text), 1 + n_customers + 2 * n_depots
    if len(lines) != needed:
        raise InputError(
            f"{n_customers} customers and {n_depots} depots need {needed} lines, but there are {len(lines)}"
        )
    limits = [line.numbers(("duration", "capacity")) for line in lines[1 : 1 + n_depots]]
    sites, has_windows = lines[1 + n_depots :], kind == _WITH_WINDOWS
    customers = [
        _node(line, ("id", "x", "y", "service", "demand"), has_windows) for line in sites[:n_customers]
    ]
    depots = [_node(line, ("id", "x", "y"), has_windows) for line in sites[n_customers:]]
    distances = straight_lines(depots + customers, rounding or "none")
    capacity = limits[0]["capacity"]
    if not has_windows and all(limit == {"duration": 0, "capacity": capacity} for limit in limits):
        return plain_instance(name, capacity, depots, customers, distances)
    vehicles = [
        RouteVehicle(depot, limit["capacity"], n_vehicles, max_duration=limit["duration"] or math.inf)
        for depot, limit in zip(depots, limits, strict=True)
    ]
    return fleet_instance(name, vehicles, depots, customers, distances)


def _node(line: TextLine, names: tuple[str, ...], has_window: bool) -> RoutingNode:
    if has_window and len(line.words) < _WORDS_WITH_A_WINDOW:
        raise line.error("expected a time window at the end")
    return RoutingNode(
        **line.numbers(names), **(line.numbers(("earliest", "latest"), -2) if has_window else {})
    )
