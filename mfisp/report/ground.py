"""What a map shows beneath the plan: the trips' roads, and the roads and places around them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from mfisp.errors import InputError
from mfisp.maps.index import Box, MapIndex
from mfisp.report.layout import Projection, positions
from mfisp.views.plan import PlanView
from mfisp.views.trips import FactoryView, TripView

_PLACES_BY_SIZE = ("city", "town", "village", "suburb", "hamlet")


class Ground:
    """All in kilometres east and north.

    Attributes:
        sites: [site, 2]
        trouble: Why the trips of an instance on real roads are straight lines, if they are.
    """

    def __init__(self, view: PlanView) -> None:
        self.sites, self.trouble = positions(view.instance), ""
        self._shapes: dict[tuple[int, ...], np.ndarray] = {}
        self._index: MapIndex | None = None
        if (source := view.instance.roads) and view.instance.is_geographic:
            from mfisp.maps.atlas import Atlas  # Other reports need not wait for its libraries.

            degrees = view.instance.coordinates
            assert degrees is not None
            self._projection, atlas = Projection(degrees), Atlas(source, lambda _: None)
            points = [(lat, (lon + 180) % 360 - 180) for lat, lon in degrees.tolist()]
            with suppress(InputError):  # A server's roads can be drawn without it.
                self._index = atlas.index
            try:
                router = atlas.router([*dict.fromkeys(points)])
                for way in {
                    way for own in view.factories for trip in own.trips for way in ways_of(own, trip)
                }:
                    if (shape := router.route([points[site] for site in way])) is not None:
                        self._shapes[way] = self._projection.kilometres(shape)
            except InputError as error:
                self.trouble = error.problems[0]

    @property
    def follows_roads(self) -> bool:
        return bool(self._shapes)

    def way(self, sites: Sequence[int]) -> np.ndarray:
        """[point, 2] through these sites."""
        ends = self.sites[list(sites)]
        shape = self._shapes.get(tuple(sites))
        return ends if shape is None else np.vstack([ends[0], shape, ends[-1]])

    def roads(self, corners: np.ndarray, ranks: int, most: int) -> Iterator[tuple[int, np.ndarray]]:
        """Those between the south-west and north-east `corners`, with their ranks. The main ones have 0."""
        if self._index:
            box = Box(*self._projection.degrees(corners).ravel().tolist())
            for rank, line in self._index.lines_in(box, ranks, most):
                yield rank, self._projection.kilometres(line)

    def places(self) -> Iterator[tuple[str, np.ndarray]]:
        """The largest first."""
        places = (
            [place for place in self._index.places if place.kind in _PLACES_BY_SIZE] if self._index else []
        )
        places.sort(key=lambda place: _PLACES_BY_SIZE.index(place.kind))
        if places:
            points = self._projection.kilometres(np.array([place[-2:] for place in places]))
            yield from zip((place.name for place in places), points, strict=True)


def ways_of(factory: FactoryView, trip: TripView) -> list[tuple[int, ...]]:
    """The sites of its way out, and of its way home if it has one."""
    out = factory.site, *(stop.site for stop in trip.stops)
    return [out] if trip.vehicle.group.one_way else [out, (out[-1], factory.site)]


def thinned(line: np.ndarray, step: float) -> np.ndarray:
    """Its ends, and a point for about each `step` along it."""
    along = np.cumsum(np.hypot(*np.diff(line, axis=0).T)) // step
    return line[np.flatnonzero(np.diff([-1, 0, *along[:-1], -1]))] if len(line) > 2 else line
