"""The instance file."""

import json
from contextlib import suppress
from typing import Any

from mfisp.data.instance import REPEATS, Instance
from mfisp.data.limits import MAX_FACTORIES, MAX_GROUPS, MAX_LINES, MAX_ORDERS
from mfisp.data.matrices import MATRICES
from mfisp.data.plan import Plan
from mfisp.data.rules import line_and_driver_decisions, line_and_driver_rules
from mfisp.data.sites import Sites
from mfisp.errors import InputError
from mfisp.files.columns.settings import FORMAT
from mfisp.files.columns.versions import NEWEST
from mfisp.files.json_document import format_document, parse_document
from mfisp.files.json_matrices import parse_with_matrices
from mfisp.files.roads.reading import RoadReading
from mfisp.files.roads.stored import stored_settings
from mfisp.files.text import unicode_encoding
from mfisp.maps.addresses import meaning_of

# Repeating pauses matter only once a file is edited. So they do not raise its version to 3, but travel where
# a reader of version 2 takes them for a column of the planner's own.
_CARRIED = "mfisp:repeats"
_PARSES_QUICKLY_BYTES = 8 * 2**20


def parse_instance(data: bytes, default_name: str, roads: RoadReading) -> Instance:
    document = None
    if len(data) > _PARSES_QUICKLY_BYTES:
        _refuse_too_many_sites(data)
        document = parse_with_matrices(data, FORMAT, NEWEST)
    document = document or parse_document(data, FORMAT, NEWEST)
    document.pop("version", None)
    for factory in document["factories"] if isinstance(document.get("factories"), list) else ():
        with suppress(TypeError, KeyError, ValueError, RecursionError):
            factory |= json.loads(factory["extra"][_CARRIED])
            del factory["extra"][_CARRIED]
    if not isinstance(stated := document.pop("roads", None) or {}, dict):
        raise InputError("roads: must be an object with named fields")
    if roads.settle(stated):
        document |= _on_roads(document, roads)
    return Instance.parse({"name": default_name} | document)


def _on_roads(document: dict[str, Any], roads: RoadReading) -> dict[str, Any]:
    """A site's address may stand beside its other fields, as well as in its `extra`."""
    for listed in (document.get(name) for name in Sites.model_fields):
        for site in listed if isinstance(listed, list) else ():
            if isinstance(site, dict) and isinstance(site.setdefault("extra", {}), dict):
                site["extra"] |= {key: str(site.pop(key) or "") for key in [*site] if meaning_of(key)}
    sites = Sites.of(document)
    return dict(sites) | roads.fields(sites.factories, sites.orders, document.get("distances") is not None)


def _refuse_too_many_sites(data: bytes) -> None:
    """Count keys in the bytes: parsing a huge file only to refuse it would take gigabytes."""
    encoding = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
    key = '"id"'.encode(encoding.get(found := unicode_encoding(data), found)).strip(b"\0")
    # Twice the limit, since a site's extra columns may hold an "id" too.
    if data.count(key) > 2 * (MAX_ORDERS + MAX_FACTORIES + MAX_GROUPS) + MAX_FACTORIES * MAX_LINES:
        raise InputError(f"the file is over the limit of {MAX_ORDERS:,} orders and {MAX_FACTORIES} factories")


def format_version(instance: Instance, plan: Plan | None = None) -> int:
    """The oldest version that can hold the rules of an instance, and so a plan for it."""
    if line_and_driver_rules(instance) or (plan and line_and_driver_decisions(plan)):
        return 3
    return 2 if instance.rules or instance.timezone else 1


def instance_version(instance: Instance) -> int:
    """The oldest version that can hold the instance itself."""
    has_repeats = any(factory.pauses_repeat or factory.pauses_repeat_from for factory in instance.factories)
    return max(3 if instance.now or instance.roads else 2 if has_repeats else 1, format_version(instance))


def format_instance(instance: Instance, roads_file: str | None = None) -> str:
    """Without its matrices, if they go to a `roads_file`."""
    fields = instance.stated_fields("json", {})
    if instance.roads:
        fields["roads"] = stored_settings(instance, roads_file)
    version = instance_version(instance)
    for factory in fields["factories"] if version == 2 else ():
        if repeats := {name: factory.pop(name) for name in REPEATS if name in factory}:
            factory.setdefault("extra", {})[_CARRIED] = json.dumps(repeats)
    document: dict[str, Any] = {"format": FORMAT, "version": version, "name": instance.name}
    document |= {
        key: fields[key] for key in ("start", "timezone", "now", "road_factor", "roads") if key in fields
    } | fields
    document |= {
        name: matrix
        for name in MATRICES
        if not roads_file and (matrix := getattr(instance, name)) is not None
    }
    return format_document(document)
