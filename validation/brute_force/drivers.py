"""Every start and every choice of breaks for a vehicle's day, under traffic and drivers' hours."""

import math
from dataclasses import replace

import numpy as np

from mfisp.data.limits import with_tolerance
from mfisp.data.plan import VehiclePlan
from mfisp.validation.brute_force.tours import unload
from mfisp.validation.brute_force.vehicles import Day, EveryVehiclePlan

_ROUNDING = 1e-8  # more than any limit's tolerance
_DIGITS = 12  # Starts that agree so far are one.
_STARTS_IN_TRAFFIC = 25  # evenly spaced, besides those at which something changes
# One way to drive a day. `breaks` has a bit for each place where the driver can wait, in turn.
_TRIAL = np.dtype(
    [("case", int), ("breaks", int), ("has_waited", bool)]
    + [(name, float) for name in ("start", "on_duty_since", "clock", "driven", "since_break", "cost")]
)


class EveryDriversPlan(EveryVehiclePlan):
    def best(self, orders: int, case: int) -> VehiclePlan:
        day = self._days[self._best_day[orders, case]]
        trials = self._trials(day, np.array([case]))
        best = trials[np.lexsort((trials["start"], trials["breaks"], trials["cost"]))[0]]
        trips, breaks = [], int(best["breaks"])
        for tour in day:
            places = range(len(tour.cargo) + 1)
            trips.append(replace(tour.trip, breaks=[place for place in places if breaks >> place & 1]))
            breaks >>= len(places)
        return VehiclePlan(trips, self._group.id, start=float(best["start"]))

    def _cost_of(self, day: Day, at_the_earliest: np.ndarray, to_beat: np.ndarray) -> np.ndarray:
        driver, driving = self._group.driver, sum(sum(tour.hours) for tour in day) * (1 - _ROUNDING)
        work = driving + sum(sum(tour.stays) for tour in day) * (1 - _ROUNDING)
        cases = np.flatnonzero(at_the_earliest + driver.hourly_cost * work < to_beat)
        if not len(cases) or driving > driver.max_driving or work > driver.max_duty:
            return to_beat
        goods = np.array([tour.goods_ready[cases] for tour in day])
        _, first, kind = np.unique(goods, axis=1, return_index=True, return_inverse=True)
        trials, least = self._trials(day, cases[first]), np.full(len(at_the_earliest), np.inf)
        np.minimum.at(least, trials["case"], trials["cost"])
        least[cases] = least[cases[first]][kind.ravel()]
        return least

    def _trials(self, day: Day, cases: np.ndarray) -> np.ndarray:
        """The day, driven to its end in every way that could be the best, with its whole cost."""
        driver, traffic = self._group.driver, self._lookup.traffic
        counts_driving = min(driver.max_driving, driver.break_after) < math.inf
        counts_duty = driver.hourly_cost or driver.overtime_cost or driver.max_duty < math.inf
        start_matters = counts_duty or (traffic and counts_driving)
        starts = self._turning_points(day, cases) if start_matters else np.zeros((1, len(cases)))
        trials = self._driven(day, np.broadcast_to(cases, starts.shape).ravel(), starts.ravel())
        # A return that waits for something does not move with the start, which the duty's limits then fix.
        waiting = trials[trials["has_waited"]]
        for duty in (limit for limit in (driver.max_duty, driver.overtime_after) if limit < math.inf):
            too_long = waiting[waiting["clock"] - duty > waiting["start"]]
            trials = np.concatenate([trials, self._driven(day, too_long["case"], too_long["clock"] - duty)])
        duty = trials["clock"] - trials["on_duty_since"]
        trials["cost"] += self._wages(duty) + self._group.vehicle.fixed_cost + sum(tour.cost for tour in day)
        if driver.on_duty_since is not None and driver.last_return is not None:
            trials["cost"] -= self._wages(np.array(driver.last_return - driver.on_duty_since))
        return trials[duty <= with_tolerance(driver.max_duty)]

    def _wages(self, duty: np.ndarray) -> np.ndarray:
        driver = self._group.driver
        return driver.hourly_cost * duty + driver.overtime_cost * np.maximum(duty - driver.overtime_after, 0)

    def _turning_points(self, day: Day, cases: np.ndarray) -> np.ndarray:
        """[start, case]: those from which some hour that matters is met exactly, with no wait before it.

        Between two of them, each time of the day stands still or moves with the start, traffic aside.
        """
        group, traffic = self._group, self._lookup.traffic
        jams = [hour for span in traffic for hour in span[:2]]
        ahead, starts = 0.0, list[float | np.ndarray]([0.0])
        for tour in day:
            starts += [hour - ahead for hour in (tour.goods_ready[cases], *jams)]
            for order, hours, stay in zip(tour.cargo, tour.hours, tour.stays, strict=False):
                closed = (hour for span in order.closed for hour in span)
                marks = (order.earliest, order.latest, order.due, *closed, *jams)
                starts += [hour - ahead - hours for hour in marks if hour is not None]
                ahead += hours + stay
            ahead += tour.hours[-1]
            starts += [hour - ahead for hour in (group.shift_end, *jams) if hour < math.inf]
            ahead += group.vehicle.turnaround
        if traffic:
            starts += np.linspace(group.shift_start, jams[-1], _STARTS_IN_TRAFFIC).tolist()
        points = np.array([np.broadcast_to(start, len(cases)) for start in starts])
        if group.driver.break_after == math.inf:
            return points
        driving = group.driver.driven_since_break + sum(sum(tour.hours) for tour in day)
        most = int(driving / group.driver.break_after) + len(day) + sum(len(tour.cargo) for tour in day)
        return np.concatenate([points - count * group.driver.break_hours for count in range(most + 1)])

    def _driven(self, day: Day, cases: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """The trials that keep to the windows, the shift and the most driving. Their cost is the lateness."""
        group, driver = self._group, self._group.driver
        starts = np.maximum(starts, np.maximum(day[0].goods_ready[cases], group.shift_start))
        distinct = np.unique(cases + 1j * starts.round(_DIGITS), return_index=True)[1]
        cases, starts = cases[distinct], starts[distinct]
        trials, place = np.zeros(len(cases), _TRIAL), 0
        trials["case"], trials["start"], trials["on_duty_since"], trials["clock"] = (
            cases,
            starts,
            starts,
            starts,
        )
        trials["driven"], trials["since_break"] = driver.driven, driver.driven_since_break
        if driver.last_return is not None:
            trials["on_duty_since"], trials["clock"] = driver.on_duty_since, driver.last_return
        for tour in day:
            if place or driver.last_return is not None:
                trials["clock"] += group.vehicle.turnaround
                trials, rested = self._with_and_without_break(trials, place)
                goods_ready = np.maximum(tour.goods_ready[trials["case"]], trials["start"])
                trials = self._wait(trials, place, rested, np.maximum(rested, goods_ready))
            for order, hours, stay in zip(tour.cargo, tour.hours, tour.stays, strict=False):
                self._move(trials, hours)
                place += 1
                trials, rested = self._with_and_without_break(trials, place)
                trials = self._wait(
                    trials, place, rested, unload(self._lookup, order, rested, trials["cost"])
                )
                trials["clock"] += stay
            self._move(trials, tour.hours[-1])
            place += 1
            is_in_shift = trials["clock"] <= with_tolerance(group.shift_end)
            trials = trials[is_in_shift & (trials["driven"] <= with_tolerance(driver.max_driving))]
        return trials

    def _with_and_without_break(self, trials: np.ndarray, place: int) -> tuple[np.ndarray, np.ndarray]:
        """The trials, and the hour until which each waits for its break."""
        if self._group.driver.break_hours == math.inf:
            return trials, trials["clock"].copy()
        resting = trials.copy()
        resting["breaks"] |= 1 << place
        hours = np.concatenate([trials["clock"], trials["clock"] + self._group.driver.break_hours])
        return np.concatenate([trials, resting]), hours

    def _wait(self, trials: np.ndarray, place: int, rested: np.ndarray, until: np.ndarray) -> np.ndarray:
        """Drops those that have missed a window, and those whose break changes nothing."""
        is_break = (trials["breaks"] >> place & 1).astype(bool)
        is_needless = np.zeros(len(trials), bool)
        is_needless[is_break] = until[is_break] == until[: is_break.sum()]
        is_break |= with_tolerance(until - trials["clock"]) >= self._group.driver.break_hours
        trials["has_waited"] |= until > rested
        trials["since_break"][is_break], trials["clock"] = 0.0, until
        return trials[(trials["cost"] < np.inf) & ~is_needless]

    def _move(self, trials: np.ndarray, hours: float) -> None:
        """Drive a leg of so many hours without traffic."""
        driver, left = self._group.driver, np.full(len(trials), hours)
        while (left > 0).any():
            factor, changes_at = np.ones(len(trials)), np.full(len(trials), np.inf)
            for begins, ends, own in reversed(self._lookup.traffic):
                is_before, is_within = trials["clock"] < begins, trials["clock"] < ends
                factor = np.where(is_before, 1.0, np.where(is_within, own, factor))
                changes_at = np.where(is_before, begins, np.where(is_within, ends, changes_at))
            needed, until_change = factor * left, changes_at - trials["clock"]
            gets_there = trials["since_break"] + needed <= with_tolerance(driver.break_after)
            allowed = np.where(gets_there, np.inf, np.maximum(driver.break_after - trials["since_break"], 0))
            moving = np.minimum(np.minimum(needed, allowed), until_change)
            trials["clock"] = np.where(moving == until_change, changes_at, trials["clock"] + moving)
            trials["driven"] += moving
            trials["since_break"] += moving
            left = np.where(moving == needed, 0.0, left - moving / factor)
            stops = (moving == allowed) & (left > 0)
            trials["clock"][stops] += driver.break_hours
            trials["since_break"][stops] = 0.0
