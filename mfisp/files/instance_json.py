"""The instance file."""

import json
from contextlib import suppress
from typing import Any

from mfisp.data.instance import REPEATS, Instance
from mfisp.data.limits import MAX_FACTORIES, MAX_GROUPS, MAX_LINES, MAX_ORDERS
from mfisp.data.matrices import MATRICES
from mfisp.data.plan import Plan
from mfisp.data.rules import line_and_driver_decisions, line_and_driver_rules
from mfisp.errors import InputError
from mfisp.files.columns.settings import FORMAT
from mfisp.files.columns.versions import NEWEST
from mfisp.files.json_document import format_document, parse_document
from mfisp.files.text import unicode_encoding

# Repeating pauses matter only once a file is edited. So they do not raise its version to 3, but travel where
# a reader of version 2 takes them for a column of the planner's own.
_CARRIED = "mfisp:repeats"
_PARSES_QUICKLY_BYTES = 8 * 2**20


def parse_instance(data: bytes, default_name: str) -> Instance:
    if len(data) > _PARSES_QUICKLY_BYTES:
        _refuse_too_many_sites(data)
    document = parse_document(data, FORMAT, NEWEST)
    document.pop("version", None)
    for factory in document["factories"] if isinstance(document.get("factories"), list) else ():
        with suppress(TypeError, KeyError, ValueError, RecursionError):
            factory |= json.loads(factory["extra"][_CARRIED])
            del factory["extra"][_CARRIED]
    return Instance.parse({"name": default_name} | document)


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
    return max(3 if instance.now else 2 if has_repeats else 1, format_version(instance))


def format_instance(instance: Instance) -> str:
    fields = instance.stated_fields("json", {})
    version = instance_version(instance)
    for factory in fields["factories"] if version == 2 else ():
        if repeats := {name: factory.pop(name) for name in REPEATS if name in factory}:
            factory.setdefault("extra", {})[_CARRIED] = json.dumps(repeats)
    document: dict[str, Any] = {"format": FORMAT, "version": version, "name": instance.name}
    document |= {
        key: fields[key] for key in ("start", "timezone", "now", "road_factor") if key in fields
    } | fields
    document |= {name: matrix for name in MATRICES if (matrix := getattr(instance, name)) is not None}
    return format_document(document)
