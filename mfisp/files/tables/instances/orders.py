"""The orders table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time
from functools import partial

from mfisp.data.limits import with_tolerance
from mfisp.data.sites import Order
from mfisp.errors import InputError, brief, listing, suggestion
from mfisp.files.cells.choices import answer, names_in
from mfisp.files.cells.names import id_mender, lookalike
from mfisp.files.cells.values import text_of
from mfisp.files.tables.instances.calendar import PlanCalendar
from mfisp.files.tables.instances.drafts import RowDraft
from mfisp.files.tables.instances.fleet import FleetRows
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.instances.lookups import LookupTable, borrow
from mfisp.files.tables.instances.matching import PROCESSING, STOCK
from mfisp.files.tables.instances.order_times import WINDOW, settle_times
from mfisp.files.tables.instances.receiving_hours import ReceivingHours
from mfisp.files.tables.instances.settings import FROM_STOCK
from mfisp.maps.addresses import address_of, meaning_of

SPLIT_ADVICE = "the setting split_orders=yes makes several loads of it"
_STAND_INS = {"id": "?", "weight": 0, "x": 0, "y": 0, "lat": 0, "lon": 0}


class OrderRows:
    """The orders that a table makes, with what the customers and products tables add.

    Attributes:
        orders: None for each row that has a problem.
        customers: The id of each row's customer, where the customers table has it.
        units: By row, the quantity of a product, where it is a whole number.
        has_whole_days: Whether any due date was given without a time.
    """

    def __init__(
        self,
        table: ListTable,
        lookups: dict[str, LookupTable],
        fleet: FleetRows | None,
        calendar: PlanCalendar,
        place: Sequence[str],
    ) -> None:
        self.table, self._lookups, self._fleet = table, lookups, fleet
        self._calendar, self._place = calendar, place
        self.units: dict[int, int] = {}
        self._factories = table.context.factories
        self._default = table.context.settings.default_processing
        self._hours = ReceivingHours(calendar, table.context.settings.unload_by_closing)
        self._remarks: dict[str, list[str]] = {}
        self._capacity = self._largest_capacity()
        self.has_whole_days, self._defaulted = False, 0
        self.customers: list[str | None] = []
        self.drafts = table.drafts()
        self.orders = [self._order(draft) for draft in self.drafts]
        if self._defaulted:
            what = "are in stock at" if self._default == FROM_STOCK else f"take {self._default:g} h at"
            table.context.lines.append(f"Orders with no hours ({self._defaulted:,}) {what} every factory.")
        for lookup in lookups.values():
            lookup.note_unknown()
        if not table.version.is_stamped:
            self._note_shared_stops()
        for remark, orders in self._remarks.items():
            table.note(f"{remark}: {listing(orders)}")

    def _order(self, draft: RowDraft) -> Order | None:
        values = draft.values
        self._look_up(draft)
        values.pop("weight_unit", None)
        self._sources(draft)
        draft.require("weight", *self._place)
        self.has_whole_days |= type(values.get("due")) is date
        if (
            "due" in self.table.partners
            and isinstance(due := values.get("due"), datetime)
            and due.time() == time()
        ):
            self._remark(
                draft, "a due time of 00:00 is the first minute of its day, though it may stand for no time"
            )
        with draft.checking("receiving_hours"):
            self._hours.as_window(draft)
        with draft.checking(
            "latest" if "latest" in values else "earliest" if "earliest" in values else "due"
        ):
            settle_times(draft, self._calendar, partial(self._remark, draft))
        for name in ("due", *WINDOW):
            if not isinstance(values.get(name, 0.0), float):
                del values[name]
        self._hours.settle(draft, partial(self._remark, draft))
        with draft.checking("materials"):
            if "materials" in values:
                values["materials"] = self._calendar.hours(values["materials"])
        if "vehicles" in values:
            values["vehicles"] = self._vehicles(draft)
        self._check_weight(draft)
        return draft.record(Order, **_STAND_INS)

    def _note_shared_stops(self) -> None:
        """A customer's time to unload is more often meant for the visit than for each order."""
        borrowers = Counter(
            source.values.get("id")
            for draft in self.drafts
            if (source := draft.borrowed.get("service"))
            and draft.values.get("service")
            and not draft.has("stop_time")
        )
        if shared := [name for name, count in borrowers.items() if count > 1]:
            self._lookups["customer"].table.note(
                "the time to unload counts for each of a customer's orders, "
                f"and these have several: {listing(shared)}; if it is for the whole stop, head it stop_time"
            )

    def with_quantities(self, draft: RowDraft, loads: list[Order], shares: Sequence[float]) -> list[Order]:
        """The loads of a split order, each with its own quantity in the column that comes along."""
        units, column = self.units.get(draft.row.number), self.table.columns.fields.get("quantity")
        if units is None:
            return loads
        counts = [round(units * share, 6) for share in shares]
        if any(count % 1 for count in counts):
            self.table.note(f"order {draft.values['id']} is split into loads that are not whole units")
        names = [name for name, at in self.table.columns.extras.items() if at == column]
        return [
            load.replace(extra=load.extra | dict.fromkeys(names, text_of(count)))
            for load, count in zip(loads, counts, strict=True)
        ]

    def _remark(self, draft: RowDraft, text: str) -> None:
        self._remarks.setdefault(text, []).append(draft.values.get("id", "?"))

    def _look_up(self, draft: RowDraft) -> None:
        """An order's own values come first, then its product's, then its customer's."""
        names = {key: draft.values.pop(key, None) for key in ("product", "customer")}
        found = {key: self._lookups[key].find(name) for key, name in names.items() if name is not None}
        if product := found.get("product"):
            draft.require("quantity")
            if draft.values.get("quantity", 0) < 0:
                draft.fail("quantity", "must not be negative")
            borrow(draft, product, draft.values.get("quantity", 0.0))
            if (quantity := draft.values.get("quantity", 0)) and quantity % 1 == 0:
                self.units[draft.row.number] = int(quantity)
        draft.values.pop("quantity", None)
        if customer := found.get("customer"):
            borrow(draft, self._unless_elsewhere(draft, customer) if self.table.context.roads else customer)
        self.table.table.keep([text for row in found.values() if row for text in row.extra.values()])
        self.customers.append(customer.values.get("id") if customer else None)
        lacking = {name for name in ("weight", *self._place) if not draft.has(name)}
        lacking |= set() if self._has_a_source(draft) or self._default is not None else {"processing"}
        for key, source in found.items():
            table = self._lookups[key].table
            hoped_for = lacking & table.supplied
            if hoped_for and source is None:
                draft.fail(key, self._lookups[key].lacks(names[key]))
            elif source is not None:
                hoped_for -= {"processing"}  # an order may do without, if it can be left out
                source.require(*sorted(hoped_for))
            draft.failed |= hoped_for

    def _unless_elsewhere(self, order: RowDraft, customer: RowDraft) -> RowDraft:
        """The customer's row, without its address if the order has a street of its own."""
        own, usual = address_of(order.extra), address_of(customer.extra)
        if not own.street:
            return customer
        if usual.street and customer.has("lat") and not order.has("lat") and not own.resembles(usual):
            self._remark(
                order,
                "these go to their customer's lat and lon, though they have another address",
            )
        extra = {name: text for name, text in customer.extra.items() if not meaning_of(name)}
        return customer if own == usual else replace(customer, extra=extra)

    @staticmethod
    def _has_a_source(draft: RowDraft) -> bool:
        return any(target.startswith(("processing", "stock")) for target in (*draft.values, *draft.failed))

    def _sources(self, draft: RowDraft) -> None:
        """Where it can be made, and where it lies in stock."""
        values, is_stated = (
            draft.values,
            any(name.startswith(("processing", "stock")) for name in draft.failed),
        )
        hours, stock, home = draft.take(PROCESSING), draft.take(STOCK), self.table.context.named_lines
        with draft.checking("stock"):
            stock = {factory: self._calendar.hours(when) for factory, when in stock.items()}
            if "stock" in values:
                stock = dict.fromkeys(self._stocked_at(values["stock"]), 0.0) | stock
                hours = {maker: hours[maker] for maker in hours if home.get(maker, maker) not in stock}
        if "processing" in values:
            on_lines = {maker: hours[maker] for maker in hours if maker in home}
            hours = {
                factory: values["processing"] for factory in self._factories if factory not in stock
            } | on_lines
        if not (hours or stock or is_stated) and self._default is not None:
            self._defaulted += 1
            if self._default == FROM_STOCK:
                stock = dict.fromkeys(self._factories, 0.0)
            else:
                hours = dict.fromkeys(self._factories, self._default)
        if (
            not (hours or stock or is_stated or draft.failed & {"stock"})
            and not draft.has("skip_cost")
            and self._factories
        ):
            first = next((target for target in self.table.readers if target.startswith("processing")), None)
            draft.fail(
                first or "processing",
                "no factory can make it: it has no processing hours, and default_processing is not set",
            )
        values["processing"], values["stock"] = hours, stock

    def _stocked_at(self, cell: str) -> list[str]:
        if cell not in self._factories and (says := answer(cell)) is not None:
            is_unclear = says and len(self._factories) > 1
            self._discount("stock", *["it names no factory"] * is_unclear)
            if is_unclear:
                raise InputError(f"must name the factory that has it in stock{self._if_own('stock')}")
            return self._factories if says else []
        names = [*map(id_mender(self._factories), names_in(cell, self._factories) or ())]
        for name in names:
            if name not in self._factories:
                if not lookalike(name, self._factories):
                    self._discount("stock", f"{brief(name)} is no factory")
                hint = suggestion(name, self._factories)
                raise InputError(f"unknown factory {brief(name)}; {hint}{self._if_own('stock')}")
        return names

    def _discount(self, field: str, *why_foreign: str) -> None:
        """Any text reads as names, so it shows only here that a cell does not speak for its column."""
        if reader := self.table.readers.get(field):
            reader.sound -= 1
            reader.foreign += why_foreign

    def _if_own(self, field: str) -> str:
        column = self.table.columns.fields.get(field)
        return "" if column is None else f" ({self.table.advice_if_own(column)})"

    def _vehicles(self, draft: RowDraft) -> list[str] | None:
        cell, fleet = draft.values["vehicles"], self._fleet
        names = fleet.allowed(cell) if fleet else names_in(cell, ())
        if names and not fleet:
            self._discount("vehicles", "there is no fleet")
        # In tables that mfisp wrote, a name with no row is a truck that the planner has taken out.
        if fleet and names and self.table.version.is_stamped and any(map(fleet.knows, names)):
            for name in (name for name in names if not fleet.knows(name)):
                self._remark(draft, f"the fleet has no {brief(name)}, which leaves the other vehicles for")
            return [name for name in names if fleet.knows(name)]
        return names

    def _largest_capacity(self) -> float | None:
        """Known early only without a fleet. It lets a heavy order be reported among the other mistakes."""
        settings = self.table.context.settings
        vehicle = settings.fields.get("vehicle")
        return vehicle.capacity if vehicle and not self._fleet and not settings.split_orders else None

    def _check_weight(self, draft: RowDraft) -> None:
        weight, capacity = draft.values.get("weight", 0), self._capacity
        if capacity is not None and weight > with_tolerance(capacity) and not draft.has("skip_cost"):
            draft.complain(
                "weight", too_heavy(f"{weight:.10g} t is over the vehicle's capacity of {capacity:.10g} t")
            )


