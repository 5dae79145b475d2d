"""An instance as the solvers see it: arrays, with every default filled in and every price multiplied out.

Sites are numbered as in `Instance`: factory f is site f, and order j is site `n_factories + j`. A limit
has its tolerance included, and is infinite where there is none.
"""

from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from mfisp.data.fleet import BasedGroup
from mfisp.data.instance import Instance
from mfisp.data.limits import with_tolerance

_ROWS_AT_ONCE = 64

# A group of like vehicles at one factory.
GROUP = np.dtype(
    [
        ("factory", "i8"),
        ("count", "i8"),  # at most the number of orders
        ("max_load", "f8"),
        ("empty_rate", "f8"),  # money per km for the vehicle itself: fuel, and `km_cost`
        ("load_rate", "f8"),  # money per km and tonne carried
        ("fixed_cost", "f8"),
        ("turnaround", "f8"),
        ("km_cost", "f8"),  # the part of `empty_rate` that is not fuel
        ("pace", "f8"),  # its hours for each hour of `Problem.travel`
        ("max_volume", "f8"),
        ("max_km", "f8"),
        ("shift_start", "f8"),
        ("shift_end", "f8"),
        ("single_trip", "?"),
    ],
    align=True,
)


class VehicleRates(NamedTuple):
    """The fields of a GROUP that the paper's vehicle has too."""

    max_load: float
    empty_rate: float
    load_rate: float
    fixed_cost: float
    turnaround: float
    single_trip: bool = False


class Legs(NamedTuple):
    """The parts of a matrix over sites, as views that factories and orders index by their own numbers."""

    outward: np.ndarray  # [factory, order]
    between: np.ndarray  # [order, order]
    homeward: np.ndarray  # [order, factory]

    @classmethod
    def of(cls, matrix: np.ndarray, n_factories: int) -> "Legs":
        factories, orders = slice(n_factories), slice(n_factories, None)
        return cls(matrix[factories, orders], matrix[orders, orders], matrix[orders, factories])


class Problem(NamedTuple):
    n_orders: int
    n_factories: int
    processing: np.ndarray  # [factory, order] hours; 0 from stock; inf where it cannot come from there
    from_stock: np.ndarray  # [factory, order] whether it takes no line
    release: np.ndarray  # [factory, order] the hour at which stock is ready; 0 where it is made
    energy_rate: np.ndarray  # [factory] money per hour of processing
    opens: tuple[np.ndarray, ...]  # [factory][line], ascending
    pauses: tuple[np.ndarray, ...]  # [factory][pause, (from, to)], ascending and apart
    fleet_limit: np.ndarray  # [factory] its vehicles in all, at most n_orders
    weight: np.ndarray  # [order]
    volume: np.ndarray  # [order]
    due: np.ndarray  # [order]; inf where there is none, or lateness is free
    earliest: np.ndarray  # [order]; 0 where there is none
    latest: np.ndarray  # [order]
    service: np.ndarray  # [order]
    penalty: np.ndarray  # [order] money per hour late
    skip_cost: np.ndarray  # [order]; inf where it is required, as a locked order is
    distance: np.ndarray  # [from site, to site]; zero on the diagonal, inf where there is no road
    travel: np.ndarray  # [from site, to site] hours for a group whose pace is 1; likewise
    groups: np.recarray  # [group] GROUP, factory by factory. Without a fleet, group f is factory f's
    group_ids: tuple[str | None, ...]  # [group]
    permit: np.ndarray  # [order] its row of `permits`
    permits: np.ndarray  # [permit, group] whether the order's `vehicles` and its lock allow the group
    locks: tuple[tuple[int, ...], ...]  # the stops of each locked trip; only its factory can supply them
    has_rules: bool  # whether the instance goes beyond the paper's model
    is_metric: bool  # whether the roads come from coordinates, so that no detour is a shortcut
    vehicle: VehicleRates  # in each field, the best that any group has: without a fleet, the one vehicle

    @property
    def km(self) -> Legs:
        return Legs.of(self.distance, self.n_factories)

    @property
    def hours(self) -> Legs:
        return Legs.of(self.travel, self.n_factories)

    def groups_at(self, factory: int) -> range:
        return range(*np.searchsorted(self.groups["factory"], [factory, factory + 1]).tolist())

    def carriers(self, order: int) -> np.ndarray:
        """[group] whether it has a vehicle that may take the order from its factory, and can hold it."""
        return self._can_carry(slice(None), order)

    def loads_for(self, group: int) -> np.ndarray:
        """[order] the same, for one group."""
        return self._can_carry(group, slice(None))

    def _can_carry(self, groups: int | slice, orders: int | slice) -> np.ndarray:
        own = self.groups.view(np.ndarray)[groups]
        fits = (self.weight[orders] <= own["max_load"]) & (self.volume[orders] <= own["max_volume"])
        supplied = np.isfinite(self.processing[own["factory"], orders])
        return self.permits[self.permit[orders], groups] & fits & supplied & (own["count"] > 0)


