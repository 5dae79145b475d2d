"""JSON in and out: size and nesting limits, the format marker, and a layout that people can read."""

import json
from collections import Counter
from typing import Any

import numpy as np

from mfisp.data.limits import MAX_JSON_DEPTH
from mfisp.errors import InputError, brief
from mfisp.files.text import decode, require_room, unicode_encoding

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_CHUNK = 2**20
_BYTES_FOR_A_MARK = {b",": 32, b'"': 32, b"[": 96, b"{": 192}


def parse_document(data: bytes, kind: str, newest_version: int) -> dict[str, Any]:
    """The fields of a file of the format `kind`, without `format` but with any `version`."""
    if not unicode_encoding(data).startswith("utf-8"):
        data = decode(data).encode()
    _require_modest(data)
    text = decode(data)
    if not text.strip():
        raise InputError("the file is empty")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"expected a JSON object of format {kind!r}")
    stamp = {"version": document["version"]} if "version" in document else {}
    require_known_format(document, kind, newest_version)
    return document | stamp


def require_known_format(document: dict[str, Any], kind: str, newest_version: int) -> None:
    """Check `format` and `version`, and take them out of the document."""
    if (found := document.pop("format", kind)) != kind:
        raise InputError(f"format: expected {kind!r}, not {brief(found)}")
    version = document.pop("version", 1)
    if type(version) not in (int, float) or not version >= 1 or version % 1:
        raise InputError(f"version: must be a whole number from 1, not {brief(version)}")
    if version > newest_version:
        raise InputError(
            f"format version {brief(version)} is newer than this mfisp reads ({newest_version}): upgrade"
        )


def _require_modest(data: bytes) -> None:
    """Find the depth, and the memory that the values will take, before any of them is built."""
    depth, in_string, start, memory = 0, False, 0, 0
    while start < len(data):
        chunk = data[start : start + _CHUNK]
        start += len(chunk)
        chunk = chunk.replace(b"\\\\", b"")
        if chunk.endswith(b"\\"):
            start += 1  # the escaped character
        memory += sum(chunk.count(mark) * size for mark, size in _BYTES_FOR_A_MARK.items())
        marks = np.frombuffer(chunk.replace(b'\\"', b"").translate(None, _NOT_STRUCTURE), np.uint8)
        if not len(marks):
            continue
        quoted = np.logical_xor.accumulate(marks == ord('"')) ^ in_string
        steps = np.isin(marks, list(b"[{")).astype(np.int8) - np.isin(marks, list(b"]}"))
        depths = depth + np.cumsum(np.where(quoted, 0, steps))
        if depths.max() > MAX_JSON_DEPTH:
            raise InputError(f"the JSON is nested deeper than the limit of {MAX_JSON_DEPTH} levels")
        depth, in_string = int(depths[-1]), bool(quoted[-1])
    require_room(memory)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f" in the entry with id {brief(fields['id'])}" if "id" in fields else ""
        raise InputError(f"the key {brief(key)} appears twice{owner}")
    return fields


def format_document(document: dict[str, Any]) -> str:
    """One line for each field, and for each item of a list of objects or rows."""

    def compact(value: Any) -> str:
        if isinstance(value, np.ndarray):  # a row of a matrix, where no road is infinity
            value = (
                np.where(np.isinf(value), np.array(None), value) if np.isinf(value).any() else value
            ).tolist()
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def laid_out(value: Any) -> str:
        is_list = isinstance(value, list | tuple | np.ndarray) and len(value) > 0
        if is_list and isinstance(value[0], dict | list | tuple | np.ndarray):
            return "[\n" + ",\n".join(f"    {compact(item)}" for item in value) + "\n  ]"
        return compact(value)

    return "{\n" + ",\n".join(f'  "{key}": {laid_out(value)}' for key, value in document.items()) + "\n}\n"
