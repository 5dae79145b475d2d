"""OSRM in this process, on a map that is prepared once for each truck."""

import hashlib
import json
import math
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from importlib.metadata import version
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from mfisp.errors import InputError, located
from mfisp.maps.cache import OnStep, cache_folder, damaged, prepared
from mfisp.maps.index import INSTALL, Box, MapIndex, Point
from mfisp.maps.router import Table, shape_of

_MOST_WAYS_UNCUT = 50_000
_MARGIN_DEGREES, _GRID_DEGREES = 0.18, 0.05  # 20 km, since a detour may leave the sites' area
# Contraction hierarchies take far longer to prepare than multi-level Dijkstra, and answer twice as fast.
_STEPS = {"MLD": ("partition", "customize"), "CH": ("contract",)}
_MOST_POINTS_UNCONTRACTED = 1000
_NAME, _AREA = "roads", "area.json"


def require_engine() -> None:
    if find_spec("osrm") and find_spec("osrm.osrm_ext"):
        return
    if sys.version_info < (3, 12):
        python = f"{sys.version_info.major}.{sys.version_info.minor}"
        raise InputError(
            f"routing on a map needs Python 3.12 or later, and this is {python}: there, {INSTALL}. "
            "Or name your own OSRM server with --osrm, which works on any Python"
        )
    raise InputError(f"routing on a map needs the package osrm-bindings; {INSTALL}")


class Engine:
    """Covers the area of `points`."""

    def __init__(
        self, index: MapIndex, truck: Mapping[str, float], points: Sequence[Point], on_step: OnStep
    ) -> None:
        import osrm

        self._osrm, profile = osrm, _profile(truck)
        algorithm = "CH" if len(points) > _MOST_POINTS_UNCONTRACTED else "MLD"
        kind = f"{index.key}-{_digest(profile, version('osrm-bindings'), algorithm)}"
        area = _area_around(points, index)
        name = _prepared_for(kind, area) or f"{kind}-{_digest(area)}"
        with located(index.path):
            folder = prepared(name, partial(_build, index, area, profile, algorithm, on_step), on_step)
        try:
            self._engine = osrm.OSRM(
                algorithm=algorithm, storage_config=str(folder / f"{_NAME}.osrm"), use_shared_memory=False
            )
        except RuntimeError as error:
            raise damaged(folder, error) from None

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        points = [(lon, lat) for lat, lon in (*origins, *destinations)]
        request = self._osrm.TableParameters(
            coordinates=points,
            sources=range(len(origins)),
            destinations=range(len(origins), len(points)),
            annotations=["distance", "duration"],
            generate_hints=False,
        )
        try:
            return Table.of(self._engine.Table(request), (len(origins), len(destinations)))
        except RuntimeError as error:
            raise InputError(f"OSRM finds no roads for these sites: {error}") from None

    def route(self, points: Sequence[Point]) -> np.ndarray | None:
        # A table's legs may turn round at a stop, so a route's must too.
        request = self._osrm.RouteParameters(
            coordinates=[(lon, lat) for lat, lon in points],
            geometries="geojson",
            overview="full",
            continue_straight=False,
        )
        try:
            return shape_of(self._engine.Route(request))
        except RuntimeError:
            return None


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _profile(truck: Mapping[str, float]) -> str:
    sizes = ", ".join(f"{name.removeprefix('truck_')} = {size!r}" for name, size in truck.items())
    return f"local truck = {{ {sizes} }}\n" + files("mfisp.maps").joinpath("truck.lua").read_text(
        encoding="utf-8"
    )


def _area_around(points: Sequence[Point], index: MapIndex) -> Box:
    if index.n_ways <= _MOST_WAYS_UNCUT:
        return index.extent
    inside = np.clip(points, index.extent[:2], index.extent[2:])
    least, most = inside.min(axis=0), inside.max(axis=0)
    margin = _MARGIN_DEGREES / np.array([1, max(0.1, math.cos(math.radians(max(-least[0], most[0]))))])
    corners = np.floor((least - margin) / _GRID_DEGREES), np.ceil((most + margin) / _GRID_DEGREES)
    return Box(*(np.concatenate(corners) * _GRID_DEGREES).round(6).tolist())


def _prepared_for(kind: str, area: Box) -> str | None:
    """An earlier day's area serves if it leaves these sites half of the margin."""
    shrunk = Box(*(np.array(area) + np.array([1, 1, -1, -1]) * _MARGIN_DEGREES / 2).tolist())
    for path in sorted(cache_folder().glob(f"{kind}-{'?' * len(_digest())}/{_AREA}")):
        try:
            if Box(*json.loads(path.read_text())).holds(shrunk):
                return path.parent.name
        except (OSError, ValueError, TypeError):
            continue
    return None


def _build(index: MapIndex, area: Box, profile: str, algorithm: str, on_step: OnStep, folder: Path) -> None:
    import osrm

    from mfisp.maps.extract import cut

    package, extract = Path(osrm.__file__).parent, folder / f"{_NAME}.osm.pbf"
    if not (ways := index.ways_in(area)):
        raise InputError("the map has no roads within 20 km of the sites")
    on_step("Cutting the roads out of the map")
    cut(index.path, ways, extract)
    profiles = json.dumps((package / "share" / "profiles").as_posix(), ensure_ascii=False)
    finding = f'local profiles = {profiles}\npackage.path = profiles .. "/?.lua;" .. package.path\n'
    (folder / "truck.lua").write_text(finding + profile, encoding="utf-8")
    steps = [
        ["extract", "--profile", "truck.lua", extract.name],
        *([step, f"{_NAME}.osrm"] for step in _STEPS[algorithm]),
    ]
    for number, step in enumerate(steps, 1):
        on_step(f"Preparing the roads, which is done once: step {number} of {len(steps)}")
        _run(package, step, folder)
    extract.unlink()
    (folder / _AREA).write_text(json.dumps(area))


def _run(package: Path, step: list[str], folder: Path) -> None:
    """The program itself is the child, and not `python -m osrm`, so that Ctrl-C ends it."""
    libraries = package.parent / "osrm_bindings.libs"  # where Windows finds them
    done = subprocess.run(
        [package / "bin" / f"osrm-{step[0]}", "--verbosity", "ERROR", *step[1:]],
        cwd=folder,
        env=os.environ | {"PATH": f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        start_new_session=True,
    )
    if done.returncode:
        said = " ".join(done.stderr.decode(errors="replace").split())[-300:]
        if "no edges remaining" in said:
            raise InputError("the map has no road that this vehicle may use")
        cause = said or f"it ended with status {done.returncode}, as it does for lack of memory or of room"
        raise InputError(f"OSRM could not prepare the roads, in its step {step[0]}: {cause}")
