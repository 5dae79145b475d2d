"""The user's own OSRM server."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from mfisp.maps.index import Point
from mfisp.maps.router import Table, shape_of
from mfisp.maps.service import Answer, Service

_FIRST_BLOCK = 200  # points; a server takes 100 unless it was told otherwise
_ONE_SERVICE = re.compile(r"/(?:table|route|nearest|trip)/v1(?:/([^/]+))?.*")
Parsed = TypeVar("Parsed")


class _TooLarge(Exception):
    pass


class Server:
    """It finds the server's limit by halving its blocks."""

    def __init__(self, url: str) -> None:
        self._service, self._block = Service("the OSRM server", url), _FIRST_BLOCK
        named = _ONE_SERVICE.search(self._service.url)
        self._root, self._profile = _ONE_SERVICE.sub("", self._service.url), (named and named[1]) or "driving"

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        while True:
            try:
                rows = [
                    [self._table(some, to) for to in self._blocks(destinations)]
                    for some in self._blocks(origins)
                ]
            except _TooLarge:
                continue
            metres, seconds = (
                np.block([[part[field] for part in row] for row in rows]) for field in range(2)
            )
            return Table(metres, seconds, [snap for row in rows for snap in row[0].snaps])

    def route(self, points: Sequence[Point]) -> np.ndarray | None:
        options = {"geometries": "geojson", "overview": "full", "continue_straight": "false"}
        while True:
            step = max(1, self._block - 1)
            try:
                parts = [
                    self._ask("route", points[first : first + step + 1], shape_of, options)
                    for first in range(0, len(points) - 1, step)
                ]
            except _TooLarge:
                continue
            shapes = [part for part in parts if part is not None]
            return np.concatenate(shapes) if len(shapes) == len(parts) else None

    def _blocks(self, points: Sequence[Point]) -> list[Sequence[Point]]:
        return [points[first : first + self._block] for first in range(0, len(points), self._block)]

    def _table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        numbers = [*map(str, range(len(origins) + len(destinations)))]
        options = {
            "sources": ";".join(numbers[: len(origins)]),
            "destinations": ";".join(numbers[len(origins) :]),
            "annotations": "distance,duration",
        }
        parse = partial(Table.of, shape=(len(origins), len(destinations)))
        if (table := self._ask("table", [*origins, *destinations], parse, options)) is None:
            raise self._service.failure("it finds no roads for these sites; does its map cover them?")
        return table

    def _ask(
        self, service: str, points: Sequence[Point], parse: Callable[[Any], Parsed], options: dict[str, str]
    ) -> Parsed | None:
        """None if there is no road."""
        listed = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        answer = self._service.get(
            f"{self._root}/{service}/v1/{self._profile}/{listed}", **options, generate_hints="false"
        )
        code = answer.document.get("code") if isinstance(answer.document, dict) else None
        if _is_too_large(answer, code) and self._block > 1:
            self._block //= 2
            raise _TooLarge
        if code in ("NoRoute", "NoSegment", "NoTable"):
            return None
        try:
            if code == "Ok":
                return parse(answer.document)
        except (LookupError, TypeError, ValueError) as error:
            raise self._service.failure(
                f"its answer is incomplete ({error!r}); it needs OSRM 5.18 or later"
            ) from None
        raise self._service.refusal(answer)


def _is_too_large(answer: Answer, code: object) -> bool:
    """A proxy before it may limit the length of a URL."""
    return code == "TooBig" or answer.status in (413, 414, 431)
