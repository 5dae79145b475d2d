"""A plan's decisions. Times, loads and costs follow from them, and the checker works them out."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Trip:
    """Order ids, in the sequence of their delivery."""

    stops: Sequence[str]

    def __post_init__(self) -> None:
        object.__setattr__(self, "stops", tuple(self.stops))


@dataclass(frozen=True)
class VehiclePlan:
    """One vehicle's trips, in the sequence that it drives them."""

    trips: Sequence[Trip]

    def __post_init__(self) -> None:
        object.__setattr__(self, "trips", tuple(self.trips))


@dataclass(frozen=True)
class FactoryPlan:
    """The order ids that a factory makes, in sequence, and what its vehicles do."""

    id: str
    production: Sequence[str] = ()
    vehicles: Sequence[VehiclePlan] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "production", tuple(self.production))
        object.__setattr__(self, "vehicles", tuple(self.vehicles))


@dataclass(frozen=True)
class Plan:
    """A factory that is left out makes nothing."""

    factories: Sequence[FactoryPlan]

    def __post_init__(self) -> None:
        object.__setattr__(self, "factories", tuple(self.factories))
