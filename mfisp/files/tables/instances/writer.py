"""An instance as tables that read back to the same instance."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from mfisp.data.instance import Instance
from mfisp.data.matrices import MATRICES
from mfisp.data.sites import Order, Site
from mfisp.errors import InputError
from mfisp.files.cells.dates import hours_after, looks_like_serial_date, on_the_clock
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.values import Cell, Rows, fold, text_of
from mfisp.files.instance_json import FORMAT, format_version
from mfisp.files.tables.instances.matrices import site_labels
from mfisp.files.tables.sheets.catalogue import INSTANCE_TABLES, holders
from mfisp.files.tables.sheets.columns import (
    EXTRA,
    FACTORY_FIELDS,
    ORDER_FIELDS,
    PROCESSING,
    Fields,
    match_columns,
    vocabulary,
)
from mfisp.files.tables.sheets.csv_files import Folder, write_csv_files


def instance_tables(instance: Instance) -> dict[str, Rows]:
    factories = [factory.id for factory in instance.factories]
    tables = {
        "orders": _site_rows(instance.orders, ORDER_FIELDS, factories, instance.start),
        "factories": _site_rows(instance.factories, FACTORY_FIELDS, [], None),
        "settings": _settings_rows(instance),
    }
    labels = site_labels(factories, [order.id for order in instance.orders])
    for name in MATRICES:
        if (matrix := getattr(instance, name)) is not None:
            rows = ([label, *row.tolist()] for label, row in zip(labels, matrix, strict=True))
            tables[name] = [["from \\ to", *labels], *rows]
    return tables


def write_folder(path: Path, tables: dict[str, Rows]) -> None:
    try:
        path.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    present = Folder(path).names
    targets = {}
    for table in dict.fromkeys([*INSTANCE_TABLES, *tables]):
        old = holders(table, present)
        if len(old) > (table in tables):
            raise InputError(f"{path / old[-1]}: would be read as part of this instance; move it away first")
        if table in tables:
            targets[path / (old[0] if old else f"{table}.csv")] = tables[table]
    write_csv_files(targets)


def _settings_rows(instance: Instance) -> Rows:
    settings: dict[str, Cell] = {
        "key": "value",
        "format": FORMAT,
        "version": format_version(instance),
        "name": instance.name,
    }
    if (start := instance.start) is not None:
        fits_a_cell = on_the_clock(start, 0) == start and not start.microsecond
        settings["start"] = start if fits_a_cell else start.isoformat(" ")
    settings |= dict(instance.vehicle) | dict(instance.costs) | {"road_factor": instance.road_factor}
    return [[key, value] for key, value in settings.items()]


def _site_rows(sites: Sequence[Site], fields: Fields, factories: list[str], start: datetime | None) -> Rows:
    places = [name for name in ("x", "y", "lat", "lon") if any(getattr(s, name) is not None for s in sites)]
    own = [name for name in fields if name not in ("id", "x", "y", "lat", "lon", "processing")]
    names = ["id", *(places or ["x", "y"]), *own]
    extras = list(dict.fromkeys(name for site in sites for name in site.extra))
    rows: Rows = [[*_headings(names, factories, extras, fields)]]
    for site in sites:
        row = [
            _due(site.due, start) if isinstance(site, Order) and n == "due" else getattr(site, n)
            for n in names
        ]
        if isinstance(site, Order):
            row += map(site.processing.get, factories)
        rows.append([*row, *map(site.extra.get, extras)])
    return rows


def _headings(names: list[str], factories: list[str], extras: list[str], fields: Fields) -> list[str]:
    """Plain names, except where the reader would take one for something else."""
    known = vocabulary(fields)

    def is_plain(name: str) -> bool:
        return (
            bool(fold(name)) and fold_header(name) not in known and not name.startswith((EXTRA, PROCESSING))
        )

    headings = names + [factory if is_plain(factory) else PROCESSING + factory for factory in factories]
    own = [name if is_plain(name) and name not in factories else EXTRA + name for name in extras]
    found = match_columns(headings + own, fields, factories).extras
    return headings + [
        heading if found.get(name) == column else EXTRA + name
        for column, (name, heading) in enumerate(zip(extras, own, strict=True), len(headings))
    ]


def _due(hours: float | None, start: datetime | None) -> Cell:
    """A date where that loses nothing."""
    if hours is None or start is None:
        return hours
    moment = on_the_clock(start, hours)
    if moment and not moment.microsecond and hours_after(start, moment) == hours:
        return moment
    return f"{text_of(hours)} h" if looks_like_serial_date(start, hours) else hours
