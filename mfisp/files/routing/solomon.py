"""Solomon's format for routing with time windows, which Gehring and Homberger's instances use too.

vrplib's parser is of no use here: it turns a number with a decimal point into -1.
"""

import re

from mfisp.data.instance import Instance
from mfisp.data.limits import require_supported_size
from mfisp.errors import InputError
from mfisp.files.routing.distances import straight_lines
from mfisp.files.routing.lines import TextLine, text_lines
from mfisp.files.routing.mapping import RouteVehicle, RoutingNode, fleet_instance

HEADER = re.compile(r"\bVEHICLE\s+NUMBER\s+CAPACITY\s", re.IGNORECASE)
_COLUMNS = ("id", "x", "y", "demand", "earliest", "latest", "service")
_HEADINGS = "CUSTOMER CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME"


def parse_solomon(text: str, default_name: str, rounding: str | None) -> Instance:
    lines = [line for line in text_lines(text) if not line.words[0].startswith("#")]
    title, rest = _split_at_header(lines)
    if len(rest) < 2:
        raise InputError("the file ends before the first customer")
    fleet = rest[0].numbers(("number of vehicles", "capacity"))
    count = fleet["number of vehicles"]
    if len(rest[0].words) != len(fleet) or not count.is_integer():
        raise rest[0].error("expected a whole number of vehicles, and their capacity")
    rows = _below_headings(rest[1:])
    require_supported_size(len(rows) - 1, 1)
    depot, *customers = nodes = [_node(row) for row in rows]
    if depot.id != 0:
        raise rows[0].error("expected the depot first, with the number 0")
    return fleet_instance(
        " ".join(title[0].words) if title else default_name,
        [RouteVehicle(depot, fleet["capacity"], int(count))],
        [depot],
        customers,
        straight_lines(nodes, rounding or "dimacs"),
    )


def _split_at_header(lines: list[TextLine]) -> tuple[list[TextLine], list[TextLine]]:
    """The lines above VEHICLE, and those below CAPACITY."""
    for last, line in enumerate(lines):
        if [word.upper() for word in line.words[-2:]] == ["NUMBER", "CAPACITY"]:
            return [above for above in lines[:last] if above.words[0].upper() != "VEHICLE"], lines[last + 1 :]
    raise InputError("expected the headings NUMBER and CAPACITY on one line")


def _below_headings(lines: list[TextLine]) -> list[TextLine]:
    """Columns go by position, so their headings have to be in the usual order."""
    first = next((index for index, line in enumerate(lines) if line.words[0][0].isdigit()), None)
    if first is None:
        raise InputError("the file ends before the first customer")
    headings = " ".join(word for line in lines[:first] for word in line.words).upper()
    if not re.search(r"X.*Y.*DEMAND.*READY.*DUE.*SERVICE", headings):
        raise lines[max(first - 1, 0)].error(f"expected the headings {_HEADINGS}")
    return lines[first:]


def _node(row: TextLine) -> RoutingNode:
    if len(row.words) > len(_COLUMNS):
        raise row.error(f"expected {len(_COLUMNS)} numbers")
    return RoutingNode(**row.numbers(_COLUMNS))
