"""The route maps: one of the whole plan, and a closer one for each factory."""

import math
from collections.abc import Sequence
from itertools import islice, pairwise

import numpy as np

from mfisp.data.result import Result
from mfisp.maps.index import CREDIT
from mfisp.report.axes import round_step
from mfisp.report.ground import Ground, thinned, ways_of
from mfisp.report.map_labels import MapLabels
from mfisp.report.marks import TripMark, trip_marks
from mfisp.report.svg import ALERT, GRID, HALO, INK, MUTED, PAGE_WIDTH, Canvas, Figure, Point, colour
from mfisp.report.text import width_of
from mfisp.views.plan import PlanView
from mfisp.views.times import duration
from mfisp.views.trips import FactoryView, StopView, TripView

_LEAST_HEIGHT, _MOST_HEIGHT, _MARGIN, _FOOTER = 240, 820, 34, 26
_SMALL_MAP, _MOST_ON_A_SMALL_MAP = (420, 400), 40
_MOST_NAMED_ORDERS = 300
_RADIUS_BY_ORDERS = ([30, 200, 1000, 5000], [4.5, 3.8, 2.4, 1.4])
_STEP_BY_ORDERS, _BACKGROUND_STEP = ([200, 5000], [1.5, 10.0]), 4  # pixels between the points of a road
_ROAD_SCALES = (0, 2, 15, 150)  # pixels to the kilometre, from which each rank of road is shown
_ROAD_STYLES = (("#ccd2da", 2.0), ("#d6dbe1", 1.4), ("#e0e4e9", 0.9), ("#e8ebee", 0.6))
_LEAST_ROADS, _MOST_ROADS, _MOST_PLACES = 400, 8000, 40
_CREDIT_WIDTH = width_of(CREDIT, 10)
_BADGE, _BADGE_SPOTS = 16, (0.55, 0.7, 0.4, 0.82, 0.28)  # its size, and shares of a leg at which it may stand


def plot_routes(result: Result) -> Figure:
    """Every trip on a map, with a colour and a shape for each factory."""
    view = PlanView(result)
    return whole_map(view, Ground(view))


def whole_map(view: PlanView, ground: Ground) -> Figure:
    instance = view.instance
    room = PAGE_WIDTH, min(_MOST_HEIGHT, 520 + 2 * len(instance.orders))
    chart = _RouteMap(view, ground, view.factories, range(len(ground.sites)), room, "Route map")
    for factory in view.factories:
        for trip in factory.trips:
            chart.draw_trip(factory, trip, colour(factory.site))
    sites = {order.id: site for site, order in enumerate(instance.orders, len(instance.factories))}
    for order, status, _ in view.left_out:
        _draw_left_out(chart.canvas, chart.points[sites[order.id]], chart.radius, f"{order.id}: {status}")
    with chart.canvas.group(class_="legend-and-scale"):
        _draw_legend(chart.canvas, chart.height + _FOOTER / 2, bool(view.left_out))
    return chart.finish()


