"""The route map."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from mfisp.data.moments import moment
from mfisp.data.result import Result
from mfisp.report.axes import round_step
from mfisp.report.layout import positions
from mfisp.report.stops import Stop, stops_of
from mfisp.report.svg import ALERT, GRID, INK, MUTED, Canvas, Figure, Point, colour
from mfisp.report.text import shortened, width_of
from mfisp.report.times import duration

_WIDTH, _LEAST_HEIGHT, _MOST_HEIGHT, _MARGIN, _FOOTER = 960, 240, 820, 44, 30
_MOST_NAMED_ORDERS = 300
_LABEL_CELL = 4
_HALO: dict[str, Any] = {
    "stroke": "white",
    "stroke_width": 3,
    "stroke_linejoin": "round",
    "paint_order": "stroke",
}


def plot_routes(result: Result) -> Figure:
    """Every trip on a map, with a colour and a shape for each factory."""
    instance = result.instance
    kilometres = positions(instance)
    points, pixels_per_km, height = _fitted(kilometres, len(instance.orders))
    canvas = Canvas(_WIDTH, height + _FOOTER, "Route map")
    canvas.rect(0.5, 0.5, _WIDTH - 1, height - 1, fill="#fbfcfd", stroke=GRID, rx=4)
    stops = [stop for stops in stops_of(result) for stop in stops]
    radius = float(np.interp(len(stops), [30, 200, 1000, 5000], [5, 3.8, 2.4, 1.4]))
    _draw_trips(canvas, stops, points, radius)
    for stop in stops:
        _draw_customer(canvas, result, stop, points[stop.site], radius)
    for site, factory in enumerate(instance.factories):
        style = {"fill": colour(site), "stroke": INK, "stroke_width": 1.5, "class_": "factory"}
        canvas.marker(points[site], site, 4 + radius, f"Factory {factory.id}", **style)

    labels = _Labels(canvas, points, radius, height)
    for site, factory in enumerate(instance.factories):
        labels.place(factory.id, points[site], 9 + radius, 13, always=True)
    if len(stops) <= _MOST_NAMED_ORDERS:
        for stop in sorted(stops, key=lambda stop: -stop.delivery.lateness):
            gap = radius + (7 if stop.delivery.is_late else 5)
            labels.place(stop.order.id, points[stop.site], gap, 11 if len(stops) <= 60 else 9)

    _draw_legend(canvas, height + 18)
    if instance.coordinates is None:
        note = "Schematic: placed by the distance matrix, not to scale"
        canvas.text(_WIDTH - 2, height + 18, note, "end", font_weight="bold")
    elif np.ptp(kilometres, axis=0).any():
        _draw_scale_bar(canvas, height + 18, pixels_per_km)
    return canvas.figure()


def _fitted(kilometres: np.ndarray, orders: int) -> tuple[list[Point], float, float]:
    """The sites in pixels, the pixels to a kilometre along both axes, and the map's height."""
    spans = np.maximum(np.ptp(kilometres, axis=0), 1e-9)
    room = np.array([_WIDTH, min(_MOST_HEIGHT, 520 + 2 * orders)]) - 2 * _MARGIN
    scale = float((room / spans).min())
    height = max(_LEAST_HEIGHT, round(spans[1] * scale) + 2 * _MARGIN)
    middle = (kilometres.min(axis=0) + kilometres.max(axis=0)) / 2
    pixels = (kilometres - middle) * [scale, -scale] + [_WIDTH / 2, height / 2]
    return [(x, y) for x, y in pixels.tolist()], scale, height


def _draw_trips(canvas: Canvas, stops: list[Stop], points: list[Point], radius: float) -> None:
    route: list[Point] = []
    for stop in stops:
        route.append(points[stop.site])
        if stop.stop_number < len(stop.trip.deliveries):
            continue
        home, ink = points[stop.factory_site], colour(stop.factory_site)
        if len(route) > 1:
            canvas.line([route[-1], home], ink, stroke_width=radius / 4, stroke_dasharray="3 3", opacity=0.6)
        tip = f"{stop.factory.id}, vehicle {stop.vehicle_number}, trip {stop.trip_number}"
        canvas.line([home, *route], ink, tip, stroke_width=radius / 2.7, class_="trip")
        route = []


def _draw_customer(canvas: Canvas, result: Result, stop: Stop, at: Point, radius: float) -> None:
    tip = f"{stop.order.id} from {stop.factory.id}: {moment(result.instance.start, stop.delivery.arrival)}"
    if stop.delivery.is_late:
        tip += f", {duration(stop.delivery.lateness)} late"
        _draw_late_ring(canvas, at, radius)
    canvas.marker(at, stop.factory_site, radius, tip, fill=colour(stop.factory_site), class_="order")


def _draw_late_ring(canvas: Canvas, at: Point, radius: float) -> None:
    canvas.add(
        "circle", cx=at[0], cy=at[1], r=2 * radius, fill="white", stroke=ALERT, stroke_width=radius / 3
    )


def _draw_legend(canvas: Canvas, y: float) -> None:
    canvas.marker((10, y), 0, 8, fill=MUTED, stroke=INK, stroke_width=1.5)
    _draw_late_ring(canvas, (186, y), 4)
    for x in (92, 186):
        canvas.marker((x, y), 0, 4, fill=MUTED)
    canvas.line([(244, y), (270, y)], MUTED, stroke_width=1.8)
    canvas.line([(350, y), (376, y)], MUTED, stroke_dasharray="3 3")
    for x, meaning in ((24, "factory"), (102, "customer"), (200, "late"), (276, "loaded"), (382, "way home")):
        canvas.text(x, y, meaning, fill=MUTED)


def _draw_scale_bar(canvas: Canvas, y: float, pixels_per_km: float) -> None:
    length = round_step(60 / pixels_per_km)
    left, right = _WIDTH - 2 - length * pixels_per_km, _WIDTH - 2
    canvas.line([(left, y - 4), (left, y + 2), (right, y + 2), (right, y - 4)], MUTED, class_="scale")
    canvas.text(left - 6, y, f"{length:,g} km", "end", fill=MUTED)


class _Labels:
    """Writes each name on a side of its site that is still free, or else leaves it out."""

    def __init__(self, canvas: Canvas, points: list[Point], radius: float, height: float) -> None:
        self._canvas, self._height = canvas, height
        self._taken = {cell for x, y in points for cell in _cells(x, y, radius, radius)}

    def place(self, name: str, at: Point, gap: float, size: int, always: bool = False) -> None:
        name = shortened(name, 11 * size, size)
        width = width_of(name, size)
        across, up = gap + width / 2, gap + size / 2
        sides = [(at[0] + dx, at[1] + dy) for dx, dy in ((across, 0), (0, -up), (-across, 0), (0, up))]
        inside = [(x, y) for x, y in sides if width / 2 < x < _WIDTH - width / 2 and 0 < y < self._height]
        overlaps = {side: len(self._taken.intersection(_cells(*side, width, size))) for side in inside}
        best = min(overlaps, key=overlaps.__getitem__)
        if always or not overlaps[best]:
            self._taken.update(_cells(*best, width, size))
            weight = "bold" if always else None
            self._canvas.text(best[0], best[1], name, "middle", font_size=size, font_weight=weight, **_HALO)


def _cells(x: float, y: float, width: float, height: float) -> Iterator[tuple[int, int]]:
    """The squares of a coarse grid that a box around (x, y) touches."""
    columns, rows = (
        range(int((middle - size / 2) // _LABEL_CELL), int((middle + size / 2) // _LABEL_CELL) + 1)
        for middle, size in ((x, width), (y, height))
    )
    return product(columns, rows)
