"""The report: one HTML file with no script, which loads nothing."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from mfisp.data.moments import moment
from mfisp.data.result import Result
from mfisp.data.sites import Site
from mfisp.files.output import write_text
from mfisp.report.costs import gap_text, plot_costs, plot_progress
from mfisp.report.gantt import gantt_by_factory
from mfisp.report.lateness import Cause, LateOrder, late_orders
from mfisp.report.route_map import plot_routes
from mfisp.report.stops import Stop, stops_of
from mfisp.report.text import counted, money, visible
from mfisp.report.times import duration
from mfisp.version import VERSION


class _Totals(NamedTuple):
    orders: int
    vehicles: int
    trips: int
    kilometres: float
    late: int


def write_report(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a plan's costs, route map, Gantt chart, late orders and deliveries as one HTML file."""
    write_text(Path(path), render(result))


def render(result: Result) -> str:
    instance = result.instance
    stops = stops_of(result)
    late = late_orders(result)
    template = _environment(result).get_template("report.html.jinja")
    return template.render(
        result=result,
        instance=instance,
        version=VERSION,
        factories=list(zip(instance.factories, result.factories, stops, map(_totals, stops), strict=True)),
        totals=_totals([stop for some in stops for stop in some]),
        late=late,
        causes=_by_cause(late),
        order_columns=_extra_columns(instance.orders),
        cost_chart=plot_costs(result),
        route_map=plot_routes(result),
        gantt_charts=gantt_by_factory(result),
        progress_chart=plot_progress(result) if result.history else None,
    )


def _environment(result: Result) -> Environment:
    environment = Environment(
        loader=PackageLoader("mfisp.report", ""),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        money=money,
        counted=counted,
        duration=duration,
        gap=gap_text,
        moment=partial(moment, result.instance.start),
    )
    return environment


def _shown(value: Any) -> Any:
    """Every value passes here before it is escaped. Only our own charts and macros are markup already."""
    return value if hasattr(value, "__html__") else visible(value)


def _totals(stops: list[Stop]) -> _Totals:
    firsts = [stop for stop in stops if stop.stop_number == 1]
    return _Totals(
        orders=len(stops),
        vehicles=sum(stop.trip_number == 1 for stop in firsts),
        trips=len(firsts),
        kilometres=sum(stop.trip.distance for stop in firsts),
        late=sum(stop.delivery.is_late for stop in stops),
    )


def _by_cause(late: list[LateOrder]) -> list[tuple[Cause, int, float, float]]:
    """Each cause that occurs, with its orders, hours and cost."""
    rows = []
    for cause in Cause:
        if shares := [(order.hours[cause], order.penalty) for order in late if cause in order.hours]:
            cost = sum(hours * penalty for hours, penalty in shares)
            rows.append((cause, len(shares), sum(hours for hours, _ in shares), cost))
    return rows


def _extra_columns(sites: Iterable[Site]) -> list[str]:
    return list(dict.fromkeys(column for site in sites for column in site.extra))
