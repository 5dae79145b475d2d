"""Names on a map that do not cover each other."""

from collections.abc import Iterable, Iterator
from itertools import product

from mfisp.report.svg import HALO, MUTED, Canvas, Point
from mfisp.report.text import shortened, width_of

_CELL, _PLACE_SIZE = 4, 11  # pixels
_LONGEST_NAME = 11  # times the font's size


class MapLabels:
    """Keeps track of the room that is taken, on a coarse grid."""

    def __init__(self, canvas: Canvas, points: Iterable[Point], radius: float, size: Point) -> None:
        self._canvas, self._size = canvas, size
        self._taken = {cell for x, y in points for cell in _cells(x, y, 2 * radius, 2 * radius)}

    def name(self, name: str, at: Point, gap: float, size: int, is_factory: bool = False) -> None:
        """Write it on a side of its site that is still free. Only a factory's is written where none is."""
        name = shortened(name, _LONGEST_NAME * size, size)
        width = width_of(name, size)
        across, up = gap + width / 2, gap + size / 2
        steps = [(across, 0), (0, -up), (-across, 0), (0, up), *product((across, -across), (up, -up))]
        best, overlap = self._freest([(at[0] + dx, at[1] + dy) for dx, dy in steps], width, size)
        if is_factory or not overlap:
            self._taken.update(_cells(*best, width, size))
            weight, kind = ("bold", "factory-name") if is_factory else (None, "name")
            self._canvas.text(*best, name, "middle", font_size=size, font_weight=weight, class_=kind, **HALO)

    def place(self, name: str, at: Point) -> None:
        """A town's name, faintly, if there is room for it near by."""
        name = shortened(name, 2 * _LONGEST_NAME * _PLACE_SIZE, _PLACE_SIZE)
        width = width_of(name, _PLACE_SIZE)
        steps = product((0, -width / 2 - 8, width / 2 + 8), (0, -14, 14))
        best, overlap = self._freest([(at[0] + dx, at[1] + dy) for dx, dy in steps], width, _PLACE_SIZE)
        if not overlap and width / 2 < best[0] < self._size[0] - width / 2:
            self._taken.update(_cells(*best, width + 20, 2 * _PLACE_SIZE))
            self._canvas.text(
                *best,
                name,
                "middle",
                font_size=_PLACE_SIZE,
                font_style="italic",
                fill=MUTED,
                class_="place",
                **HALO,
            )

    def room_among(self, places: list[Point], width: float, height: float) -> Point:
        """Take the place at which a box covers least."""
        best, _ = self._freest(places, width, height)
        self._taken.update(_cells(*best, width, height))
        return best

    def _freest(self, places: list[Point], width: float, height: float) -> tuple[Point, int]:
        inside = [
            (x, y)
            for x, y in places
            if width / 2 < x < self._size[0] - width / 2 and height / 2 < y < self._size[1] - height / 2
        ]
        overlaps = {}
        for place in inside or places:
            overlaps[place] = len(self._taken.intersection(_cells(*place, width, height)))
            if not overlaps[place]:
                break
        return min(overlaps.items(), key=lambda item: item[1])


def _cells(x: float, y: float, width: float, height: float) -> Iterator[tuple[int, int]]:
    """The squares of the grid that a box around (x, y) touches."""
    columns, rows = (
        range(int((middle - size / 2) // _CELL), int((middle + size / 2) // _CELL) + 1)
        for middle, size in ((x, width), (y, height))
    )
    return product(columns, rows)
