"""Keeps orders, locks and the fleet in step, when groups have been split up or have run out of vehicles."""

from collections.abc import Sequence
from dataclasses import replace

from mfisp.data.fleet import BasedGroup, LockedTrip, VehicleGroup, based_groups
from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.data.sites import Order, by_factory
from mfisp.replanning.vehicles import RemainingFleet, names_of


def renamed_in_orders(orders: Sequence[Order], fleet: RemainingFleet) -> list[Order]:
    """Each order allows the same vehicles as before."""
    known = {name for group in fleet.groups for name in names_of(group)}

    def renamed(order: Order) -> Order:
        names = order.vehicles or ()
        heirs = [heir.id for name in names for heir in fleet.no_longer_called.get(name, ())]
        return (
            order.replace(vehicles=[n for n in dict.fromkeys([*names, *heirs]) if n in known])
            if heirs
            else order
        )

    return [*map(renamed, orders)]


def renamed_in_locks(locks: Sequence[LockedTrip], fleet: RemainingFleet, plan: Plan) -> list[LockedTrip]:
    """A lock gives one name. Where none covers all its vehicles any more, it gives the one in the plan."""
    drivers = {
        t.stops[0]: vehicle.group
        for part in plan.factories
        for vehicle in part.vehicles
        for t in vehicle.trips
    }

    def renamed(lock: LockedTrip) -> LockedTrip:
        heirs = [h for h in fleet.no_longer_called.get(lock.group or "", ()) if h.factory == lock.factory]
        return lock.replace(group=drivers.get(lock.stops[0], heirs[-1].id)) if heirs else lock

    return [*map(renamed, locks)]


def worth_listing(
    instance: Instance,
    groups: Sequence[VehicleGroup],
    orders: Sequence[Order],
    locks: Sequence[LockedTrip],
) -> list[VehicleGroup]:
    """The groups that have a vehicle, and the empty ones that the instance cannot do without.

    Those are the ones that an order or a lock names. And a required order has to have a group that could
    carry it, even if it goes unserved, so if the last is gone, its group stays.
    """
    based = based_groups(instance.vehicle, instance.factories, groups)
    orders = by_factory(instance.factories, orders)
    by_id = {order.id: order for order in orders}
    needs = [
        ([by_id[stop] for stop in lock.stops], [*filter(lock.allows, based[lock.factory])]) for lock in locks
    ]
    needs += [
        ([order], [group for factory in (*order.processing, *order.stock) for group in based[factory]])
        for order in orders
        if order.skip_cost is None
    ]
    spent = {_spent(cargo, able) for cargo, able in needs if not any(g.can_carry(cargo) for g in able)}
    named = {name for order in orders for name in order.vehicles or ()} | {lock.group for lock in locks}
    unanswered = named - {name for group in groups if group.count != 0 for name in names_of(group)}
    listed = [
        group for group in groups if group.count != 0 or group.id in spent or names_of(group) & unanswered
    ]
    # A table with no rows could be taken for no fleet, and so for any number of vehicles.
    return listed or [*groups[:1]]


def _spent(cargo: Sequence[Order], empty: Sequence[BasedGroup]) -> str | None:
    return next((group.id for group in empty if replace(group, count=1).can_carry(cargo)), None)
