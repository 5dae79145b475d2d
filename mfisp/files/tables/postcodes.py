"""The planner's table of postcodes."""

from pathlib import Path

from mfisp.data.limits import MAX_LIST_BYTES
from mfisp.errors import InputError, brief, listing, located
from mfisp.files.cells.choices import says_nothing
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.units import Amounts
from mfisp.files.cells.values import text_of
from mfisp.files.columns.tables import POSTCODES
from mfisp.files.columns.versions import FormatVersion
from mfisp.files.tables.instances.matching import match_columns, vocabulary
from mfisp.files.tables.sheets.catalogue import holders
from mfisp.files.tables.sheets.csv_files import CsvFile
from mfisp.files.tables.sheets.key_values import require_columns
from mfisp.files.tables.sheets.table import InputTable, NamedSource, Problems, Source
from mfisp.files.tables.sheets.workbooks import open_workbook
from mfisp.files.text import read_bytes
from mfisp.maps.spelling import postcode_key

_LIMITS = {"lat": 90, "lon": 180}
_DEGREES = [Amounts(Numbers({mark}), "degrees") for mark in ".,"]  # They never run to thousands.


def read_postcodes(path: Path, notes: list[str]) -> dict[str, tuple[float, float]]:
    """By their keys. A postcode with several rows lies at their mean."""
    words, problems = vocabulary(POSTCODES, FormatVersion()), Problems()
    points: dict[str, list[tuple[float, ...]]] = {}
    with located(path):
        source, name = _open(path)
    with problems.raised_together():
        table = InputTable(source.grid(name, words), words, problems)
        columns = match_columns(table.headings, POSTCODES, FormatVersion())
        require_columns(table, columns, POSTCODES.columns)
        fields, unplaced = columns.fields, []
        for row in table.passing_rows(POSTCODES.most_rows, POSTCODES.plural):
            key = postcode_key(text_of(row.at(fields["postcode"])))
            if not key or any((own := row.at(fields[part])) is None or says_nothing(own) for part in _LIMITS):
                unplaced.append(row.number)
                continue
            point = []
            for part, limit in _LIMITS.items():
                try:
                    cell = row.at(fields[part])
                    point.append(_DEGREES["," in text_of(cell)](cell))
                    if abs(point[-1]) > limit:
                        raise InputError(f"must be from -{limit} to {limit}, not {brief(text_of(cell))}")
                except InputError as error:
                    table.complain(row, fields[part], error.problems[0])
            points.setdefault(key, []).append(tuple(point))
    if unplaced:
        notes.append(f"{path.name}: left out for lack of a postcode, lat or lon: row {listing(unplaced)}")
    return {
        key: (sum(p[0] for p in own) / len(own), sum(p[1] for p in own) / len(own))
        for key, own in points.items()
    }


def _open(path: Path) -> tuple[Source, str]:
    data = read_bytes(path, MAX_LIST_BYTES)
    book = open_workbook(data, path)
    source: Source = NamedSource(path.name, book) if book else CsvFile(path.name, data)
    if len(names := holders(POSTCODES.name, source.names) or source.names) != 1:
        raise InputError(f"which of the sheets {listing(names)} has the postcodes? Name it 'postcodes'")
    return source, names[0]
