"""Vehicles: the standard one, and the groups of a mixed fleet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from mfisp.data.limits import MAX_MAGNITUDE, with_tolerance
from mfisp.data.schema import Amount, Count, Id, Number, Record, StatedInFiles, Text, without_nulls
from mfisp.data.sites import Factory, Order

_STANDARD = "vehicle"
Speed = Annotated[Amount, Field(gt=0), Field(ge=1 / MAX_MAGNITUDE)]


class Vehicle(StatedInFiles):
    """The vehicle that every factory uses, or the defaults for the groups of a fleet.

    The defaults describe a 12-tonne truck. A file has to state every field.

    Attributes:
        capacity: The tonnes that one trip can carry.
        curb_weight: The tonnes that it weighs empty.
        speed: km/h. It sets the drag, and the travel times unless the instance gives them.
        fixed_cost: Money for each vehicle that is used at all.
        turnaround: The hours between its return and its next departure.
        load_fuel: Litres per km and per tonne of vehicle and load.
        drag_fuel: Litres per km and per (km/h)².
    """

    capacity: Amount = 12.0
    curb_weight: Amount = 10.0
    speed: Speed = 60.0
    fixed_cost: Amount = 400.0
    turnaround: Amount = 0.5
    load_fuel: Amount = 0.0084
    drag_fuel: Amount = 0.00002

    @property
    def max_load(self) -> float:
        """The capacity with room for rounding, so that 0.1 t and 0.2 t fit in 0.3 t."""
        return with_tolerance(self.capacity)


class VehicleGroup(Record):
    """Like vehicles in a fleet. Where one of the seven fields of `Vehicle` is absent, the instance's holds.

    Attributes:
        id: Unique in the fleet. For a single truck, its number plate.
        name: What planners call it, if not its id. Groups may share a name, as one truck's days do. An
            order or a lock that gives the name allows them all.
        factory: Where it is based. Without one, every factory has such a group of its own.
        count: How many vehicles it has. Unlimited by default.
        capacity, curb_weight, speed, fixed_cost, turnaround, load_fuel, drag_fuel: As in `Vehicle`.
        volume_capacity: The room on one trip, in the unit of the orders' `volume`. Unlimited by default.
        km_cost: Money per km, on top of fuel.
        shift_start: The hour before which no trip leaves.
        shift_end: The hour by which every trip is back.
        max_trip_km: The longest trip.
        single_trip: Whether each vehicle makes only one trip, as a hired truck does.
        extra: A planner's own columns, which no solver reads.
    """

    id: Id
    name: Id | None = None
    factory: Id | None = None
    count: Count | None = None
    capacity: Amount | None = None
    curb_weight: Amount | None = None
    speed: Speed | None = None
    fixed_cost: Amount | None = None
    turnaround: Amount | None = None
    load_fuel: Amount | None = None
    drag_fuel: Amount | None = None
    volume_capacity: Amount | None = None
    km_cost: Amount = 0.0
    shift_start: Amount = 0.0
    shift_end: Number | None = None
    max_trip_km: Amount | None = None
    single_trip: bool = False
    extra: dict[Text, Text] = Field(default_factory=dict)

    def ready_from(self, hour: float) -> Self:
        """The same, with a shift that starts at that hour. If it has ended by then, no vehicle is left."""
        if self.shift_end is None or hour <= self.shift_end:
            return self.replace(shift_start=hour)
        count = 0 if hour > with_tolerance(self.shift_end) else self.count
        return self.replace(shift_start=hour, shift_end=hour, count=count)

    @model_validator(mode="before")
    @classmethod
    def _null_means_absent(cls, fields: Any) -> Any:
        return without_nulls(fields, ("km_cost", "shift_start", "single_trip"))

    @model_validator(mode="after")
    def _shift_has_a_length(self) -> Self:
        if self.shift_end is not None and self.shift_end < self.shift_start:
            raise ValueError(
                f"its shift ends at hour {self.shift_end:.10g}, "
                f"before it starts at hour {self.shift_start:.10g}"
            )
        return self


@dataclass(frozen=True)
class BasedGroup:
    """A group at one factory, with every default filled in. A limit that is absent is infinite."""

    id: str | None  # None for the vehicles of an instance that has no fleet
    name: str | None
    factory: str
    count: float
    vehicle: Vehicle
    volume_capacity: float = math.inf
    km_cost: float = 0.0
    shift_start: float = 0.0
    shift_end: float = math.inf
    max_trip_km: float = math.inf
    single_trip: bool = False

    def is_among(self, names: Sequence[str] | None) -> bool:
        """Whether a list of ids and names allows it. No list allows all."""
        return names is None or self.id in names or self.name in names

    def can_carry(self, orders: Sequence[Order]) -> bool:
        """Whether it has a vehicle that may deliver these orders, and holds them all."""
        return (
            self.count > 0
            and sum(order.weight for order in orders) <= self.vehicle.max_load
            and sum(order.volume for order in orders) <= with_tolerance(self.volume_capacity)
            and all(self.is_among(order.vehicles) for order in orders)
        )


def based_groups(
    standard: Vehicle, factories: Sequence[Factory], fleet: Sequence[VehicleGroup] | None
) -> dict[str, tuple[BasedGroup, ...]]:
    """Each factory's groups. Without a fleet, each has one group of the standard vehicle."""
    if fleet is None:
        return {
            plant.id: (BasedGroup(None, None, plant.id, _or_unlimited(plant.max_vehicles), standard),)
            for plant in factories
        }
    based: dict[str, list[BasedGroup]] = {plant.id: [] for plant in factories}
    for group in fleet:
        own = {name: value for name in Vehicle.model_fields if (value := getattr(group, name)) is not None}
        filled = BasedGroup(
            id=group.id,
            name=group.name or group.id,
            factory="",
            count=_or_unlimited(group.count),
            vehicle=standard.model_copy(update=own),
            volume_capacity=_or_unlimited(group.volume_capacity),
            km_cost=group.km_cost,
            shift_start=group.shift_start,
            shift_end=_or_unlimited(group.shift_end),
            max_trip_km=_or_unlimited(group.max_trip_km),
            single_trip=group.single_trip,
        )
        for factory in based if group.factory is None else based.keys() & {group.factory}:
            based[factory].append(replace(filled, factory=factory))
    return {factory: tuple(groups) for factory, groups in based.items()}


def standard_fleet(factories: Sequence[Factory]) -> tuple[VehicleGroup, ...]:
    """The vehicles of an instance that has no fleet, as groups."""
    if all(factory.max_vehicles is None for factory in factories):
        return (VehicleGroup(id=_STANDARD),)
    return tuple(
        VehicleGroup(
            id=f"{_STANDARD} at {plant.id}", name=_STANDARD, factory=plant.id, count=plant.max_vehicles
        )
        for plant in factories
    )


def _or_unlimited(limit: float | None) -> float:
    return math.inf if limit is None else limit


class LockedTrip(Record):
    """A trip that every plan must have. When it leaves is free.

    Attributes:
        factory: The id of the factory that it leaves from.
        stops: The ids of its orders, in the sequence of their delivery. It carries no others.
        group: The id or name of the group that drives it. Any by default.
    """

    factory: Id
    stops: tuple[Id, ...]
    group: Id | None = None

    def allows(self, group: BasedGroup) -> bool:
        """Whether a vehicle of that group may drive it."""
        return group.factory == self.factory and (self.group is None or group.is_among([self.group]))
