"""The Gantt chart of machines and vehicles."""

from collections.abc import Sequence
from os.path import commonprefix
from string import digits

from mfisp.data.moments import moment
from mfisp.data.result import Result
from mfisp.data.timetable import FactoryTimetable, TimedTrip
from mfisp.report.axes import Scale
from mfisp.report.svg import ALERT, GRID, INK, MUTED, Canvas, Figure
from mfisp.report.text import shortened, width_of
from mfisp.report.times import duration, time_ticks

_WIDTH, _LEFT, _RIGHT = 960, 76, 930
_LEGEND, _HEADING, _ROW, _BAR, _BELOW = 30, 40, 21, 17, 10
_LABEL_SIZE = 10
# Late and on time differ in darkness and in shape, so they stay apart in grey.
_MAKING, _LOADED, _HOMEWARD = "#a9cfea", "#f6d99b", "#e4e7eb"


def plot_gantt(result: Result) -> Figure:
    """Each factory's machine and vehicles against time."""
    return _Gantt(result).figure(result.factories, legend=True)


def gantt_by_factory(result: Result) -> list[Figure]:
    """The same chart in pieces, one for each factory with work, so that a page can break between them."""
    gantt = _Gantt(result)
    busy = [factory for factory in result.factories if factory.jobs]
    return [gantt.figure([factory], legend=factory is busy[0]) for factory in busy]


def _height(factory: FactoryTimetable) -> int:
    return _HEADING + _ROW * (1 + sum(1 for trips in factory.vehicles if trips)) + _BELOW


