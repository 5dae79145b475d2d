"""Chooses the reader or writer for a path."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mfisp.errors import InputError, located
from mfisp.files import cordeau
from mfisp.files.instance_json import format_instance, parse_instance
from mfisp.files.output import write_text
from mfisp.files.plan_json import format_plan, parse_plan, parse_provenance
from mfisp.files.text import read_bytes, unicode_encoding
from mfisp.instance import Instance
from mfisp.plan import Plan
from mfisp.result import Result
from mfisp.settings import with_settings
from mfisp.validation.checker import check

AnyPath = str | os.PathLike[str]


def read(path: AnyPath, settings: Mapping[str, Any] | None = None) -> Instance:
    """Read an instance in any format. `settings` override the file's own."""
    path = Path(path)
    with located(path):
        return with_settings(_parse_file(read_bytes(path), path), settings or {})


def _parse_file(data: bytes, path: Path) -> Instance:
    encoding = unicode_encoding(data)
    head = data[:10_000].decode(encoding, errors="replace").lstrip("\ufeff \t\r\n")
    name = path.stem.encode(errors="replace").decode()
    if path.suffix.lower() == ".json" or head.startswith(("{", "[")):
        return parse_instance(data, name)
    # Only a name or a comment can hold anything but ASCII in the routing formats.
    if cordeau.HEADER.match(head):
        return cordeau.parse_cordeau(data.decode(encoding, errors="replace"), name)
    if path.suffix.lower() == ".vrp" or "_SECTION" in head:
        from mfisp.files.cvrplib import parse_cvrplib

        return parse_cvrplib(data.decode(encoding, errors="replace"), name)
    raise InputError(
        "not an instance: expected JSON, a workbook, a folder of CSV files, .vrp or a Cordeau file"
    )


def write(instance: Instance, path: AnyPath) -> None:
    """Write an instance, in the format that the path's suffix names."""
    write_text(Path(path), format_instance(instance))


def read_plan(path: AnyPath) -> Plan:
    """Read a plan's decisions. `check` works out the rest."""
    path = Path(path)
    with located(path):
        return parse_plan(read_bytes(path))


def read_result(instance: Instance, path: AnyPath) -> Result:
    """Read a feasible plan, with its bound and history if they were stored for this very instance."""
    path = Path(path)
    plan = read_plan(path)
    verdict = check(instance, plan)
    with located(path):
        if verdict.total_cost is None:
            raise InputError(*map(str, verdict.violations))
        provenance = parse_provenance(read_bytes(path), instance, verdict.total_cost)
    return Result(instance=instance, plan=plan, factories=verdict.factories, **provenance)


def write_plan(result: Result, path: AnyPath) -> None:
    """Write a result's plan, in the format that the path's suffix names."""
    write_text(Path(path), format_plan(result))
