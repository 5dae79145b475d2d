"""Reading and cutting an extract of OpenStreetMap, with osmium."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import osmium

from mfisp.errors import InputError
from mfisp.maps.spelling import key_of, postcode_key

# From the roads that every drawing shows, to those that only routing needs.
_RANKS = (
    "motorway trunk primary",
    "secondary tertiary",
    "unclassified residential living_street road",
    "service",
)
_RANK_OF = {kind: rank for rank, kinds in enumerate(_RANKS) for kind in kinds.split()}
_NO_ADDRESSES = {"motorway", "motorway_link", "proposed", "construction", "platform", "bus_stop"}
_TOWN_TAGS = ("addr:village", "addr:hamlet", "addr:suburb", "addr:town", "addr:city")
_HOUSE_TAGS = ("addr:housenumber", "addr:housename", "addr:postcode")
_OTHER_NAMES = ("name", "alt_name", "official_name", "name:en")
_LINE_HEADER_BYTES = 9  # in well-known binary

Row = tuple[str, tuple[Any, ...]]  # a table of the index, and its values


def _file(path: Path) -> osmium.io.File:
    """By its contents, since a browser may have renamed it."""
    with path.open("rb") as file:
        head = file.read(32)
    kinds = {b"OSMHeader": "pbf", b"BZh": "osm.bz2", b"\x1f\x8b": "osm.gz", b"<": "osm"}
    return osmium.io.File(str(path), next((kind for mark, kind in kinds.items() if mark in head), "pbf"))


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"this is not a whole OpenStreetMap extract ({error}); "
            "if its download was cut short, fetch it again"
        ) from None


def index_rows(path: Path) -> Iterator[Row]:
    with _reading():
        wanted = osmium.filter.KeyFilter("highway", "route", "place", *_HOUSE_TAGS)
        outlined: dict[int, list[dict[str, str]]] = {}  # the tags of buildings that are relations, by a way
        for relation in osmium.FileProcessor(_file(path), osmium.osm.RELATION).with_filter(
            osmium.filter.KeyFilter(*_HOUSE_TAGS)
        ):
            for way in [member.ref for member in relation.members if member.type == "w"][:1]:
                outlined.setdefault(way, []).append(dict(relation.tags))
        locations, factory = osmium.index.create_map("flex_mem"), osmium.geom.WKBFactory()
        items = osmium.FileProcessor(_file(path), osmium.osm.NODE | osmium.osm.WAY)
        for item in items.with_locations(locations).with_filter(wanted):
            yield from _rows_of(item, factory)
        outlines = osmium.FileProcessor(_file(path), osmium.osm.NODE | osmium.osm.WAY).with_locations(
            locations
        )
        outlines.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(
            osmium.filter.IdFilter(outlined)
        )
        for item in outlines if outlined else ():
            if len(line := _line(item, factory)):
                for tags in outlined[item.id]:
                    yield _house(tags, line.mean(axis=0).tolist())


def _rows_of(item: Any, factory: Any) -> Iterator[Row]:
    tags = item.tags
    kind, place = tags.get("highway"), tags.get("place")
    is_road = item.is_way() and (kind or tags.get("route") in ("ferry", "shuttle_train"))
    is_house = not is_road and any(tag in tags for tag in _HOUSE_TAGS)
    if not (is_road or is_house or place) or not len(line := _line(item, factory)):
        return
    least, most = line.min(axis=0), line.max(axis=0)
    names = [*dict.fromkeys(filter(None, map(tags.get, _OTHER_NAMES)))]
    if is_road:
        rank = _RANK_OF.get((kind or "").removesuffix("_link"), len(_RANKS))
        drawn = line.astype("<f4").tobytes() if rank < len(_RANKS) else b""
        yield "ways", (item.id, rank, *least.tolist(), *most.tolist(), drawn)
        for name in names if kind not in _NO_ADDRESSES else ():
            yield "spots", (key_of(name), "", name, "", "", "", "", *line[len(line) // 2].tolist())
        return
    middle = ((least + most) / 2).tolist()
    if is_house:
        yield _house(tags, middle)
    for name in names if place else ():
        yield "places", (key_of(name), names[0], place, *middle)


def _house(tags: Any, point: list[float]) -> Row:
    street, postcode = tags.get("addr:street") or tags.get("addr:place", ""), tags.get("addr:postcode", "")
    number = tags.get("addr:housenumber", "")
    name = tags.get("addr:housename") or tags.get("name", "")
    towns = ";".join(dict.fromkeys(filter(None, map(tags.get, _TOWN_TAGS))))
    return "spots", (key_of(street), postcode_key(postcode), street, number, name, postcode, towns, *point)


def _line(item: Any, factory: Any) -> np.ndarray:
    """[point, (lat, lon)]. A way that leaves the extract has only some of its nodes."""
    if item.is_node():
        return np.array([(item.lat, item.lon)] if item.location.valid() else [])
    try:
        binary = bytes.fromhex(factory.create_linestring(item))
    except (RuntimeError, osmium.InvalidLocationError):
        return np.array([(node.lat, node.lon) for node in item.nodes if node.location.valid()])
    return np.frombuffer(binary, "<f8", offset=_LINE_HEADER_BYTES).reshape(-1, 2)[:, ::-1]


def cut(path: Path, ways: Iterable[int], target: Path) -> None:
    """Write these ways, with their nodes and the turn restrictions among them.

    osmium's own filters for ids take a bit for every possible node, which is over a gigabyte.
    """
    ways, nodes = set(ways), set[int]()
    roads = osmium.filter.KeyFilter("highway", "route")
    restrictions = osmium.filter.TagFilter(
        *(("type", f"restriction{to}") for to in ("", ":hgv", ":motorcar"))
    )
    for way in osmium.FileProcessor(_file(path), osmium.osm.WAY).with_filter(roads):
        if way.id in ways:
            nodes.update(node.ref for node in way.nodes)
    try:
        with osmium.SimpleWriter(str(target)) as writer:
            for node in osmium.FileProcessor(_file(path), osmium.osm.NODE):
                if node.id in nodes:
                    writer.add_node(node)
            for way in osmium.FileProcessor(_file(path), osmium.osm.WAY).with_filter(roads):
                if way.id in ways:
                    writer.add_way(way)
            for relation in osmium.FileProcessor(_file(path), osmium.osm.RELATION).with_filter(restrictions):
                if all(member.ref in ways for member in relation.members if member.type == "w"):
                    writer.add_relation(relation)
    except RuntimeError as error:
        raise OSError(str(error)) from None
