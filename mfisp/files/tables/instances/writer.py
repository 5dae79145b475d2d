"""An instance as tables that read back to the same instance."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from mfisp.data.fleet import VehicleGroup
from mfisp.data.instance import Instance
from mfisp.data.matrices import MATRICES, NO_ROAD, lacks_a_road
from mfisp.data.moments import as_cell, hours_until, time_after
from mfisp.data.sites import Factory, Order
from mfisp.errors import InputError
from mfisp.files.cells.choices import names_cell
from mfisp.files.cells.times import MOST_BARE_HOURS
from mfisp.files.cells.values import Cell, Rows, fold, text_of
from mfisp.files.instance_json import FORMAT, format_version
from mfisp.files.tables.instances import headings
from mfisp.files.tables.instances.headings import LOOKUP_KEYS, VERSION_1_FIELDS, Layout
from mfisp.files.tables.instances.matrices import NO_ROAD_TEXT, site_labels
from mfisp.files.tables.sheets.catalogue import INSTANCE_TABLES, VERSION_1_TABLES, holders
from mfisp.files.tables.sheets.columns import EXTRA, PROCESSING, STOCK, match_columns
from mfisp.files.tables.sheets.csv_files import Folder, write_csv_files

_PLACE = ("x", "y", "lat", "lon")
# The columns that are there even when they are empty, for the planner to fill in.
_ALWAYS = {
    "order": ("id", "weight", "due", "service", "late_penalty"),
    "factory": ("id", "power", "electricity_price", "max_vehicles"),
    "group": ("id", "factory", "count"),
}
_MOST_PAUSES_AS_DATES = 500  # more would not fit a workbook's cell


def instance_tables(instance: Instance) -> dict[str, Rows]:
    cells = _CellWriter(instance)
    factories, orders = ([site.id for site in sites] for sites in (instance.factories, instance.orders))
    tables = {
        "orders": cells.rows(instance.orders, headings.ORDERS.without(*LOOKUP_KEYS), factories),
        "factories": cells.rows(instance.factories, headings.FACTORIES),
    }
    if instance.fleet is not None:
        tables["fleet"] = cells.rows(instance.fleet, headings.FLEET)
    if instance.locked:
        known = set(orders)
        locks: Rows = [[lock.factory, names_cell(lock.stops, known), lock.group] for lock in instance.locked]
        tables["locked"] = [["factory", "stops", "group"], *locks]
    tables["settings"] = _settings_rows(instance)
    labels = site_labels(factories, orders)
    for name in MATRICES:
        if (matrix := getattr(instance, name)) is not None:
            rows = matrix.tolist()
            if lacks_a_road(matrix):
                rows = [[NO_ROAD_TEXT if value == NO_ROAD else value for value in row] for row in rows]
            tables[name] = [
                ["from \\ to", *labels],
                *([label, *row] for label, row in zip(labels, rows, strict=True)),
            ]
    return tables


def write_folder(path: Path, tables: dict[str, Rows]) -> None:
    try:
        path.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    present = Folder(path).names
    is_version_1 = ["version", 1] in tables["settings"]
    targets = {}
    for table in dict.fromkeys([*(VERSION_1_TABLES if is_version_1 else INSTANCE_TABLES), *tables]):
        old = holders(table, present, other_names=table not in tables and not is_version_1)
        if len(old) > (table in tables):
            raise InputError(f"{path / old[-1]}: would be read as part of this instance; move it away first")
        if table in tables:
            # A name such as `distances (miles)` would change the meaning of what is written.
            if old and fold(Path(old[0]).stem) != fold(table) and table in MATRICES:
                raise InputError(
                    f"{path / old[0]}: would be read as part of this instance; move it away first"
                )
            targets[path / (old[0] if old else f"{table}.csv")] = tables[table]
    write_csv_files(targets)


def _settings_rows(instance: Instance) -> Rows:
    settings: dict[str, Cell] = {
        "key": "value",
        "format": FORMAT,
        "version": format_version(instance),
        "name": instance.name,
        "start": instance.start and as_cell(instance.start),
        "timezone": instance.timezone,
    }
    settings |= dict(instance.vehicle) | dict(instance.costs) | {"road_factor": instance.road_factor}
    return [[key, value] for key, value in settings.items() if value is not None]


class _CellWriter:
    def __init__(self, instance: Instance) -> None:
        self._start = instance.start
        groups = {name for group in instance.fleet or () for name in (group.id, group.name) if name}
        self._writers: dict[str, Callable[[Any], Cell]] = {
            **dict.fromkeys(("due", "earliest", "latest", "shift_start", "shift_end"), self._time),
            "opens": self._opens,
            "pauses": self._pauses,
            "vehicles": lambda names: names_cell(names, groups),
            "single_trip": lambda _: "yes",
        }

    def rows(
        self, items: Sequence[Order | Factory | VehicleGroup], layout: Layout, factories: Sequence[str] = ()
    ) -> Rows:
        records = [self._cells(item, layout) for item in items]
        used = {target for record in records for target in record} | set(_ALWAYS[layout.noun])
        if "x" in layout.columns and not used.intersection(_PLACE):
            used |= {"x", "y"}
        targets = [name for name in layout.columns if name in used]
        targets += [PROCESSING + factory for factory in factories]
        targets += [STOCK + factory for factory in factories if STOCK + factory in used]
        targets += dict.fromkeys(EXTRA + name for item in items for name in item.extra)
        return [
            [*_headings(targets, layout, factories)],
            *([*map(record.get, targets)] for record in records),
        ]

    def _cells(self, item: Order | Factory | VehicleGroup, layout: Layout) -> dict[str, Cell]:
        cells: dict[str, Cell] = {EXTRA + name: text for name, text in item.extra.items()}
        for name, field in type(item).model_fields.items():
            value = getattr(item, name)
            if name == "processing":
                cells |= {PROCESSING + factory: hours for factory, hours in value.items()}
            elif name == "stock":
                cells |= {STOCK + factory: self._time(hours) for factory, hours in value.items()}
            elif (
                name != "extra"
                and value is not None
                and (value != field.default or name in _ALWAYS[layout.noun])
            ):
                cells[name] = self._writers[name](value) if name in self._writers else value
        return cells

    def _time(self, hours: float) -> Cell:
        """A date where that loses nothing."""
        if self._start is None:
            return hours if abs(hours) < 1e7 else _in_hours(hours)
        if (time := self._exactly(hours)) is not None:
            return as_cell(time)
        return hours if abs(hours) <= MOST_BARE_HOURS else _in_hours(hours)

    def _exactly(self, hours: float) -> datetime | None:
        with suppress(OverflowError):
            time = self._start and time_after(self._start, timedelta(seconds=round(hours * 3600)))
            if self._start and time and 1900 < time.year < 9999 and hours_until(self._start, time) == hours:
                return time
        return None

    def _in_a_list(self, hours: float, as_date: bool = True) -> str:
        time = self._exactly(hours) if as_date else None
        return text_of(as_cell(time)) if time else _in_hours(hours)

    def _opens(self, opens: float | tuple[float, ...]) -> Cell:
        if not isinstance(opens, tuple):
            return self._time(opens)
        return "; ".join(map(self._in_a_list, opens)) + ";" * (len(opens) == 1)

    def _pauses(self, pauses: Sequence[tuple[float, float]]) -> Cell:
        as_dates = len(pauses) <= _MOST_PAUSES_AS_DATES
        return "; ".join(" to ".join(self._in_a_list(end, as_dates) for end in pause) for pause in pauses)


def _in_hours(hours: float) -> str:
    """1.2500 can only have a decimal point, where 1.250 could have a separator of thousands."""
    text = text_of(hours)
    return f"{text}0 h" if text[-4:-3] == "." and "e" not in text else f"{text} h"


def _headings(targets: list[str], layout: Layout, factories: Collection[str]) -> list[str]:
    """Plain names, except where the reader of either version would take one for something else."""
    written = [
        target.removeprefix(PROCESSING) if target.startswith(PROCESSING) else target.removeprefix(EXTRA)
        for target in targets
    ]
    readers = [(layout.fields, False)]
    if layout.noun in VERSION_1_FIELDS:
        readers.append((VERSION_1_FIELDS[layout.noun], True))
    own_names = {fold(name) for fields, _ in readers for name in fields}
    while True:
        doubtful = {n for n, heading in enumerate(written) if not fold(heading) or fold(heading) in own_names}
        for fields, version_1 in readers:
            columns = match_columns(written, fields, factories, version_1=version_1)
            found = columns.targets()
            doubtful |= {
                n for n, target in enumerate(targets) if found.get(n) != target or n in columns.misspelt
            }
            doubtful |= {n for rivals in columns.rivals.values() for n in rivals}
        # A factory keeps its plain name if marking a column of the planner's settles the doubt.
        doubtful = {n for n in doubtful if written[n] != targets[n]}
        if not doubtful:
            return written
        for n in {n for n in doubtful if targets[n].startswith(EXTRA)} or doubtful:
            written[n] = targets[n]
