"""The solvers' one account of how a trip is timed and priced, and of which vehicle or line takes it.

Python and compiled kernels call the same functions. A `vehicle` is a GROUP record or `VehicleRates`. The
checker has its own code for all of this.
"""

from typing import Any, NamedTuple

import numpy as np

from mfisp.data.limits import TOLERANCE
from mfisp.engine.jit import shared


class TripClock(NamedTuple):
    """A point on a trip, for any departure d: it is reached at max(d + hours, not_before).

    For example, a stop 2 h out whose window is 5 to 6 has hours 2, not_before 5 and leave_by 4.
    """

    hours: float  # of driving and unloading so far
    not_before: float  # because of the windows so far
    leave_by: float  # the last departure that keeps to those windows; -inf if none does


@shared
def at_departure() -> TripClock:
    return TripClock(0.0, 0.0, np.inf)


@shared
def after(clock: TripClock, hours: float) -> TripClock:
    """The clock after so many hours of driving or unloading."""
    return TripClock(clock.hours + hours, clock.not_before + hours, clock.leave_by)


@shared
def in_window(clock: TripClock, earliest: float, latest: float) -> TripClock:
    """The clock once a window has opened. The end of a shift is a window at the factory."""
    not_before = max(clock.not_before, earliest)
    leave_by = min(clock.leave_by, latest - clock.hours) if not_before <= latest else -np.inf
    return TripClock(clock.hours, not_before, leave_by)


@shared
def reached(clock: Any, departure: float) -> float:
    """The hour of that point, if the trip leaves at `departure`."""
    return max(departure + clock.hours, clock.not_before)


@shared
def on_time_until(clock: Any, due: float) -> float:
    """The departure from which each further hour makes a stop at that point an hour later past `due`."""
    return max(due, clock.not_before) - clock.hours


@shared
def late_cost(penalty: float, due: float, moment: float) -> float:
    return penalty * max(0.0, moment - due)


@shared
def driving_cost(vehicle: Any, km: float, tonne_km: float) -> float:
    return vehicle.empty_rate * km + vehicle.load_rate * tonne_km


@shared
def ready_again(vehicle: Any, back: float) -> float:
    """When a vehicle that is back at the factory can leave once more."""
    return np.inf if vehicle.single_trip else back + vehicle.turnaround


@shared
def take_first_ready(ready: np.ndarray, first: int, count: int, until: float) -> int:
    """Keep the vehicle or line that is ready first busy `until` then. Returns its new place in `ready`.

    The `count` entries from `first` on hold when each is ready, and stay in ascending order.
    """
    slot, last = first, first + count - 1
    while slot < last and ready[slot + 1] <= until:
        ready[slot] = ready[slot + 1]
        slot += 1
    ready[slot] = until
    return slot


@shared
def finish_work(pauses: np.ndarray, start: float, hours: float) -> float:
    """When a line that is free at `start` has done `hours` of work. `pauses` is as in `Problem`."""
    end = start + hours
    for pause in range(len(pauses) if hours > 0 else 0):
        begins, ends = pauses[pause, 0], pauses[pause, 1]
        if ends > start:
            if end <= begins + TOLERANCE * abs(begins):
                break
            end += ends - max(begins, start)
    return end