class _Gantt:
    def __init__(self, result: Result) -> None:
        self._start = result.instance.start
        trips = [trip for factory in result.factories for trips in factory.vehicles for trip in trips]
        end = max((trip.back for trip in trips), default=0.0)
        self._x = Scale(0.0, end if end > 1e-6 else 1.0, _LEFT, _RIGHT)
        self._ticks = time_ticks(self._start, self._x.high, 13)
        # What all ids start with, such as "SO-", is the first thing to go where room is short.
        ids = [order.id for order in result.instance.orders]
        self._prefix = commonprefix(ids).rstrip(digits)  # noqa: RUF071 (these are not paths)
        self._late = {stop.order for trip in trips for stop in trip.deliveries if stop.is_late}

    def figure(self, factories: Sequence[FactoryTimetable], legend: bool) -> Figure:
        top = _LEGEND if legend else 0
        names = ", ".join(factory.id for factory in factories)
        canvas = Canvas(_WIDTH, top + sum(map(_height, factories)), f"Gantt chart of {names}")
        if legend:
            _draw_legend(canvas, 12)
        for factory in factories:
            self._draw_factory(canvas, factory, top)
            top += _height(factory)
        return canvas.figure()

    def _draw_factory(self, canvas: Canvas, factory: FactoryTimetable, top: float) -> None:
        canvas.text(0, top + 12, shortened(factory.id, 800, 14), font_size=13, font_weight="bold")
        bottom = top + _height(factory) - _BELOW
        for hours, label in self._ticks:
            canvas.line([(self._x(hours), top + _HEADING - 4), (self._x(hours), bottom)], GRID)
            canvas.text(self._x(hours), top + _HEADING - 11, label, "middle", fill=MUTED, font_size=11)
        y = top + _HEADING + _ROW / 2
        canvas.text(0, y, "machine", fill=MUTED, font_size=11)
        self._draw_jobs(canvas, factory, y)
        for vehicle, trips in enumerate(factory.vehicles, 1):
            if trips:
                y += _ROW
                canvas.text(0, y, f"vehicle {vehicle}", fill=MUTED, font_size=11)
                for number, trip in enumerate(trips, 1):
                    self._draw_trip(canvas, trip, number, y)
                for trip in trips:
                    self._draw_stops(canvas, trip, y)

    def _draw_jobs(self, canvas: Canvas, factory: FactoryTimetable, y: float) -> None:
        for job in factory.jobs:
            late = job.order in self._late
            tip = f"{job.order}: made {self._period(job.start, job.end)}"
            self._draw_bar(canvas, job.start, job.end, y, ALERT if late else _MAKING, tip, "job")
            self._draw_name(
                canvas, job.order, self._x(job.start), self._x(job.end), y, "white" if late else INK
            )

    def _draw_trip(self, canvas: Canvas, trip: TimedTrip, number: int, y: float) -> None:
        tip = f"Trip {number}: {self._period(trip.departure, trip.back)}, "
        tip += f"{trip.load:,.4g} t, {trip.distance:,.1f} km"
        self._draw_bar(canvas, trip.deliveries[-1].arrival, trip.back, y, _HOMEWARD, tip, "homeward")
        self._draw_bar(canvas, trip.departure, trip.deliveries[-1].arrival, y, _LOADED, tip, "trip")

    def _draw_stops(self, canvas: Canvas, trip: TimedTrip, y: float) -> None:
        free_from = self._x(trip.departure)
        for stop in trip.deliveries:
            x = self._x(stop.arrival)
            tip = f"{stop.order}: arrives {moment(self._start, stop.arrival)}"
            tip += f", {duration(stop.lateness)} late" if stop.is_late else ""
            _draw_arrival(canvas, x, y, stop.is_late, tip)
            named = self._draw_name(canvas, stop.order, free_from, x - 3, y, INK, "end")
            if not named and stop is trip.deliveries[-1]:
                self._draw_name(canvas, stop.order, x + 3, self._x(trip.back), y, INK, "start")
            free_from = x + 3

    def _draw_bar(
        self, canvas: Canvas, start: float, end: float, y: float, fill: str, tip: str, kind: str
    ) -> None:
        width = max(1.0, self._x(end) - self._x(start) - 0.8)
        canvas.rect(self._x(start), y - _BAR / 2, width, _BAR, tip, fill=fill, class_=kind)

    def _period(self, start: float, end: float) -> str:
        return f"{moment(self._start, start)} to {moment(self._start, end)}"

    def _draw_name(
        self, canvas: Canvas, name: str, left: float, right: float, y: float, ink: str, anchor: str = "middle"
    ) -> bool:
        """Returns whether enough of the name fitted to be worth writing."""
        room = right - left - 2
        if width_of(name, _LABEL_SIZE) > room:
            name = name.removeprefix(self._prefix) or name
        size = _LABEL_SIZE if width_of(name, _LABEL_SIZE) <= room else _LABEL_SIZE - 2
        if room < min(width_of(name, size), 36):
            return False
        x = {"start": left + 2, "middle": (left + right) / 2, "end": right - 2}[anchor]
        canvas.text(x, y, shortened(name, room, size), anchor, font_size=size, fill=ink)
        return True


def _draw_arrival(canvas: Canvas, x: float, y: float, late: bool, tip: str | None = None) -> None:
    if late:
        canvas.marker((x, y + 1), 2, 4.6, tip, fill=ALERT, stroke="white", stroke_width=0.6)
    else:
        canvas.add("circle", tip, cx=x, cy=y, r=2.8, fill="white", stroke=INK)


def _draw_legend(canvas: Canvas, y: float) -> None:
    bars = {
        "making": _MAKING,
        "making a late order": ALERT,
        "delivering": _LOADED,
        "last unloading and way home": _HOMEWARD,
    }
    x: float = _LEFT
    for meaning, fill in bars.items():
        canvas.rect(x, y - 6, 20, 12, fill=fill)
        canvas.text(x + 26, y, meaning, fill=MUTED)
        x += 42 + width_of(meaning, 12)
    for meaning, late in (("arrives on time", False), ("arrives late", True)):
        _draw_arrival(canvas, x + 5, y, late)
        canvas.text(x + 16, y, meaning, fill=MUTED)
        x += 32 + width_of(meaning, 12)
