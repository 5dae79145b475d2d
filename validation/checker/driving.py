"""A vehicle's day on the clock: departures, traffic, waits and breaks (equations 11-15)."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from mfisp.data.fleet import BasedGroup, Driver
from mfisp.data.limits import with_tolerance
from mfisp.data.plan import Trip
from mfisp.data.sites import Order
from mfisp.validation.checker.lookup import Lookup

_MOST_BREAKS_LISTED = 100  # in a row, on one leg. A road that is all but closed would have millions.


class Route(NamedTuple):
    """A trip before it is timed. `kilometres` and `hours` end with the way home, which one way is nothing."""

    orders: list[Order]
    kilometres: list[float]
    hours: list[float]  # without traffic
    stays: list[float]  # at each stop, from when unloading begins
    goods_ready: float
    breaks: Sequence[int]


class Return(NamedTuple):
    """How a vehicle stands when it is back."""

    hour: float
    on_duty_since: float
    driven: float
    driven_since_break: float

    @property
    def duty(self) -> float:
        return self.hour - self.on_duty_since


class Drive(NamedTuple):
    route: Route
    departure: float
    arrivals: list[float]
    unloadings: list[float]  # the hours at which they begin
    breaks: list[tuple[float, float]]
    driving: float
    before: Return | None  # None for a vehicle's first trip
    after: Return


def route_of(lookup: Lookup, group: BasedGroup, trip: Trip, ready: Mapping[str, float]) -> Route:
    """`ready` has the hour at which each order that the factory makes may leave."""
    orders, sites = [lookup.orders[id] for id in trip.stops], lookup.route(group.factory, trip.stops)
    kilometres = lookup.instance.distance(sites[:-1], sites[1:]).tolist()
    hours = lookup.instance.travel_time(sites[:-1], sites[1:], group.vehicle.speed).tolist()
    if group.one_way:
        kilometres[-1] = hours[-1] = 0.0
    stays = [
        order.service + (order.stop_time if leg == len(orders) or kilometres[leg] else 0.0)
        for leg, order in enumerate(orders, 1)
    ]
    goods = max(ready[order.id] if order.id in ready else order.stock[group.factory] for order in orders)
    return Route(orders, kilometres, [group.time_factor * leg for leg in hours], stays, goods, trip.breaks)


def earlier_return(driver: Driver) -> Return | None:
    """Of a vehicle that was out before the plan begins."""
    if driver.on_duty_since is None or driver.last_return is None:
        return None
    return Return(driver.last_return, driver.on_duty_since, driver.driven, driver.driven_since_break)


def wages(driver: Driver, back: Return | None) -> float:
    """For the duty up to a return."""
    duty = 0.0 if back is None else back.duty
    return driver.hourly_cost * duty + driver.overtime_cost * max(0.0, duty - driver.overtime_after)


def drive_day(
    lookup: Lookup, group: BasedGroup, routes: Sequence[Route], start: float, before: Return | None
) -> list[Drive]:
    """A trip leaves when its vehicle is ready (11, 15), its orders are done (12), and `start` has come."""
    drives = []
    for route in routes:
        clock = _DriversClock(lookup.traffic, group.driver, before.driven_since_break if before else 0.0)
        departure = max(group.shift_start, start, route.goods_ready)
        if before:
            free = before.hour + group.vehicle.turnaround
            departure = clock.wait(free, departure, is_break=0 in route.breaks)
        hour, arrivals, unloadings = departure, [], []
        for leg, order in enumerate(route.orders):
            arrivals.append(clock.drive(hour, route.hours[leg]))
            opens = -math.inf if order.earliest is None else order.earliest
            unloadings.append(clock.wait(arrivals[-1], opens, leg + 1 in route.breaks, order.closed))
            hour = unloadings[-1] + route.stays[leg]
        back = clock.drive(hour, route.hours[-1])
        since, driven = (before.on_duty_since, before.driven) if before else (departure, 0.0)
        after = Return(back, since, driven + clock.driving, clock.since_break)
        drives.append(
            Drive(route, departure, arrivals, unloadings, clock.breaks, clock.driving, before, after)
        )
        before = after
    return drives


class _DriversClock:
    """Counts one trip's driving, and its breaks."""

    def __init__(
        self, traffic: Sequence[tuple[float, float, float]], driver: Driver, since_break: float
    ) -> None:
        self._traffic, self._break_after, self._break_hours = traffic, driver.break_after, driver.break_hours
        self.driving, self.since_break = 0.0, since_break
        self.breaks: list[tuple[float, float]] = []

    def wait(
        self, since: float, until: float, is_break: bool, closed: Sequence[tuple[float, float]] = ()
    ) -> float:
        """When a wait ends. It lasts `until` then at least, and a whole break if it `is_break`."""
        until = max(until, since + self._break_hours if is_break else since)
        for begins, ends in sorted(closed):
            if with_tolerance(begins) < until < ends:
                until = ends
        if is_break or with_tolerance(until - since) >= self._break_hours:
            self._rest(since, until)
        return until

    def _rest(self, since: float, until: float) -> None:
        self.since_break = 0.0
        self.breaks.append((since, until))

    def drive(self, clock: float, hours: float) -> float:
        """The arrival, after a leg that takes so many `hours` without traffic or breaks."""
        while hours > 0:
            factor, changes_at = self._pace(clock)
            needed, allowed = factor * hours, self._break_after - self.since_break
            if self.since_break + needed <= with_tolerance(self._break_after):
                allowed = math.inf
            if allowed <= 0:
                self._rest(clock, clock + self._break_hours)
                clock += self._break_hours
                cycle = self._break_after + self._break_hours
                cycles = min(needed / self._break_after, (changes_at - clock) / cycle)
                if cycles > _MOST_BREAKS_LISTED:
                    cycles = math.floor(cycles * (1 - 1e-9)) - 1
                    self.driving += cycles * self._break_after
                    clock, hours = clock + cycles * cycle, hours - cycles * self._break_after / factor
                continue
            moving = min(needed, allowed, changes_at - clock)
            self.driving += moving
            self.since_break = self._break_after if moving == allowed else self.since_break + moving
            hours = 0.0 if moving == needed else hours - moving / factor
            clock = changes_at if moving == changes_at - clock else clock + moving
        return clock

    def _pace(self, clock: float) -> tuple[float, float]:
        """The traffic's factor at that hour, and the hour until which it holds."""
        span = bisect_right(self._traffic, clock, key=itemgetter(1))
        if span == len(self._traffic):
            return 1.0, math.inf
        begins, ends, factor = self._traffic[span]
        return (factor, ends) if begins <= clock else (1.0, begins)
