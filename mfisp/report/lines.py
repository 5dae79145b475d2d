"""A line chart of several series."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from mfisp.report.axes import Scale, Tick, round_ticks
from mfisp.report.svg import FONT_SIZE, GRID, MUTED, Canvas, Figure, Point, colour
from mfisp.report.text import shortened, width_of

_DASHES = (None, "7 3", "2 2.5", "9 3 2 3", "12 4", "4 4", "8 2 2 2 2 2", "1.5 5")
_MOST_MARKERS = 12
_LEGEND_SAMPLE, _LEGEND_ROOM, _LEGEND_ROW = 38, 170, 20


class Series(NamedTuple):
    """(x, y) points in order of x. Those whose y is None or not finite are left out."""

    name: str
    points: Sequence[tuple[float, float | None]]


def line_chart(
    series: Sequence[Series],
    *,
    title: str = "",
    x_label: str = "",
    y_label: str = "",
    step: bool = False,
    categories: Sequence[str] | None = None,
    y_range: tuple[float, float] | None = None,
    size: tuple[float, float] = (760, 380),
) -> Figure:
    """With `step`, a value holds until the next point. With `categories`, x is an index into them.

    The y axis covers the points and `y_range`, which lets several charts share a scale.
    A legend is drawn where a series has a name.
    """
    lines = [[(x, y) for x, y in one.points if y is not None and math.isfinite(y)] for one in series]
    names = [shortened(one.name, _LEGEND_ROOM, FONT_SIZE) for one in series]
    y_ticks = round_ticks([*(y for line in lines for _, y in line), *(y_range or ())], 6)

    width, height = size[0], max(size[1], 90 + _LEGEND_ROW * len(names))
    left = 38 + max(width_of(tick.label, FONT_SIZE) for tick in y_ticks)
    legend = _LEGEND_SAMPLE + max(width_of(name, FONT_SIZE) for name in names) if any(names) else 0
    top, right = 40 if title else 14, width - legend - 26
    legend_at = right + 18, top + 8
    if right - left < width / 2:  # The legend goes on top of a narrow chart.
        legend_at, top, right = (left, top), top + _LEGEND_ROW * len(names), width - 26
    y_scale = Scale(y_ticks[0].value, y_ticks[-1].value, height - 46, top)
    x_ticks, x_scale = _x_axis([x for line in lines for x, _ in line], categories, left, right)

    canvas = Canvas(width, height, title or f"{y_label} against {x_label}")
    if title:
        canvas.text(left, 18, shortened(title, width - left, 15), font_size=14, font_weight="bold")
    _draw_axes(canvas, x_ticks, x_scale, y_ticks, y_scale)
    canvas.text((left + right) / 2, height - 12, x_label, "middle", fill=MUTED)
    middle = (y_scale.first + y_scale.last) / 2
    canvas.text(-middle, 12, y_label, "middle", fill=MUTED, transform="rotate(-90)")
    for number, (name, line) in enumerate(zip(names, lines, strict=True)):
        points = [(x_scale(x), y_scale(y)) for x, y in line]
        _draw_series(canvas, number, _as_steps(points) if step else points, _spaced(points), name)
        if name:
            x, y = legend_at[0], legend_at[1] + _LEGEND_ROW * number
            _draw_series(canvas, number, [(x, y), (x + 32, y)], [(x + 16, y)], None)
            canvas.text(x + _LEGEND_SAMPLE, y, name)
    return canvas.figure()


def _x_axis(
    values: list[float], categories: Sequence[str] | None, left: float, right: float
) -> tuple[list[Tick], Scale]:
    if not categories:
        ticks = round_ticks(values, max(2, int((right - left) / 70)))
        return ticks, Scale(ticks[0].value, ticks[-1].value, left, right)
    room = (right - left) / len(categories)
    # Where names would collide, name only every few.
    stride = math.ceil((6 + min(90, max(width_of(name, FONT_SIZE) for name in categories))) / room)
    ticks = [Tick(x, shortened(name, room * stride, FONT_SIZE)) for x, name in enumerate(categories)]
    return ticks[::stride], Scale(-0.5, len(categories) - 0.5, left, right)


def _draw_axes(canvas: Canvas, x_ticks: list[Tick], x: Scale, y_ticks: list[Tick], y: Scale) -> None:
    for value, label in y_ticks:
        canvas.line([(x.first, y(value)), (x.last, y(value))], GRID)
        canvas.text(x.first - 8, y(value), label, "end", fill=MUTED)
    canvas.line([(x.first, y.first), (x.last, y.first)], MUTED)
    for value, label in x_ticks:
        canvas.line([(x(value), y.first), (x(value), y.first + 4)], MUTED)
        canvas.text(x(value), y.first + 15, label, "middle", fill=MUTED)


def _draw_series(
    canvas: Canvas, number: int, path: list[Point], marks: list[Point], name: str | None
) -> None:
    dashes = _DASHES[number % len(_DASHES)]
    kind = "legend" if name is None else "series"
    canvas.line(path, colour(number), name, stroke_width=2, stroke_dasharray=dashes, class_=kind)
    for point in marks:
        canvas.marker(point, number, 3.5, name, fill=colour(number), stroke="white", stroke_width=0.6)


def _as_steps(points: list[Point]) -> list[Point]:
    return points[:1] + [corner for (_, y), after in pairwise(points) for corner in ((after[0], y), after)]


def _spaced(points: list[Point]) -> list[Point]:
    """The points that get a marker: all of a few, or else some that stand well apart."""
    if len(points) <= _MOST_MARKERS:
        return points
    least = (points[-1][0] - points[0][0]) / _MOST_MARKERS
    kept = points[:1]
    for point in points[1:]:
        if point[0] - kept[-1][0] > least:
            kept.append(point)
    return kept
