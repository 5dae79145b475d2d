"""An instance's settings table, with a what-if run's overrides on top."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from mfisp.data.fleet import Vehicle
from mfisp.data.instance import Costs
from mfisp.data.schema import Record
from mfisp.errors import InputError
from mfisp.files.cells.dates import Dates
from mfisp.files.cells.numbers import Numbers, decimal_marks
from mfisp.files.cells.values import Cell, text_of
from mfisp.files.instance_json import FORMAT, VERSION
from mfisp.files.settings import READING_SETTINGS, SETTINGS, reading_setting, setting_number
from mfisp.files.tables.sheets.csv_files import Folder
from mfisp.files.tables.sheets.key_values import PlacedValue, read_entries, require_format
from mfisp.files.tables.sheets.table import InputTable, Problems, Source

_KEYS = (*SETTINGS, *READING_SETTINGS, "name", "format", "version")
_NUMERIC = tuple(key for key in SETTINGS if key != "start")
_OVERRIDE = "--set"


class TableSettings:
    """Reading them notes their problems, and leaves out what could not be read."""

    def __init__(self, source: Source, name: str, overrides: Mapping[str, Any], problems: Problems) -> None:
        self._problems = problems
        self._entries: dict[str, PlacedValue] = {}
        self._table: InputTable | None = None
        if isinstance(source, Folder):
            source.encoding = reading_setting("encoding", overrides.get("encoding")) or _declared(
                source, name
            )
        with problems.collecting():
            self._entries, self._table = read_entries(source, name, _KEYS, problems)
        require_format(self._entries, FORMAT, VERSION)
        self._entries |= {key: PlacedValue(value, f"{_OVERRIDE} {key}") for key, value in overrides.items()}
        self._reading: dict[str, str | None] = {}
        for key in self._entries.keys() & READING_SETTINGS:
            with problems.collecting(self._entries[key].place):
                self._reading[key] = reading_setting(key, text_of(self._entries[key].value))
        self.fields = self._numeric_fields()
        if "name" in self._entries:
            self.fields["name"] = text_of(self._entries["name"].value)

    def numbers(self, table: InputTable, *evidence: set[str]) -> Numbers:
        """A reader that goes by the setting `decimal`, or else by the decimal marks that were seen."""
        chosen = set(self._reading.get("decimal") or "")
        return Numbers(chosen, *evidence, point_by_default=table.grid.comma_separated)

    def calendar(self, due_dates: Iterable[Cell]) -> tuple[Dates, datetime | None]:
        """The start and the due dates settle the order of day and month for each other."""
        entry = self._entries.get("start", PlacedValue(None, ""))
        dates = Dates(self._reading.get("date_order"), [entry.value, *due_dates])
        if entry.value is None:
            return dates, None
        with self._problems.collecting(entry.place):
            self.fields["start"] = dates.start(entry.value)
        return dates, self.fields.get("start", datetime.min)  # a bad start is reported once, not per order

    def _numeric_fields(self) -> dict[str, Any]:
        if self._table is None:
            return {}
        entries = {key: self._entries[key] for key in _NUMERIC if key in self._entries}
        own = [entry.value for entry in entries.values() if not entry.place.startswith(_OVERRIDE)]
        numbers = self.numbers(self._table, decimal_marks(own))
        values = {}
        for key, (cell, place) in entries.items():
            with self._problems.collecting(place):
                if place.startswith(_OVERRIDE):
                    values[key] = setting_number(cell, self._reading.get("decimal"))
                else:
                    values[key] = numbers.hours(cell) if key == "turnaround" else numbers.number(cell)
        fields = {"vehicle": self._record(Vehicle, values), "costs": self._record(Costs, values)}
        if "road_factor" in values:
            if isinstance(values["road_factor"], float) and not values["road_factor"] > 0:
                self._problems.add(entries["road_factor"].place, "road_factor must be greater than 0")
            return fields | {"road_factor": values["road_factor"]}
        return fields

    def _record(self, kind: type[Record], values: Mapping[str, Any]) -> Record | None:
        assert self._table is not None
        try:
            return kind.parse({key: values[key] for key in kind.model_fields if key in values})
        except InputError as error:
            for problem in error.problems:
                key = problem.partition(":")[0]
                if key not in self._entries:
                    self._problems.add(self._table.grid.place, problem)
                elif key in values:
                    self._problems.add(self._entries[key].place, problem)
        return None


def _declared(folder: Folder, name: str) -> str | None:
    """The encoding that the settings name. Any code page will do to find it, since it is ASCII."""
    with suppress(InputError):
        entries, _ = read_entries(Folder(folder.path, "latin-1"), name, _KEYS, Problems())
        if "encoding" in entries:
            return reading_setting("encoding", text_of(entries["encoding"].value))
    return None
