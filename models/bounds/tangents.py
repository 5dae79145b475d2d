"""Floors under a trip's rents that are linear in its hours, so that each leg and each order can pay its part.

A vehicle's rent is an even rate for each hour, plus an *unevenness* at the trip's end, less that at its
departure. The lines' rent is convex in the hours of work, so it lies above its tangent at any of them.
"""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.models.bounds.line_hours import Window
from mfisp.models.bounds.prices import GroupPrices, rent_until


class Tangents(NamedTuple):
    """For the trips that leave in one window."""

    vehicle_rate: float
    peak: float  # the most unevenness in the window
    trough: np.ndarray  # [period boundary] the least from there on, until no vehicle is away any more
    work: float  # the line-hours at which the lines' tangent touches
    line_rate: float
    line_offset: float  # its value at no work: at most 0


@inline
def _unevenness(prices: GroupPrices, rate: float, moment: float) -> float:
    return rent_until(prices, moment) - (rate and rate * moment)


@kernel
def even_out(prices: GroupPrices, window: Window, ready_by: float, trough: np.ndarray) -> tuple[float, float]:
    """Fill `trough`, and return the rate and the peak. No vehicle is ready again after `ready_by`.

    Any rate would do, and the mean until then fits well.
    """
    rate = 0.0
    if window.closes < ready_by < np.inf:
        rent = _unevenness(prices, 0.0, ready_by) - _unevenness(prices, 0.0, window.opens)
        rate = rent / max(ready_by - window.opens, prices.period)
    peak = max(_unevenness(prices, rate, window.opens), _unevenness(prices, rate, window.closes))
    least = trough[len(trough) - 1] = _unevenness(prices, rate, ready_by)
    for boundary in range(len(prices.vehicle) - 1, -1, -1):
        moment = prices.origin + boundary * prices.period
        own = prices.vehicle[boundary] - rate * moment
        least = trough[boundary] = min(least, own) if moment <= ready_by else least
        peak = max(peak, own) if window.opens <= moment <= window.closes else peak
    return rate, peak


@inline
def least_unevenness(
    prices: GroupPrices, tangents: Tangents, leave_from: float, leave_by: float, ready_again: float
) -> float:
    """Of a trip that leaves between these hours, and whose vehicle is `ready_again` then or later."""
    rate, place = tangents.vehicle_rate, (ready_again - prices.origin) / prices.period
    later = int(min(max(place + 1, 0), len(tangents.trough) - 1))
    at_end = min(_unevenness(prices, rate, ready_again), tangents.trough[later])
    at_departure = min(tangents.peak, _unevenness(prices, 0.0, leave_by) - rate * leave_from)
    return at_end - at_departure if rate else max(0.0, at_end - at_departure)


@inline
def line_rate(prices: GroupPrices, worked: float, work: float) -> float:
    """The rent for one more hour, on a trip with so much `work` that leaves once the lines have `worked`."""
    place = max(0.0, worked - work) / prices.line_period
    if place >= len(prices.line) - 1:
        return 0.0
    return (prices.line[int(place) + 1] - prices.line[int(place)]) / prices.line_period
