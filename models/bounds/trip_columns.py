"""Trips with a departure, as the linear programme needs them."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import entry
from mfisp.engine.timing import driving_cost, late_cost
from mfisp.models.bounds.partial_trips import NONE, STOP
from mfisp.models.bounds.view import GroupView, Views

_COLUMN = np.dtype(
    [("range", "i8"), ("lasting", "?")]  # Lasting ones are never dropped, and keep the programme feasible.
    + [(name, "f8") for name in ("departure", "ready_again", "processing", "worked", "cost", "share")],
    align=True,
)


class TripColumns(NamedTuple):
    facts: np.ndarray  # [trip]; `worked` is the factory's line-hours by the departure, `share` its variable
    stops: np.ndarray  # [trip, position] from the last stop back, padded with NONE

    @classmethod
    def of(
        cls, views: Views, fleet_range: int, group: int, stops: np.ndarray, departure: np.ndarray
    ) -> "TripColumns":
        facts = np.zeros(len(stops), _COLUMN)
        facts["range"], facts["departure"] = fleet_range, departure
        facts["worked"] = views.line_hours[views.groups["factory"][group]].by(departure)
        _measure(views.of_group[group], stops, facts)
        return cls(facts, stops[:, : (stops != NONE).any(axis=0).sum()])

    @classmethod
    def joined(cls, parts: list["TripColumns"]) -> "TripColumns":
        facts = np.concatenate([part.facts for part in parts], dtype=_COLUMN)
        stops, first = np.full((len(facts), max(part.stops.shape[1] for part in parts)), NONE, STOP), 0
        for _, own in parts:
            stops[first : first + len(own), : own.shape[1]] = own
            first += len(own)
        return cls(facts, stops)

    def taken(self, chosen: np.ndarray) -> "TripColumns":
        return TripColumns(self.facts[chosen], self.stops[chosen])


@entry
def _measure(view: GroupView, stops: np.ndarray, facts: np.ndarray) -> None:
    vehicle = view.vehicles[0]
    for index in range(len(stops)):
        trip, here, driven = facts[index], vehicle.factory, 0.0
        moment = trip.departure
        for order in stops[index, ::-1]:
            if order != NONE:
                job = view.orders[order]
                driven += view.distance[here, job.site]
                moment = max(moment + vehicle.pace * view.travel[here, job.site], job.earliest)
                trip.cost += job.energy + driving_cost(vehicle, 0.0, job.weight * driven)
                trip.cost += late_cost(job.penalty, job.due, moment)
                trip.processing += job.processing
                moment, here = moment + job.service, job.site
        trip.cost += driving_cost(vehicle, driven + view.distance[here, vehicle.factory], 0.0)
        trip.ready_again = moment + vehicle.pace * view.travel[here, vehicle.factory] + vehicle.turnaround
