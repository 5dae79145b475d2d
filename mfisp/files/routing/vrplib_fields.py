"""The specifications and sections of a VRPLIB file, and which of them the model has a place for."""

import re
from collections import Counter
from typing import Any

import numpy as np
from vrplib.parse import parse_vrplib

from mfisp.data.limits import MAX_FACTORIES, MAX_ORDERS, require_supported_size
from mfisp.errors import InputError, brief

_DESCRIPTIVE = {"name", "type", "node_coord_type", "display_data_type", "display_data", "best_known"}
_PLAIN = {"dimension", "capacity", "node_coord", "demand", "depot", "service_time", "vehicles", "scale"}
_PLAIN |= {"edge_weight", "edge_weight_type", "edge_weight_format"}
# A file with any of these gets a fleet.
RULE_FIELDS = {"time_window", "release_time", "prize", "distance", "vehicles_depot", "vehicles_fixed_cost"}
RULE_FIELDS |= {"vehicles_unit_distance_cost", "vehicles_max_distance", "vehicles_max_duration"}
RULE_FIELDS |= {"vehicles_reload_depot", "vehicles_max_reloads", "vehicles_allowed_clients"}
_TYPES = {
    f"{variant}VRP{windows}"
    for variant in ("", "C", "AC", "D", "DC", "ADC", "MD", "MDC", "H", "HF", "MT", "O", "CO", "PC")
    for windows in ("", "TW", "TWR")
}
# What the model lacks, by a part of the TYPE or of the field's name that stands for it.
_LACKING = {
    "BACKHAUL|VRPB": "backhauls",
    "PICKUP|PDP|SPD|MPD": "pickups",
    "MUTUALLY_EXCLUSIVE|GVRP": "groups of customers of which only one is visited",
    "SDVRP": "split deliveries",
    "^PVRP": "periodic visits",
    "^CCVRP": "cost for the sum of arrival times",
    "FIXED_EDGES|EDGE_DATA": "lists of edges",
}
_FREE_TEXT = re.compile(r"^(NAME|COMMENT)[ \t]*:(.*)$", re.MULTILINE | re.IGNORECASE)
_SECTION = re.compile(r"^(\w+)_SECTION[ \t:]*\n((?:[-+.\d#][^\n]*\n|\n)*+)", re.MULTILINE)
_KEY = re.compile(r"^([A-Za-z]\w*)", re.MULTILINE)
_STRAY_LINE = re.compile(r"^(?![-+.\d#]|$|\w+_SECTION[ \t:]*$|\w+[ \t]*:).*", re.MULTILINE)


class VrplibFields(dict[str, Any]):
    """By their names in lower case, without `_SECTION`. Rows are in the order of their numbers."""

    def word(self, key: str) -> str:
        return str(self.get(key, "")).upper()

    @property
    def kind(self) -> str:
        return next(iter(self.word("type").split()), "CVRP")

    @property
    def notes(self) -> list[str]:
        if self.kind in _TYPES or _lacking_rule(self.kind):
            return []
        return [f"TYPE {brief(self['type'])} is not a known one, so the file is read by its sections alone"]

    def is_section(self, key: str) -> bool:
        return key in self and not np.isscalar(self[key])

    def count(self, key: str) -> int:
        if not isinstance(self[key], int) or self[key] < 1:
            raise InputError(f"{key.upper()}: expected a whole number from 1, not {brief(self[key])}")
        return self[key]

    def by_node(self, key: str, default: Any = None, width: int = 1) -> list[Any]:
        """A number, or `width` numbers, for each node. A specification holds for them all."""
        return self._table(key, "dimension", self["dimension"], default, width)

    def by_vehicle(self, key: str, default: Any = None) -> list[float]:
        """A number for each vehicle; or just one, if no section tells the vehicles apart."""
        return self._table(key, "vehicles", self.count("vehicles") if self.lists_vehicles else 1, default, 1)

    @property
    def lists_vehicles(self) -> bool:
        sections = [key for key in self if key.startswith(("vehicles_", "capacity")) and self.is_section(key)]
        for key in sections:
            self._require_rows(key, "vehicles")
        return bool(sections)

    def _table(self, key: str, counted_by: str, rows: int, default: Any, width: int) -> list[Any]:
        value = self.get(key, default)
        if self.is_section(key):
            self._require_rows(key, counted_by)
        try:
            numbers = np.asarray(value, dtype=float)
            if key in self and numbers.shape[1:] != (() if width == 1 else (width,)):
                raise ValueError
        except ValueError:
            expected = "one number" if width == 1 else f"{width} numbers"
            each = "node" if counted_by == "dimension" else "vehicle"
            raise InputError(f"{key.upper()}: expected {expected} for each {each}") from None
        return np.broadcast_to(numbers, (rows,) if width == 1 else (rows, width)).tolist()

    def node_sets(self, key: str) -> list[frozenset[str]]:
        """For each vehicle, the ids of the nodes that its row lists."""
        self._require_rows(key, "vehicles")
        sets = [frozenset(map(str, np.ravel(row).tolist())) for row in self[key]]
        if unknown := frozenset().union(*sets) - {str(node + 1) for node in range(self["dimension"])}:
            raise InputError(f"{key.upper()}_SECTION names node {brief(min(unknown))}, which does not exist")
        return sets

    def _require_rows(self, key: str, counted_by: str) -> None:
        if not self.is_section(key):
            raise InputError(f"{key.upper()}: expected a section")
        if len(self[key]) != self.get(counted_by):
            raise InputError(
                f"{key.upper()}_SECTION has {len(self[key])} rows, "
                f"but {counted_by.upper()} is {self.get(counted_by, 'missing')}"
            )


