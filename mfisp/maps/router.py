"""What mfisp asks of OSRM, be it in this process or a server."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from mfisp.maps.index import Point


class Snap(NamedTuple):
    """Where a point joins the roads."""

    metres: float
    road: str
    point: Point


class Table(NamedTuple):
    metres: np.ndarray  # [origin, destination], NaN where there is no road
    seconds: np.ndarray
    snaps: list[Snap]  # [origin]

    @classmethod
    def of(cls, answer: Any, shape: tuple[int, int]) -> "Table":
        metres, seconds = (
            np.array([list(row) for row in answer[name]], float).reshape(shape)
            for name in ("distances", "durations")
        )
        snaps = [
            Snap(
                float(own["distance"]),
                str(own["name"]),
                (float(own["location"][1]), float(own["location"][0])),
            )
            for own in answer["sources"]
        ]
        return cls(metres, seconds, snaps)


def shape_of(answer: Any) -> np.ndarray:
    """[point, (lat, lon)] of a route."""
    points = [list(point) for point in answer["routes"][0]["geometry"]["coordinates"]]
    return np.array(points, float).reshape(-1, 2)[:, ::-1]


class Router(Protocol):
    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table: ...

    def route(self, points: Sequence[Point]) -> np.ndarray | None:
        """The shape of the way through these points. None if there is no road."""
