"""Tables of keys and values."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from mfisp.errors import InputError, brief, suggestion
from mfisp.files.cells.names import fold_header, split_unit
from mfisp.files.cells.values import Cell, fold, text_of
from mfisp.files.json_document import require_known_format
from mfisp.files.tables.sheets.columns import MatchedColumns, columns_by_name
from mfisp.files.tables.sheets.table import InputTable, Problems, Source

_FIELDS = {
    "key": ("setting", "parameter", "参数", "设置", "name"),
    "value": ("值", "数值"),
    "unit": ("units", "单位"),
}
_MOST_ROWS = 1_000


class PlacedValue(NamedTuple):
    """A setting's value, where it stands, and the units that its key and its row state."""

    value: Cell
    place: str
    units: tuple[str, ...] = ()


def require_columns(table: InputTable, columns: MatchedColumns, names: Iterable[str]) -> None:
    found = brief(", ".join(table.headings))
    missing = [name for name in names if name not in columns.fields]
    if missing:
        place = table.place(table.header)
        raise InputError(
            *(f"{place}: the column {name} is missing; the header is {found}" for name in missing)
        )


def read_entries(
    source: Source,
    name: str,
    keys: Collection[str],
    problems: Problems,
    other_names: Mapping[str, Iterable[str]] | None = None,
) -> tuple[dict[str, PlacedValue], InputTable]:
    """The keys that have a value. A row that holds only an unknown word is a heading or a note."""
    words = {name for own, others in _FIELDS.items() for name in (own, *others)}
    table = InputTable(source.grid(name, words), words, problems)
    columns = columns_by_name(table.headings, _FIELDS)
    require_columns(table, columns, ("key", "value"))
    key_column, value_column = columns.fields["key"], columns.fields["value"]
    known = {fold(other): key for key in keys for other in (key, *(other_names or {}).get(key, ()))}
    entries: dict[str, PlacedValue] = {}
    for row in table.rows(_MOST_ROWS, "settings"):
        if (value := row.at(value_column)) is None:
            continue
        written = text_of(row.at(key_column))
        key = known.get(fold_header(written))
        if key is None:
            table.complain(row, key_column, f"unknown setting {brief(written)}; {suggestion(written, keys)}")
        elif key in entries:
            table.complain(row, key_column, f"{key} is set twice")
        else:
            units = (split_unit(written)[1], text_of(row.at(columns.fields.get("unit"))))
            entries[key] = PlacedValue(value, table.place(row, value_column), tuple(filter(None, units)))
    return entries, table


def require_format(entries: dict[str, PlacedValue], kind: str, newest_version: int) -> int | None:
    """The version that the tables are stamped with. Those that a planner made have none."""
    marker: dict[str, object] = {}
    for key in entries.keys() & {"format", "version"}:
        text = text_of(entries[key].value).removesuffix(".0").removesuffix(",0")
        marker[key] = int(text) if text.isdecimal() and len(text) < 10 else text
    require_known_format(dict(marker), kind, newest_version)
    version = marker.get("version")
    return version if isinstance(version, int) else None