def read_fields(text: str) -> VrplibFields:
    declared = re.search(r"DIMENSION\s*:\s*(\d{1,18})", text[:10_000])
    if declared and int(declared[1]) > MAX_ORDERS + MAX_FACTORIES:
        require_supported_size(int(declared[1]) - 1, 1)
    text = "\n".join(line.strip().strip("\x1a") for line in text.splitlines()) + "\n"
    text = re.split(r"(?m)^EOF\b", text, maxsplit=1)[0]
    if stray := _STRAY_LINE.search(text):
        line = text.count("\n", 0, stray.start()) + 1
        raise InputError(f"line {line}: expected KEY : VALUE, a section or numbers, not {brief(stray[0])}")
    for key, uses in Counter(map(str.upper, _KEY.findall(text))).items():
        if uses > 1 and key not in ("NAME", "COMMENT"):
            raise InputError(f"{key} is given twice")
    fields = VrplibFields()
    for key, value in _FREE_TEXT.findall(text):
        if key.upper() == "NAME":
            fields.setdefault("name", value.strip())
    try:
        # vrplib stops at "EOF" anywhere in a line, reads rows by position whatever their number, and knows
        # two of the nine layouts of a matrix.
        tidy = _SECTION.sub(lambda section: _tidied(section, fields), _FREE_TEXT.sub("", text))
        fields.update(parse_vrplib(tidy, compute_edge_weights=False))
    except InputError:
        raise
    except (ValueError, RuntimeError, TypeError, IndexError, OverflowError) as error:
        raise InputError(f"not a valid VRPLIB file: {error}") from None
    _require_supported(fields)
    return fields


def _tidied(section: re.Match[str], fields: VrplibFields) -> str:
    """The section as vrplib can read it. The matrix goes straight into `fields`, as one run of numbers."""
    name, lines = section[1], [line for line in section[2].splitlines() if line and line[0] != "#"]
    if name == "EDGE_WEIGHT":
        fields["edge_weight"] = np.concatenate([[], *(np.array(line.split(), float) for line in lines)])
        return ""
    if name == "DEPOT":
        return "\n".join(["DEPOT_SECTION", *" ".join(lines).split(), ""])
    if name.lower() not in _PLAIN | RULE_FIELDS:
        fields[name.lower()] = None
        return ""
    rows = sorted((int(line.split()[0]), line) for line in lines)
    if [number for number, _ in rows] != list(range(1, len(rows) + 1)):
        raise InputError(f"{name}_SECTION: rows must be numbered from 1, each once")
    return "\n".join([f"{name}_SECTION", *(line for _, line in rows), ""])


def _require_supported(fields: VrplibFields) -> None:
    kind = fields.kind
    is_site_dependent = kind.startswith("SDVRP") and "vehicles_allowed_clients" in fields
    if _lacking_rule(kind) and not is_site_dependent:
        raise InputError(f"TYPE {brief(kind)}: {_lack(kind)}")
    for key in fields:
        if key not in _PLAIN | RULE_FIELDS | _DESCRIPTIVE:
            raise InputError(f"{brief(key.upper())}: {_lack(key.upper())}")
    for key in ("dimension", "capacity", "demand", "edge_weight_type"):
        if key not in fields:
            raise InputError(f"not a valid VRPLIB file: {key.upper()} is missing")
    if fields.count("dimension") > MAX_ORDERS + MAX_FACTORIES:
        require_supported_size(fields["dimension"] - 1, 1)


def _lack(name: str) -> str:
    return f"the model has no {_lacking_rule(name) or 'rule that matches this'}"


def _lacking_rule(name: str) -> str | None:
    return next((rule for pattern, rule in _LACKING.items() if re.search(pattern, name)), None)
