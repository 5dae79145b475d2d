"""Road matrices with ids in the first row and column."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from mfisp.data.limits import MAX_COLUMNS, MAX_MAGNITUDE
from mfisp.errors import InputError
from mfisp.files.cells.names import fold_header, id_mender, loose_id
from mfisp.files.cells.numbers import decimal_marks
from mfisp.files.cells.values import Cell, text_of
from mfisp.files.tables.instances.settings import TableSettings
from mfisp.files.tables.sheets.table import FAILED, InputTable, Problems, Row, Source

_PLAIN = {".": re.compile(r"[0-9.;]*"), ",": re.compile(r"[0-9,;]*")}


def _qualified(factories: Sequence[str], orders: Sequence[str]) -> list[str]:
    return [f"factory:{factory}" for factory in factories] + [f"order:{order}" for order in orders]


def site_labels(factories: Sequence[str], orders: Sequence[str]) -> list[str]:
    """Each site's id, or `factory:ID` and `order:ID` where the id alone would not tell which is meant."""
    ids, qualified = [*factories, *orders], _qualified(factories, orders)
    uses = Counter([*ids, *qualified])
    return [plain if uses[plain] == 1 else full for plain, full in zip(ids, qualified, strict=True)]


class MatrixReader:
    """Rows and columns for other sites are skipped, so that one matrix can serve many days."""

    def __init__(self, factories: list[str], orders: list[str], settings: TableSettings) -> None:
        self._settings = settings
        self._labels = site_labels(factories, orders)
        self._sites = {label: site for site, label in enumerate(self._labels)}
        self._sites |= {label: site for site, label in enumerate(_qualified(factories, orders))}

    def read(self, source: Source, name: str, in_hours: bool, problems: Problems) -> np.ndarray:
        words = {fold_header(spelling) for label in self._sites for spelling in (label, loose_id(label))}
        table = InputTable(source.grid(name, words), words, problems)
        columns = self._columns(table)
        self._require_all(columns, f"{table.place(table.header)}: no column for")
        sites = self._sites | {table.headings[column]: site for site, column in columns.items()}
        return self._fill(table, [columns[site] for site in range(len(self._labels))], sites, in_hours)

    def _columns(self, table: InputTable) -> dict[int, int]:
        """Each site's column. An id counts in another spelling only where its own is absent."""
        mend = id_mender(self._labels)
        exact = {self._sites[heading] for heading in table.headings if heading in self._sites}
        columns: dict[int, int] = {}
        for column, heading in reversed(list(enumerate(table.headings))):
            site = self._sites.get(heading, self._sites.get(mend(heading)) if heading else None)
            if site is None or (site in exact and heading not in self._sites):
                continue
            if columns.setdefault(site, column) != column and column:  # the corner may hold anything
                table.complain(table.header, column, "a second column for this site")
        return columns

    def _fill(
        self, table: InputTable, columns: list[int], sites: dict[str, int], in_hours: bool
    ) -> np.ndarray:
        others = sorted(set(range(len(table.headings) + 1)) - set(columns))
        matrix = np.zeros((len(columns), len(columns)))
        seen: set[int] = set()
        marks: set[str] = set()
        awkward: list[tuple[int, Row]] = []
        for row in table.rows(MAX_COLUMNS, "sites"):
            label = next((column for column in others if row.at(column) is not None), None)
            site = sites.get(text_of(row.at(label)))
            if site in seen:
                table.complain(row, label, "a second row for this site")
            elif site is not None:
                seen.add(site)
                padded = row.cells + [None] * (len(table.headings) - len(row.cells))
                cells = [padded[column] for column in columns]
                if cells[site] in (None, "-"):
                    cells[site] = "0" if isinstance(cells[site - 1], str) else 0
                marks = marks or decimal_marks(cells)
                if (values := _at_once(cells, self._settings.numbers(table, marks).mark)) is None:
                    marks |= decimal_marks(cells)
                    awkward.append((site, row))
                else:
                    matrix[site] = values
        numbers = self._settings.numbers(table, marks)
        for site, row in awkward:
            for to, column in enumerate(columns):
                if to != site or row.at(column) not in (None, "-"):
                    value = table.read(row, column, numbers.hours if in_hours else numbers.number)
                    if isinstance(value, float) and 0 <= value <= MAX_MAGNITUDE:
                        matrix[site, to] = value
                    elif value is not FAILED:
                        wrong = (
                            "is empty"
                            if value is None
                            else f"must be from 0 to {MAX_MAGNITUDE:g}, not {value}"
                        )
                        table.complain(row, column, wrong)
        self._require_all(seen, f"{table.grid.place}: no row for")
        matrix.flags.writeable = False
        return matrix

    def _require_all(self, found: Iterable[int], complaint: str) -> None:
        missing = [self._labels[site] for site in sorted(set(range(len(self._labels))) - set(found))]
        if missing:
            more = f" and {len(missing) - 20} more" if len(missing) > 20 else ""
            raise InputError(f"{complaint} {', '.join(missing[:20])}{more}")


def _at_once(cells: list[Cell], mark: str | None) -> np.ndarray | None:
    """A row of plain numbers, converted without a Python call for each."""
    kinds = set(map(type, cells))
    plain: Sequence[object] = cells
    if kinds == {str}:
        text = ";".join(cells)  # type: ignore[arg-type]
        if not _PLAIN[mark or "."].fullmatch(text) or (mark is None and "." in text):
            return None
        plain = text.replace(",", ".").split(";")
    elif not kinds <= {int, float}:
        return None
    with suppress(ValueError, OverflowError):
        values = np.array(plain, dtype=float)
        if len(values) == len(cells) and ((values >= 0) & (values <= MAX_MAGNITUDE)).all():
            return values
    return None
