"""Which vehicle and which group each row of deliveries means."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from mfisp.data.fleet import BasedGroup
from mfisp.data.plan_source import rows_text
from mfisp.errors import InputError, brief
from mfisp.files.cells.names import id_mender, loose_id
from mfisp.files.tables.plans.rows import PlanRow
from mfisp.views.times import MINUTE

_NUMBERED = re.compile(r" \(?\d+\)?$")


def by_vehicle(
    rows: Sequence[PlanRow], groups: Sequence[BasedGroup], notes: list[str]
) -> list[list[PlanRow]]:
    """One factory's rows for each vehicle, with their `group` settled.

    A planner moves an order by typing another truck's name, and may well leave `group` as it was.
    """
    fleet = _FactoryFleet(groups)
    by_label = defaultdict(list)
    for row in rows:
        by_label[loose_id(row.vehicle)].append(row)
    vehicles: dict[tuple[str, str | None], list[PlanRow]] = defaultdict(list)
    for label, own in by_label.items():
        notes.extend(fleet.settle(own))
        for row in own:
            vehicles[label, row.group].append(row)
    if all(row.vehicle.isdecimal() for row in rows):
        return [vehicles[key] for key in sorted(vehicles, key=lambda key: (len(key[0]), key[0]))]
    return sorted(vehicles.values(), key=lambda own: own[0].row)


class _FactoryFleet:
    def __init__(self, groups: Sequence[BasedGroup]) -> None:
        self._by_id = {group.id: group for group in groups if group.id is not None}
        self._mend = id_mender(self._by_id)
        self._by_name = defaultdict(list)
        for group in self._by_id.values():
            for name in {loose_id(str(group.id)), loose_id(str(group.name))}:
                self._by_name[name].append(group)

    def settle(self, rows: list[PlanRow]) -> Iterator[str]:
        """Set the group of rows that have the same `vehicle`. Yields notes."""
        label = loose_id(rows[0].vehicle)
        exact = self._by_name.get(label, [])
        named = exact + self._by_name.get(_NUMBERED.sub("", label), [])
        for row in rows:
            row.group = row.group and self._mend(row.group)
        fitting: list[PlanRow] = []
        unsettled: list[PlanRow] = []
        for row in rows:
            is_settled = row.group and (not named or self._by_id.get(row.group) in named)
            (fitting if is_settled or self._is_deleted(row, exact) else unsettled).append(row)
        in_use = [group for id in {row.group for row in fitting} if (group := self._by_id.get(str(id)))]
        overruled = [row for row in unsettled if row.group and loose_id(row.group) != label]
        for row in unsettled:
            row.group = self._choose(row, exact or named or in_use, fitting)
        if overruled:
            yield (
                f"{_rows(overruled)}: the vehicle {rows[0].vehicle} is of the group {overruled[0].group}, "
                "whatever the column group says; to use another group, change the vehicle"
            )
        names = {group.name for row in rows if (group := self._by_id.get(str(row.group)))}
        if len(names) > 1:
            yield (
                f"{_rows(rows)}: the vehicle {rows[0].vehicle} stands with several groups "
                f"({', '.join(sorted(map(str, names)))}), and counts as one vehicle of each"
            )

    def _is_deleted(self, row: PlanRow, named: list[BasedGroup]) -> bool:
        """Whether its group is gone, and no other vehicle was typed in. One day of a truck may go alone."""
        if row.group is None or row.group in self._by_id:
            return False
        group, label = loose_id(row.group), loose_id(row.vehicle)
        return not named or (group != label and group.startswith(label))

    def _choose(self, row: PlanRow, options: list[BasedGroup], fitting: list[PlanRow]) -> str | None:
        """The group of a row whose own cell is empty or out of date."""
        if not options:
            sole = next(iter(self._by_id)) if len(self._by_id) == 1 else None
            return fitting[0].group if fitting else sole
        if len(options) > 1 and (old := self._by_id.get(str(row.group))):  # It stays on its day.
            same_day = [g for g in options if g.shift_start < old.shift_end and old.shift_start < g.shift_end]
            options = same_day or options
        if len(options) > 1:
            on_trip = {other.group for other in fitting if other.trip == row.trip}
            options = [group for group in options if group.id in on_trip] or options
        if len(options) > 1 and (leaves := row.stated.get("departure")) is not None:
            options = [g for g in options if g.shift_start - MINUTE <= leaves <= g.shift_end] or options
        if len(options) > 1:
            ids = ", ".join(sorted(str(group.id) for group in options)[:20])
            raise InputError(
                f"{_rows([row])}: {brief(row.vehicle)} could be any of {ids}; give one as its group"
            )
        return options[0].id


def _rows(rows: list[PlanRow]) -> str:
    return rows_text(row.mention() for row in rows)
