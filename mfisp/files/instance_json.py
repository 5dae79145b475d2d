"""The instance file."""

from typing import Any

from mfisp.data.instance import Instance
from mfisp.data.limits import MAX_FACTORIES, MAX_ORDERS
from mfisp.data.matrices import MATRICES
from mfisp.errors import InputError
from mfisp.files.json_document import format_document, parse_document
from mfisp.files.text import unicode_encoding

FORMAT = "mfisp-instance"
VERSION = 2
_PARSES_QUICKLY_BYTES = 8 * 2**20


def parse_instance(data: bytes, default_name: str) -> Instance:
    if len(data) > _PARSES_QUICKLY_BYTES:
        _refuse_too_many_sites(data)
    return Instance.parse({"name": default_name} | parse_document(data, FORMAT, VERSION))


def _refuse_too_many_sites(data: bytes) -> None:
    """Count keys in the bytes: parsing a huge file only to refuse it would take gigabytes."""
    encoding = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
    key = '"id"'.encode(encoding.get(found := unicode_encoding(data), found)).strip(b"\0")
    # Twice the limit, since a site's extra columns may hold an "id" too.
    if data.count(key) > 2 * (MAX_ORDERS + MAX_FACTORIES):
        raise InputError(f"the file is over the limit of {MAX_ORDERS:,} orders and {MAX_FACTORIES} factories")


def format_version(instance: Instance) -> int:
    """The oldest version that can hold an instance, or a plan for it."""
    return 2 if instance.rules or instance.timezone else 1


def format_instance(instance: Instance) -> str:
    fields = instance.stated_fields("json", {})
    document: dict[str, Any] = {"format": FORMAT, "version": format_version(instance), "name": instance.name}
    document |= {key: fields[key] for key in ("start", "timezone", "road_factor") if key in fields} | fields
    document |= {name: matrix for name in MATRICES if (matrix := getattr(instance, name)) is not None}
    return format_document(document)
