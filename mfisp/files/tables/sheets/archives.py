"""The XML parts of a zipped workbook, read a little at a time so that no file can fill the memory."""

import io
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from zipfile import ZipFile

from mfisp.data.limits import MAX_COLUMNS, MAX_SHEET_ROWS, MAX_UNPACKED_BYTES
from mfisp.errors import InputError

_CHUNK = 2**16
_MOST_ELEMENT_BYTES = 4 * 2**20
_DEEPEST = 100
T = TypeVar("T")
Found = tuple[tuple[Element, ...], Element]  # an element, after those that it is in


@contextmanager
def as_input_error(kind: str, place: str = "") -> Iterator[None]:
    prefix = f"{place}: " if place else ""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError as error:
        raise InputError(*(problem.at(place) for problem in error.problems)) from None
    except MemoryError:
        raise
    except Exception as error:  # a damaged file makes zipfile, the XML parser and xlrd raise anything
        raise InputError(f"{prefix}not a readable {kind} workbook: {str(error)[:200]}") from None


def reading(items: Iterator[T], kind: str, place: str) -> Iterator[T]:
    """The items, with whatever goes wrong in reading them as an InputError."""
    while True:
        with as_input_error(kind, place):
            item = next(items, None)
        if item is None:
            return
        yield item


def open_archive(data: bytes) -> ZipFile:
    """zipfile never unpacks more than a part declares, so the declared sizes can be trusted."""
    archive = ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"the workbook unpacks to over the limit of {MAX_UNPACKED_BYTES // 2**20} MB")
    return archive


def require_in_sheet(row: int, columns: int = 0) -> None:
    if row > MAX_SHEET_ROWS or columns > MAX_COLUMNS:
        raise InputError(f"over the limit of {MAX_SHEET_ROWS:,} rows or {MAX_COLUMNS:,} columns")


def local_name(name: str) -> str:
    """A tag without its namespace, in which Excel's strict and ordinary formats differ."""
    return name.rpartition("}")[2]


def elements(archive: ZipFile, part: str, names: Collection[str]) -> Iterator[Found]:
    """Each element that has one of these local names, whole. All that has been read is then dropped."""
    builder = TreeBuilder()
    top, parser = builder.start("", {}), XMLParser(target=builder)
    pending, tail = 0, b""
    with archive.open(part) as file:
        while chunk := file.read(_CHUNK):
            if not len(top) and b"<!DOCTYPE" in (tail := tail[-20:] + chunk.replace(b"\0", b"")):
                raise InputError(f"{part} declares XML entities, which no spreadsheet does")
            parser.feed(chunk)
            pending += len(chunk)
            for path, finished in _take_finished(top, names):
                pending = 0
                yield from _within(path, finished, names)
            if pending > _MOST_ELEMENT_BYTES:
                raise InputError(
                    f"{part} has a row or a value over the limit of {_MOST_ELEMENT_BYTES // 2**20} MB"
                )
    parser.close()
    yield from _within((), top[:], names)


def _take_finished(
    top: Element, names: Collection[str]
) -> Iterator[tuple[tuple[Element, ...], list[Element]]]:
    """While the parser works, every element but the last in each is complete."""
    path, node = tuple[Element, ...](), top
    while len(node) and local_name(node.tag) not in names:
        path = _deeper(path, node)
        if finished := node[:-1]:
            del node[:-1]
            yield path, finished
        node = node[0]


def _within(path: tuple[Element, ...], nodes: list[Element], names: Collection[str]) -> Iterator[Found]:
    for node in nodes:
        if local_name(node.tag) in names:
            yield path, node
        elif len(node):
            yield from _within(_deeper(path, node), node[:], names)


def _deeper(path: tuple[Element, ...], node: Element) -> tuple[Element, ...]:
    if len(path) > _DEEPEST:
        raise InputError(f"its XML is nested deeper than the limit of {_DEEPEST} levels")
    return (*path, node)