def factory_maps(view: PlanView, ground: Ground) -> list[Figure | None]:
    """Each trip has its own colour and letters here. A factory with no trips has no map."""
    marks = trip_marks(view)
    maps: list[Figure | None] = []
    for factory in view.factories:
        sites = [factory.site, *(stop.site for trip in factory.trips for stop in trip.stops)]
        room = _SMALL_MAP if len(sites) <= _MOST_ON_A_SMALL_MAP else (PAGE_WIDTH, PAGE_WIDTH * 2 // 3)
        chart = _RouteMap(view, ground, [factory], sites, room, f"Trips from {factory.factory.id}")
        for trip in factory.trips:
            chart.draw_trip(factory, trip, marks[trip.key].colour)
        maps.append(chart.finish(marks) if factory.trips else None)
    return maps


class _RouteMap:
    """Shows `sites` as large as `room` allows, to one scale along both axes."""

    def __init__(
        self,
        view: PlanView,
        ground: Ground,
        factories: Sequence[FactoryView],
        sites: Sequence[int],
        room: Point,
        description: str,
    ) -> None:
        self._ground, self._factories = ground, factories
        ways = (
            ground.way(way)
            for factory in factories
            for trip in factory.trips
            for way in ways_of(factory, trip)
        )
        shown = np.vstack([ground.sites[list(sites)], *ways])
        spans = np.ptp(shown, axis=0)
        self._scale = float(((np.array(room) - 2 * _MARGIN) / np.maximum(spans, 1e-9)).min())
        self._view, self._has_extent, self._width = view, bool(spans.any()), room[0]
        self.height = max(_LEAST_HEIGHT, round(spans[1] * self._scale) + 2 * _MARGIN)
        self._middle = shown.min(axis=0) + spans / 2
        pixels = self._pixels(ground.sites[list(sites)])
        self.points: dict[int, Point] = dict(zip(sites, map(tuple, pixels.tolist()), strict=True))
        self.radius = float(np.interp(len(sites), *_RADIUS_BY_ORDERS))
        self.canvas = Canvas(self._width, self.height + _FOOTER, description)
        self.canvas.rect(0.5, 0.5, self._width - 1, self.height - 1, fill="#fbfcfd", stroke=GRID, rx=4)
        self._step = float(np.interp(len(view.instance.orders), *_STEP_BY_ORDERS))
        if view.instance.roads and self._has_extent and any(factory.trips for factory in factories):
            self._draw_background(max(_LEAST_ROADS, _MOST_ROADS * len(factories) // len(view.factories)))

    def _pixels(self, kilometres: np.ndarray) -> np.ndarray:
        return (kilometres - self._middle) * [self._scale, -self._scale] + [self._width / 2, self.height / 2]

    def _line(self, sites: Sequence[int]) -> list[Point]:
        pixels = self._pixels(self._ground.way(sites))
        return [*map(tuple, (thinned(pixels, self._step) if len(pixels) > len(sites) else pixels).tolist())]

    def _draw_background(self, most: int) -> None:
        reach = np.array([self._width, self.height]) / 2 / self._scale
        lines: list[list[list[Point]]] = [[] for least in _ROAD_SCALES if self._scale >= least]
        for rank, line in self._ground.roads(
            np.array([self._middle - reach, self._middle + reach]), len(lines), most
        ):
            lines[rank].append(thinned(self._pixels(line), _BACKGROUND_STEP).tolist())
        with self.canvas.clipped(self._width, self.height, "background"):
            for own, (ink, width) in reversed([*zip(lines, _ROAD_STYLES, strict=False)]):
                self.canvas.lines(own, ink, stroke_width=width, stroke_linecap="round")

    def draw_trip(self, factory: FactoryView, trip: TripView, ink: str) -> None:
        out, *home = ways_of(factory, trip)
        with self.canvas.group(f"{factory.factory.id}, {trip.title}", data_trip=trip.key, fill=ink):
            for way in home if len(trip.stops) > 1 or self._ground.follows_roads else ():
                self.canvas.line(self._line(way), ink, stroke_width=self.radius / 4, stroke_dasharray="3 3")
            self.canvas.line(
                self._line(out), ink, stroke_width=self.radius / 2.3, stroke_linejoin="round", class_="trip"
            )
            for stop in trip.stops:
                self._draw_customer(factory, stop, self.points[stop.site])

    def _draw_customer(self, factory: FactoryView, stop: StopView, at: Point) -> None:
        who = f"{stop.order.id} {self._view.customer(stop.order.id)}".strip()
        tip = f"{who}: {self._view.calendar.moment(stop.delivery.unloading)}"
        if stop.delivery.is_late:
            tip += f", {duration(stop.delivery.lateness)} late"
            _draw_late_ring(self.canvas, at, self.radius)
        self.canvas.marker(at, factory.site, self.radius, tip, class_="order")

    def finish(self, marks: Sequence[TripMark] = ()) -> Figure:
        """What lies on top of the trips: the factories, the trips' letters, the names and the scale."""
        radius, canvas, factories = self.radius, self.canvas, self._factories
        labels = MapLabels(canvas, self.points.values(), radius, (self._width, self.height))
        for factory in factories:
            at, name = self.points[factory.site], factory.factory.id
            style = {"fill": colour(factory.site), "stroke": INK, "stroke_width": 1.5}
            canvas.marker(at, factory.site, 4 + radius, f"Factory {name}", **style)
            labels.name(name, at, 9 + radius, 13, is_factory=True)
        if len(self.points) <= _MOST_NAMED_ORDERS + len(factories):
            trips = [(factory, trip) for factory in factories for trip in factory.trips]
            for _, trip in sorted(trips, key=lambda item: -item[1].timed.costs.lateness):
                with canvas.group(data_trip=trip.key):
                    for stop in trip.stops:
                        gap = radius + (8 if stop.delivery.is_late else 6)
                        labels.name(stop.order.id, self.points[stop.site], gap, 12 if marks else 10)
            for factory, trip in trips if marks else ():
                with canvas.group(trip.title, data_trip=trip.key):
                    canvas.badge(
                        labels.room_among(self._along(factory, trip), _BADGE, _BADGE), *marks[trip.key]
                    )
        with canvas.group(class_="legend-and-scale"):
            self._draw_scale()
        if self._view.instance.roads:
            self._name_places(labels)
        return canvas.figure()

    def _name_places(self, labels: MapLabels) -> None:
        spot = labels.room_among([(self._width - _CREDIT_WIDTH / 2 - 4, self.height - 9)], _CREDIT_WIDTH, 12)
        self.canvas.text(*spot, CREDIT, "middle", font_size=10, fill=MUTED, class_="credit", **HALO)
        places = ((name, self._pixels(point).tolist()) for name, point in self._ground.places())
        inside = (
            (name, x, y) for name, (x, y) in places if 0 < x < self._width and 10 < y < self.height - 10
        )
        for name, x, y in islice(inside, _MOST_PLACES):
            labels.place(name, (x, y))

    def _along(self, factory: FactoryView, trip: TripView) -> list[Point]:
        """Places on a trip's loaded legs, the longest leg first."""
        route = self._line(ways_of(factory, trip)[0])
        if len(route) > len(trip.stops) + 1:
            return [route[int(share * len(route))] for share in _BADGE_SPOTS]
        legs = sorted(pairwise(route), key=lambda leg: -math.dist(*leg))
        return [
            (x + (u - x) * share, y + (v - y) * share) for (x, y), (u, v) in legs for share in _BADGE_SPOTS
        ]

    def _draw_scale(self) -> None:
        right, y = self._width - 2, self.height + _FOOTER / 2
        if self._view.instance.coordinates is None:
            note = "Schematic: placed by the distance matrix, not to scale"
            self.canvas.text(right, y, note, "end", font_weight="bold")
        elif self._has_extent:
            length = round_step(60 / self._scale)
            left = right - length * self._scale
            self.canvas.line(
                [(left, y - 4), (left, y + 2), (right, y + 2), (right, y - 4)], MUTED, class_="scale"
            )
            self.canvas.text(left - 6, y, f"{length:,g} km", "end", fill=MUTED)


def _draw_late_ring(canvas: Canvas, at: Point, radius: float) -> None:
    canvas.add(
        "circle", cx=at[0], cy=at[1], r=2 * radius, fill="white", stroke=ALERT, stroke_width=radius / 3
    )


def _draw_left_out(canvas: Canvas, at: Point, radius: float, tip: str | None = None) -> None:
    style = {"fill": "white", "stroke": INK, "stroke_width": radius / 3, "stroke_dasharray": "2.5 1.5"}
    canvas.add("circle", tip, cx=at[0], cy=at[1], r=radius + 1, **style)


def _draw_legend(canvas: Canvas, y: float, has_left_out: bool) -> None:
    x = 10.0
    for meaning in ("factory", "customer", "late", "loaded", "way home", *["left out"] * has_left_out):
        if meaning == "factory":
            canvas.marker((x, y), 0, 8, fill=MUTED, stroke=INK, stroke_width=1.5)
        elif meaning == "left out":
            _draw_left_out(canvas, (x, y), 4)
        elif meaning in ("loaded", "way home"):
            dashes = "3 3" if meaning == "way home" else None
            canvas.line([(x - 10, y), (x + 10, y)], MUTED, stroke_width=1.5, stroke_dasharray=dashes)
        else:
            if meaning == "late":
                _draw_late_ring(canvas, (x, y), 4)
            canvas.marker((x, y), 0, 4, fill=MUTED)
        canvas.text(x + 14, y, meaning, fill=MUTED)
        x += 40 + width_of(meaning, 12)
