"""An instance from a workbook or a folder of CSV files."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from mfisp.data.doubts import instance_notes
from mfisp.data.fleet import based_groups
from mfisp.data.instance import Instance
from mfisp.data.limits import require_supported_size
from mfisp.data.matrices import MATRICES
from mfisp.data.sites import Order
from mfisp.errors import InputError, listing
from mfisp.files.cells.names import id_mender
from mfisp.files.tables.instances import account
from mfisp.files.tables.instances.calendar import PlanCalendar, day_name
from mfisp.files.tables.instances.drafts import RowDraft
from mfisp.files.tables.instances.factories import read_factory, with_daily_hours
from mfisp.files.tables.instances.fleet import FleetRows, read_lock
from mfisp.files.tables.instances.matrices import MatrixReader
from mfisp.files.tables.instances.opening import OpenTables
from mfisp.files.tables.instances.orders import SPLIT_ADVICE, OrderRows, too_heavy
from mfisp.files.tables.instances.splitting import loads
from mfisp.files.tables.sheets.table import Problems, Source

_ITEM = re.compile(r"[,:] ")


def read_tables(
    source: Source, default_name: str, overrides: Mapping[str, Any], orders: Source | None = None
) -> Instance:
    """With `orders`, the orders come from there and the other tables from `source`."""
    problems = Problems()
    with problems.raised_together():
        tables = OpenTables(source, orders, overrides, problems)
        builder = _InstanceBuilder(tables)
        if not problems:
            instance = builder.instance(default_name)
    context = tables.context
    lines = [*account.counts(instance), *tables.lines(), *context.lines]
    doubts = instance_notes(instance, None if context.settings.version else builder.orders.has_whole_days)
    return instance.as_read(lines, [*context.notes, *context.column_map.notes(), *doubts])


class _InstanceBuilder:
    """Reads the rows, and remembers where each thing stood for the problems that only the whole shows."""

    def __init__(self, tables: OpenTables) -> None:
        self._context = context = tables.context
        self._calendar = calendar = PlanCalendar(context.settings.start, context.settings.days)
        lists = tables.lists
        self._fleet = FleetRows(lists["fleet"], calendar) if "fleet" in lists else None
        self._groups = self._fleet.groups if self._fleet else None
        place = tables.place("factories")
        self._factories = [read_factory(draft, calendar, place) for draft in lists["factories"].drafts()]
        self.orders = OrderRows(
            lists["orders"], tables.lookups, self._fleet, calendar, tables.place("orders")
        )
        self._locks = lists["locked"].drafts() if "locked" in lists else []
        self._matrices: dict[str, np.ndarray] = {}
        rows = zip(self.orders.drafts, self.orders.customers, strict=True)
        customers = {draft.values["id"]: customer for draft, customer in rows if "id" in draft.values}
        known = tables.lookups["customer"].rows if "customer" in tables.lookups else ()
        for matrix in (matrix for matrix in MATRICES if matrix in tables.names):
            with context.problems.collecting():
                reader = MatrixReader(context, customers, known)
                self._matrices[matrix] = reader.read(tables.source, tables.names[matrix], matrix)
        self._rows: dict[str, RowDraft] = {}

    def instance(self, default_name: str) -> Any:
        """None once its problems are noted."""
        context, fleet = self._context, self._groups
        orders, parents = self._split()
        factories = [
            with_daily_hours(row, self._calendar, orders, fleet, context.notes) for row in self._factories
        ]
        ids = dict.fromkeys(order.id for order in orders)
        mend = id_mender(ids if self._locks else ())
        locks = [read_lock(draft, ids, mend, context.factories, self._fleet) for draft in self._locks]
        sites = np.array([*range(len(factories)), *(len(factories) + parent for parent in parents)])
        is_split = len(orders) != len(self.orders.drafts)
        matrices = {
            name: _for_loads(matrix, sites) if is_split else matrix for name, matrix in self._matrices.items()
        }
        self._describe_days()
        if context.problems:
            return None
        fields = {"factories": factories, "orders": orders, "fleet": fleet, "locked": locks, **matrices}
        try:
            return Instance.parse({"name": default_name} | context.settings.fields | fields)
        except InputError as error:
            self._place_problems(error.problems)
        return None

    def _split(self) -> tuple[list[Order], list[int]]:
        """The orders, and the number of the row that each comes from."""
        settings, orders, parents, split = self._context.settings, list[Order](), list[int](), []
        factories = [row.factory for row in self._factories if row.factory]
        based = based_groups(settings.fields["vehicle"], factories, self._groups)
        groups = [group for own in based.values() for group in own]
        for number, (draft, order) in enumerate(zip(self.orders.drafts, self.orders.orders, strict=True)):
            assert order is not None
            parts = [order]
            if settings.split_orders:
                with draft.checking("weight"):
                    parts = loads(order, groups)
            split += [f"{order.id} into {len(parts)}"] * (len(parts) > 1)
            orders += parts
            parents += [number] * len(parts)
            self._rows |= {f"order {part.id}": draft for part in parts}
            require_supported_size(len(orders), len(factories))
        if split:
            self._context.lines.append(f"Split into loads: {listing(split, 10)}.")
        return orders, parents

    def _describe_days(self) -> None:
        calendar, lines = self._calendar, self._context.lines
        has_shifts = bool(self._fleet and self._fleet.repeats)
        has_hours = any(row.working or row.breaks for row in self._factories)
        if has_shifts and (
            calendar.days > 1 or not calendar.start or calendar.first_day != calendar.start.date()
        ):
            days = "1 day" if calendar.days == 1 else f"{calendar.days} days"
            lines.append(f"Shifts are planned for {days} from {day_name(calendar.first_day)}.")
        if has_hours and not has_shifts:
            lines.append("Working hours and daily pauses repeat for as long as there may be work.")
        if calendar.days > 1 and not has_shifts:
            self._context.notes.append(
                "days is set, but no vehicle has a daily shift, so none pays or rests by the day"
            )

    def _place_problems(self, problems: tuple[str, ...]) -> None:
        rows = self._rows | {f"factory {row.draft.values['id']}": row.draft for row in self._factories}
        rows |= {
            f"group {name}": draft for name, draft in (self._fleet.drafts if self._fleet else {}).items()
        }
        rows |= {f"lock number {number}": draft for number, draft in enumerate(self._locks, 1)}
        for problem in problems:
            problem = re.sub(
                r"(?<=first in )lock (\d+)$",
                lambda m: f"row {self._locks[int(m[1]) - 1].row.number}",
                problem,
            )
            mark = next((mark for mark in _ITEM.finditer(problem) if problem[: mark.start()] in rows), None)
            if mark is None:
                self._context.problems.add("", problem)
                continue
            item, cause = problem[: mark.start()], problem[mark.end() :]
            if not self._context.settings.split_orders:
                if cause.startswith("weight: "):
                    cause = too_heavy(cause)
                elif cause.startswith("volume: "):
                    cause += f"; {SPLIT_ADVICE}"
            if cause.startswith(("vehicles: no group", "processing: every factory")):
                cause += "; with a skip_cost it could be left out"
            rows[item].report(cause, "" if item.startswith("lock") else f"{item}: ")


def _for_loads(matrix: np.ndarray, sites: np.ndarray) -> np.ndarray:
    """The loads of one order share its place."""
    return np.where(sites[:, None] == sites, 0.0, matrix[np.ix_(sites, sites)])