def to_problem(instance: Instance) -> Problem:
    costs, orders, factories = instance.costs, instance.orders, instance.factories
    based = [group for factory in factories for group in instance.groups[factory.id]]
    groups = _group_table(instance, based)
    fleet_limit = np.bincount(groups["factory"], groups["count"], len(factories)).astype(np.int64)
    processing, stock = _sources(instance)
    processing[fleet_limit == 0] = np.inf

    def column(field: str, default: float) -> np.ndarray:
        return np.array([_given(getattr(order, field), default) for order in orders], dtype=float)

    number = {order.id: index for index, order in enumerate(orders)}
    locks = tuple(tuple(number[stop] for stop in lock.stops) for lock in instance.locked)
    penalty, skip_cost = column("late_penalty", costs.late_penalty), column("skip_cost", np.inf)
    for lock, stops in zip(instance.locked, locks, strict=True):
        processing[np.ix_([factory.id != lock.factory for factory in factories], stops)] = np.inf
        skip_cost[list(stops)] = np.inf
    energy_rate = [
        _given(factory.power, costs.power) * _given(factory.electricity_price, costs.electricity_price)
        for factory in factories
    ]
    distance = _site_matrix(instance, instance.distance)
    has_times = instance.travel_times is not None
    permit, permits = _permits(instance, based)
    return Problem(
        n_orders=len(orders),
        n_factories=len(factories),
        processing=processing,
        from_stock=np.isfinite(stock),
        release=np.where(np.isfinite(stock), np.maximum(stock, 0), 0),
        energy_rate=np.array(energy_rate, dtype=float),
        opens=tuple(np.sort(factory.line_openings) for factory in factories),
        pauses=tuple(np.array(factory.standstills, dtype=float).reshape(-1, 2) for factory in factories),
        fleet_limit=np.minimum(fleet_limit, len(orders)),
        weight=column("weight", 0),
        volume=column("volume", 0),
        due=np.where(penalty > 0, column("due", np.inf), np.inf),
        earliest=np.maximum(column("earliest", 0), 0),
        latest=with_tolerance(column("latest", np.inf)),
        service=column("service", 0),
        penalty=penalty,
        skip_cost=skip_cost,
        distance=distance,
        travel=_site_matrix(instance, instance.travel_time)
        if has_times
        else distance / instance.vehicle.speed,
        groups=groups,
        group_ids=tuple(group.id for group in based),
        permit=permit,
        permits=permits,
        locks=locks,
        has_rules=bool(instance.rules),
        is_metric=instance.distances is None and not has_times,
        vehicle=_best_of(groups),
    )


def without_locks(instance: Instance, problem: Problem) -> Problem:
    """The problem where a locked order may come from any factory, on any vehicle. It shares the roads."""
    based = [group for factory in instance.factories for group in instance.groups[factory.id]]
    permit, permits = _permits(instance.model_copy(update={"locked": ()}), based)
    return problem._replace(processing=_sources(instance)[0], permit=permit, permits=permits, locks=())


def _given(value: float | None, default: float) -> float:
    return default if value is None else value


def _sources(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """[factory, order] the hours of processing, and the hour of stock; inf where there is none."""
    ids = [factory.id for factory in instance.factories]
    processing, stock = np.full((2, len(ids), len(instance.orders)), np.inf)
    for column, order in enumerate(instance.orders):
        processing[:, column] = list(map(order.processing.get, ids, repeat(np.inf)))
        if order.stock:
            stock[:, column] = list(map(order.stock.get, ids, repeat(np.inf)))
    processing[np.isfinite(stock)] = 0
    return processing, stock


def _group_table(instance: Instance, based: Sequence[BasedGroup]) -> np.recarray:
    number = {factory.id: index for index, factory in enumerate(instance.factories)}
    fuel_price, table = instance.costs.fuel_price, np.zeros(len(based), GROUP)
    for index, group in enumerate(based):
        vehicle = group.vehicle
        empty_litres = vehicle.load_fuel * vehicle.curb_weight + vehicle.drag_fuel * vehicle.speed**2
        fields = {
            "factory": number[group.factory],
            "count": min(group.count, len(instance.orders)),
            "max_load": vehicle.max_load,
            "empty_rate": fuel_price * empty_litres + group.km_cost,
            "load_rate": fuel_price * vehicle.load_fuel,
            "fixed_cost": vehicle.fixed_cost,
            "turnaround": vehicle.turnaround,
            "km_cost": group.km_cost,
            "pace": instance.vehicle.speed / vehicle.speed if instance.travel_times is None else 1.0,
            "max_volume": with_tolerance(group.volume_capacity),
            "max_km": with_tolerance(group.max_trip_km),
            "shift_start": group.shift_start,
            "shift_end": with_tolerance(group.shift_end),
            "single_trip": group.single_trip,
        }
        table[index] = tuple(fields[name] for name in GROUP.names or ())
    return table.view(np.recarray)


def _best_of(groups: np.recarray) -> VehicleRates:
    usable = groups[groups["count"] > 0] if groups["count"].any() else np.zeros(1, GROUP)
    least = (float(usable[field].min()) for field in ("empty_rate", "load_rate", "fixed_cost", "turnaround"))
    return VehicleRates(float(usable["max_load"].max()), *least)  # type: ignore[arg-type]


def _permits(instance: Instance, based: Sequence[BasedGroup]) -> tuple[np.ndarray, np.ndarray]:
    """Orders that allow the same groups share a row, since most allow them all."""
    lock_of = {stop: lock for lock in instance.locked for stop in lock.stops}
    rows: dict[Any, int] = {}
    permits: list[list[bool]] = []
    permit = np.zeros(len(instance.orders), np.int64)
    for index, order in enumerate(instance.orders):
        lock = lock_of.get(order.id)
        key = order.vehicles, lock and (lock.factory, lock.group)
        if key not in rows:
            rows[key] = len(permits)
            permits.append([g.is_among(order.vehicles) and (lock is None or lock.allows(g)) for g in based])
        permit[index] = rows[key]
    return permit, np.array(permits, dtype=bool).reshape(len(permits), len(based))


def _site_matrix(instance: Instance, between: Callable[[Any, Any], Any]) -> np.ndarray:
    sites = np.arange(len(instance.sites))
    matrix = np.empty((len(sites), len(sites)))
    # A few rows at a time, so that no temporary is as large as the matrix.
    for first in range(0, len(sites), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        matrix[rows] = between(sites[rows, None], sites[None, :])
    np.fill_diagonal(matrix, 0.0)
    return matrix
