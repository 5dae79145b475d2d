"""The problem's data. Units: hours, km, tonnes, kW, litres and one currency."""

import hashlib
from collections.abc import Mapping, Sized
from datetime import datetime
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from mfisp.data import geometry
from mfisp.data.consistency import inconsistencies
from mfisp.data.limits import MAX_MAGNITUDE, require_supported_size
from mfisp.data.schema import Amount, Count, Id, Number, Record, Text
from mfisp.errors import InputError, brief

LOAD_TOLERANCE = 1e-9
MATRICES = ("distances", "travel_times")


class Vehicle(Record):
    """The one kind of vehicle that every factory uses."""

    capacity: Amount
    curb_weight: Amount
    speed: Annotated[Amount, Field(gt=0), Field(ge=1 / MAX_MAGNITUDE)]
    fixed_cost: Amount
    turnaround: Amount
    load_fuel: Amount
    drag_fuel: Amount

    @property
    def max_load(self) -> float:
        """The capacity with room for rounding, so that 0.1 t and 0.2 t fit in 0.3 t."""
        return self.capacity * (1 + LOAD_TOLERANCE)


class Costs(Record):
    """Prices, and the defaults for factories and orders that name none of their own."""

    power: Amount
    electricity_price: Amount
    fuel_price: Amount
    late_penalty: Amount


class Site(Record):
    """A place. `extra` holds a planner's own columns, which no solver reads."""

    id: Id
    x: Number | None = None
    y: Number | None = None
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=360)] | None = None
    extra: dict[Text, Text] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _coordinates_come_in_pairs(self) -> Self:
        for first, second in (("x", "y"), ("y", "x"), ("lat", "lon"), ("lon", "lat")):
            if getattr(self, first) is not None and getattr(self, second) is None:
                raise ValueError(f"has {first} but no {second}")
        return self


class Factory(Site):
    power: Amount | None = None
    electricity_price: Amount | None = None
    max_vehicles: Count | None = None


class Order(Site):
    """`processing` gives the hours at each factory that can make the order."""

    weight: Amount
    processing: dict[Id, Amount]
    due: Number | None = None
    service: Amount = 0.0
    late_penalty: Amount | None = None

    @model_validator(mode="before")
    @classmethod
    def _null_means_absent(cls, fields: Any) -> Any:
        if not isinstance(fields, Mapping):
            return fields
        fields = {key: value for key, value in fields.items() if (key, value is None) != ("service", True)}
        if isinstance(hours := fields.get("processing"), Mapping):
            fields["processing"] = {factory: time for factory, time in hours.items() if time is not None}
        return fields


def _as_matrix(rows: Any) -> np.ndarray | None:
    if rows is None:
        return None
    try:
        matrix = np.asarray(rows)
    except ValueError:
        raise ValueError("its rows must all have the same length") from None
    if matrix.ndim != 2:
        raise ValueError("must be a list of rows of numbers")
    if matrix.dtype.kind not in "iuf":
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                if type(value) not in (int, float) or abs(value) > MAX_MAGNITUDE:
                    raise ValueError(f"row {row}, column {column}: must be a number, not {brief(value)}")
    if matrix.dtype != np.float64 or (matrix is rows and matrix.flags.writeable):
        matrix = matrix.astype(np.float64)
    matrix.flags.writeable = False
    return matrix


def _as_wall_clock(moment: Any) -> Any:
    if isinstance(moment, int | float) or (isinstance(moment, str) and moment[4:5] != "-"):
        raise ValueError(f"must be a date and time such as 2027-03-01T06:00, not {brief(moment)}")
    return moment


Matrix = Annotated[np.ndarray | None, BeforeValidator(_as_matrix)]


class Instance(Record):
    """A problem to solve. Sites are numbered factories first, then orders, as in the matrices."""

    name: Text = "instance"
    vehicle: Vehicle
    costs: Costs
    factories: tuple[Factory, ...]
    orders: tuple[Order, ...]
    distances: Matrix = None
    travel_times: Matrix = None
    road_factor: Annotated[Amount, Field(gt=0)] = 1.0
    start: Annotated[datetime | None, BeforeValidator(_as_wall_clock)] = None

    @property
    def sites(self) -> tuple[Site, ...]:
        return self.factories + self.orders

    @cached_property
    def is_geographic(self) -> bool:
        return all(site.lat is not None for site in self.sites)

    @cached_property
    def coordinates(self) -> np.ndarray | None:
        """[site, 2]: (lat, lon) if every site has them, or else (x, y) if every site has those."""
        if self.is_geographic:
            return np.array([(site.lat, site.lon) for site in self.sites])
        if all(site.x is not None for site in self.sites):
            return np.array([(site.x, site.y) for site in self.sites])
        return None

    def distance(self, origin: Any, destination: Any) -> Any:
        """Kilometres between site numbers, or between arrays of them."""
        if self.distances is not None:
            return self.distances[origin, destination]
        points = self.coordinates
        assert points is not None
        if self.is_geographic:
            return self.road_factor * geometry.great_circle(points[origin], points[destination])
        return geometry.straight_line(points[origin], points[destination])

    def travel_time(self, origin: Any, destination: Any) -> Any:
        """Hours between site numbers, or between arrays of them."""
        if self.travel_times is not None:
            return self.travel_times[origin, destination]
        return self.distance(origin, destination) / self.vehicle.speed

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that bears on cost, which ties a stored bound or result to its instance."""
        unpriced = {"__all__": {"extra"}}
        fields: Any = {"name": True, "start": True, "factories": unpriced, "orders": unpriced}
        document = self.model_dump(exclude=fields | dict.fromkeys(MATRICES, True), exclude_defaults=True)
        for order in document["orders"]:
            order["processing"] = sorted(order["processing"].items())
        digest = hashlib.sha256(ascii(document).encode())
        for name in MATRICES:
            if (matrix := getattr(self, name)) is not None:
                digest.update(name.encode())
                digest.update(np.ascontiguousarray(matrix, dtype="<f8").data)
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and all(
            np.array_equal(getattr(self, name), getattr(other, name))
            if name in MATRICES
            else getattr(self, name) == getattr(other, name)
            for name in Instance.model_fields
        )

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.orders)} orders, {len(self.factories)} factories>"

    __str__ = __repr__

    @model_validator(mode="before")
    @classmethod
    def _within_limits(cls, fields: Any) -> Any:
        if isinstance(fields, Mapping):
            lists = (fields.get("orders"), fields.get("factories"))
            require_supported_size(*(len(items) if isinstance(items, Sized) else 0 for items in lists))
        return fields

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if problems := inconsistencies(self, MATRICES):
            raise InputError(*problems)
        return self
