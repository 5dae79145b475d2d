"""What is looked up in a map, kept in SQLite: addresses, places, and roads for cutting and drawing."""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import cached_property, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mfisp.data.limits import MAX_MAP_BYTES
from mfisp.errors import InputError, located
from mfisp.maps.cache import OnStep, damaged, prepared

Point = tuple[float, float]  # lat, lon
CREDIT = "Map data © OpenStreetMap contributors"
INSTALL = "install mfisp with its extra, as in pip install '.[roads]'"
_LAYOUT = 1  # Raise it when the tables or the keys change.
_FILE = "index.sqlite"
SCHEMA = """
CREATE TABLE spots (key, postcode_key, street, number, house_name, postcode, towns, lat, lon);
CREATE TABLE places (key, name, kind, lat, lon);
CREATE TABLE ways (id, rank, south, west, north, east, line);
"""
_IN_BOX = "north >= ? AND east >= ? AND south <= ? AND west <= ?"


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float

    def holds(self, other: "Box") -> bool:
        return (
            min(
                other.south - self.south,
                other.west - self.west,
                self.north - other.north,
                self.east - other.east,
            )
            >= 0
        )


class Spot(NamedTuple):
    """A house, or a point on a street. What the map does not say is empty."""

    street: str
    number: str
    house_name: str
    postcode: str
    towns: str  # with ; between
    lat: float
    lon: float

    @property
    def is_house(self) -> bool:
        return bool(self.number or self.house_name)

    def __str__(self) -> str:
        town = f"{self.postcode} {self.towns.partition(';')[0]}".strip()
        return ", ".join(filter(None, (f"{self.street} {self.number or self.house_name}".strip(), town)))


class Place(NamedTuple):
    key: str
    name: str
    kind: str  # as in OpenStreetMap's tag place
    lat: float
    lon: float


class MapIndex:
    """Opening it reads the map, unless an earlier run has."""

    def __init__(self, path: Path, on_step: OnStep) -> None:
        self.path = path
        with located(path):
            self.key = _content_key(path)
            self._folder = prepared(f"{self.key}-index{_LAYOUT}", partial(_build, path, on_step), on_step)

    def _rows(self, query: str, *values: object) -> list[Any]:
        try:
            with closing(
                sqlite3.connect(f"{(self._folder / _FILE).absolute().as_uri()}?immutable=1", uri=True)
            ) as db:
                return db.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise damaged(self._folder, error) from None

    @cached_property
    def streets(self) -> dict[str, str]:
        """A name for each key."""
        return dict(self._rows("SELECT key, street FROM spots WHERE key != '' GROUP BY key"))

    def spots_on(self, street_key: str) -> list[Spot]:
        return [Spot(*row[2:]) for row in self._rows("SELECT * FROM spots WHERE key = ?", street_key)]

    def towns_of_houses(self) -> list[tuple[str, int, float, float]]:
        """Each list of towns that houses have, with their number and their middle."""
        return self._rows(
            "SELECT towns, count(*), avg(lat), avg(lon) FROM spots WHERE towns != '' GROUP BY 1"
        )

    def points_with(self, postcode_key: str) -> np.ndarray:
        query = "SELECT lat, lon FROM spots WHERE postcode_key = ?"
        return np.array(self._rows(query, postcode_key)).reshape(-1, 2)

    @cached_property
    def places(self) -> list[Place]:
        return [Place(*row) for row in self._rows("SELECT * FROM places")]

    @cached_property
    def extent(self) -> Box:
        return Box(*self._rows("SELECT min(south), min(west), max(north), max(east) FROM ways")[0])

    @cached_property
    def n_ways(self) -> int:
        return self._rows("SELECT max(rowid) FROM ways")[0][0]

    def ways_in(self, box: Box) -> list[int]:
        return [way for (way,) in self._rows(f"SELECT id FROM ways WHERE {_IN_BOX}", *box)]

    def lines_in(self, box: Box, ranks: int, most: int) -> Iterator[tuple[int, np.ndarray]]:
        """The roads of the first `ranks` that are no more than `most` together, as a rank and [point, 2]."""
        counts = self._rows(f"SELECT rank, count(*) FROM ways WHERE {_IN_BOX} GROUP BY 1 ORDER BY 1", *box)
        too_many = (
            rank
            for (rank, _), total in zip(counts, np.cumsum([n for _, n in counts]), strict=True)
            if total > most
        )
        query = f"SELECT rank, line FROM ways WHERE {_IN_BOX} AND rank < ?"
        for rank, line in self._rows(query, *box, min(ranks, next(too_many, ranks))):
            yield rank, np.frombuffer(line, "<f4").reshape(-1, 2).astype(float)


def _content_key(path: Path) -> str:
    try:
        if not path.is_file():
            raise InputError("this is no map file" if path.exists() else "no such file")
        if path.stat().st_size > MAX_MAP_BYTES:
            raise InputError(
                f"the map is over the limit of {MAX_MAP_BYTES // 2**20} MB; "
                "take a smaller extract, or use --osrm"
            )
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _build(path: Path, on_step: OnStep, folder: Path) -> None:
    if not find_spec("osmium"):
        raise InputError(f"reading a map needs the package osmium; {INSTALL}")
    from mfisp.maps.extract import index_rows

    on_step(f"Reading the addresses and roads of {path.name}")
    try:
        with closing(sqlite3.connect(folder / _FILE)) as db, db:
            db.executescript(f"PRAGMA journal_mode = OFF; PRAGMA temp_store = MEMORY; {SCHEMA}")
            for table, row in index_rows(path):
                db.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row)
            if not db.execute("SELECT 1 FROM ways").fetchone():
                raise InputError("the map has no roads; if its download was cut short, fetch it again")
            db.execute("CREATE INDEX by_street ON spots (key)")
            db.execute("CREATE INDEX by_postcode ON spots (postcode_key)")
    except sqlite3.Error as error:
        raise OSError(str(error)) from None