def too_heavy(cause: str) -> str:
    return f"{cause}; if the weights are in kg, say so in the heading, and otherwise {SPLIT_ADVICE}"


def require_hours(table: ListTable, lookups: dict[str, LookupTable]) -> None:
    """Some table has hours at every factory, unless the orders come from stock."""
    tables = [table, *(lookup.table for lookup in lookups.values())]
    home = table.context.named_lines
    for each in tables:
        if "processing" in each.columns.fields and each.columns.factories(PROCESSING) - home.keys():
            both = "give one processing column or one column per factory, not both"
            each.refuse_column(each.columns.fields["processing"], both)
    if any("processing" in each.columns.fields for each in tables):
        return
    covered = {
        home.get(factory, factory)
        for each in tables
        for factory in (*each.columns.factories(PROCESSING), *each.columns.factories(STOCK))
    }
    has_default = table.context.settings.default_processing is not None
    if not covered and (has_default or any("stock" in each.columns.fields for each in tables)):
        return
    if not covered and table.context.factories:
        advice = (
            "add a column processing, one for each factory, or a products table; "
            "or give the setting default_processing the hours, or the word stock"
        )
        raise InputError(
            f"{table.table.place(table.table.header)}: no column has the hours of processing; {advice}"
        )
    for factory in table.context.factories:
        if factory not in covered:
            advice = f"add {PROCESSING + factory!r}, empty where it cannot make the order"
            table.table.complain(
                table.table.header, None, f"no column has the hours at factory {factory}; {advice}"
            )
