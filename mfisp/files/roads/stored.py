"""Measured roads in files: a stamp that says what they were measured for, and a file for large matrices."""

import hashlib
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.limits import MAX_FACTORIES, MAX_ORDERS
from mfisp.data.matrices import MATRICES, NO_ROAD, UNITS_PER
from mfisp.data.road_source import RoadSource
from mfisp.data.sites import Site
from mfisp.errors import InputError
from mfisp.files.output import atomically, is_stream

STAMP, FILE = "roads_measured_for", "roads_file"
_MOST_SITES_AS_TEXT, _MOST_SITES_IN_A_WORKBOOK = 1200, 400
_NO_ROAD_UNITS = np.iinfo(np.uint32).max
_MOST_BYTES = 8 * (MAX_ORDERS + MAX_FACTORIES) ** 2 + 2**10


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _keys(sites: Sequence[Site], source: RoadSource) -> list[str]:
    """Each changes when its site moves, or the truck changes."""
    vehicle = source.truck, source.drive_time_factor
    return [
        _digest(f"{type(site).__name__} {site.id} {site.lat or 0:.6f} {site.lon or 0:.6f} {vehicle}")
        for site in sites
    ]


def stamp_of(sites: Sequence[Site], source: RoadSource) -> str:
    return "x" + _digest(
        "".join(sorted(_keys(sites, source)))
    )  # A spreadsheet would take 12e34 for a number.


def stored_settings(instance: Instance, roads_file: str | None) -> dict[str, Any]:
    if instance.roads is None:
        return {}
    where = {FILE: roads_file} if roads_file else {STAMP: stamp_of(instance.sites, instance.roads)}
    return instance.roads.stored_fields() | where


@contextmanager
def stored_beside(instance: Instance, path: Path) -> Iterator[str | None]:
    """Around the writing of an instance. Names the file that takes its matrices, if they are large."""
    most = _MOST_SITES_IN_A_WORKBOOK if path.suffix.lower() == ".xlsx" else _MOST_SITES_AS_TEXT
    if instance.roads is None or instance.distances is None or len(instance.sites) <= most or is_stream(path):
        yield None
        return
    is_folder = path.is_dir() or not path.suffix
    with suppress(OSError):  # Writing there will name the cause.
        if is_folder:
            path.mkdir()
    target = path / "roads.npz" if is_folder else path.with_name(f"{path.name}.roads.npz")
    arrays: dict[str, Any] = {
        name: _packed(matrix, name) for name in MATRICES if (matrix := getattr(instance, name)) is not None
    }
    with atomically(target) as draft:
        np.savez(draft, sites=np.array(_keys(instance.sites, instance.roads), "S16"), **arrays)
        yield target.name


def _packed(matrix: np.ndarray, name: str) -> np.ndarray:
    """In whole units where that loses nothing."""
    packed = np.empty(matrix.shape, np.uint32)
    for row, values in zip(packed, matrix, strict=True):
        row[:] = np.minimum(np.rint(values * UNITS_PER[name]), _NO_ROAD_UNITS)
        if not np.array_equal(_unpacked(row, name), values):
            return matrix
    return packed


def _unpacked(stored: np.ndarray, name: str) -> np.ndarray:
    if stored.dtype != np.uint32:
        return stored.astype(float, copy=False)
    matrix = stored / UNITS_PER[name]
    matrix[stored == _NO_ROAD_UNITS] = NO_ROAD
    return matrix


def read_matrices(path: Path, sites: Sequence[Site], source: RoadSource) -> dict[str, np.ndarray]:
    """Between these sites, which may be fewer than it was written for."""
    try:
        with zipfile.ZipFile(path) as archive:
            if any(member.file_size > _MOST_BYTES for member in archive.infolist()):
                raise ValueError("it is too large")
        with np.load(path, allow_pickle=False) as file:
            numbers = {key.decode(): number for number, key in enumerate(file["sites"].tolist())}
            kept = [numbers.get(key, -1) for key in _keys(sites, source)]
            if -1 in kept:
                raise InputError("the sites or the truck have changed")
            some = ... if kept == [*range(len(numbers))] else np.ix_(kept, kept)
            matrices = {name: _unpacked(file[name][some], name) for name in MATRICES if name in file}
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path.name} is missing") from None
    except (
        OSError,
        ValueError,
        LookupError,
        AttributeError,
        EOFError,
        MemoryError,
        zipfile.BadZipFile,
    ) as error:
        raise InputError(f"{path.name} cannot be read: {error}") from None
    for matrix in matrices.values():
        matrix.flags.writeable = False
    return matrices
