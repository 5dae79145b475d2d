"""Cordeau's multi-depot routing files. Their limit on routes per depot is lifted by repeated trips."""

import re
from typing import Any

from mfisp.data.instance import Instance
from mfisp.data.limits import require_supported_size
from mfisp.errors import InputError, brief
from mfisp.files.routing import ROUTE_LIMIT, routing_instance

HEADER = re.compile(r"\s*(\d{1,9})[ \t]+\d{1,9}[ \t]+(\d{1,9})[ \t]+(\d{1,9})[ \t]*[\r\n]")
_MULTI_DEPOT = 2


def parse_cordeau(text: str, name: str) -> Instance:
    header = HEADER.match(text)
    if header is None:
        raise InputError("line 1: expected four whole numbers: type, vehicles, customers and depots")
    kind, n_customers, n_depots = map(int, header.groups())
    if kind != _MULTI_DEPOT:
        raise InputError(f"Cordeau problem type {kind}: only type 2, multi-depot routing, fits the model")
    require_supported_size(n_customers, n_depots)
    lines = [
        (number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip(" \t\x1a")
    ]
    if len(lines) != 1 + n_customers + 2 * n_depots:
        raise InputError(
            f"{n_customers} customers and {n_depots} depots need {1 + n_customers + 2 * n_depots} lines, "
            f"but there are {len(lines)}"
        )
    fleets = [_numbers(line, ("duration", "capacity")) for line in lines[1 : 1 + n_depots]]
    if any(fleet["duration"] for fleet in fleets):
        raise InputError(f"the file {ROUTE_LIMIT}")
    capacities = {fleet["capacity"] for fleet in fleets}
    if len(capacities) != 1:
        raise InputError("the depots must share one vehicle capacity")
    sites = lines[1 + n_depots :]
    customers = [_numbers(line, ("id", "x", "y", "service", "weight")) for line in sites[:n_customers]]
    depots = [_numbers(line, ("id", "x", "y")) for line in sites[n_customers:]]
    return routing_instance(name, capacities.pop(), depots, customers)


def _numbers(line: tuple[int, list[str]], names: tuple[str, ...]) -> dict[str, Any]:
    number, words = line
    try:
        return dict(zip(names, map(float, words[: len(names)]), strict=True))
    except ValueError:
        found = brief(" ".join(words))
        raise InputError(f"line {number}: expected numbers for {', '.join(names)}, not {found}") from None
