"""Road matrices with ids in the first row and column."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from mfisp.data.limits import MAX_COLUMNS, MAX_MAGNITUDE
from mfisp.data.matrices import NO_ROAD
from mfisp.errors import InputError, listing, located
from mfisp.files.cells.names import fold_header, id_mender, loose_id, split_unit
from mfisp.files.cells.numbers import decimal_marks
from mfisp.files.cells.units import Amounts, conversion, is_unit
from mfisp.files.cells.values import Cell, fold, text_of
from mfisp.files.tables.instances.context import ReadingContext
from mfisp.files.tables.sheets.catalogue import stem
from mfisp.files.tables.sheets.table import FAILED, InputTable, Row, Source

NO_ROAD_TEXT = "no road"
_UNITS = {"distances": "km", "travel_times": "h"}
_PLAIN = {".": re.compile(r"[0-9.;]*"), ",": re.compile(r"[0-9,;]*")}
_Place = tuple[str, str]  # factory, order or customer, and its id


def _qualified(place: _Place) -> str:
    return ":".join(place)


def _labels(places: Sequence[_Place]) -> list[str]:
    uses = Counter([*(name for _, name in places), *map(_qualified, places)])
    return [place[1] if uses[place[1]] == 1 else _qualified(place) for place in places]


def site_labels(factories: Sequence[str], orders: Sequence[str]) -> list[str]:
    """Each site's id, or `factory:ID` and `order:ID` where the id alone would not tell which is meant."""
    return _labels([*(("factory", name) for name in factories), *(("order", name) for name in orders)])


class MatrixReader:
    """Rows and columns for other sites are skipped, so that one matrix can serve many days.

    `orders` gives each order's customer, if it has one among the `customers`, whose id may stand for it.
    """

    def __init__(
        self, context: ReadingContext, orders: Mapping[str, str | None], customers: Collection[str]
    ) -> None:
        self._context, self._orders, self._customers = context, orders, customers
        self._labels: list[str] = []
        self._sites: dict[str, int] = {}

    def read(self, source: Source, name: str, matrix: str) -> np.ndarray:
        factories = [("factory", factory) for factory in self._context.factories]
        candidates = [*factories, *(("order", order) for order in self._orders)]
        candidates += [("customer", customer) for customer in set(self._orders.values()) if customer]
        words = {
            fold_header(text)
            for place in candidates
            for text in (place[1], loose_id(place[1]), _qualified(place))
        }
        table = InputTable(source.grid(name, words), words, self._context.problems)
        sites = [*factories, *self._destinations(table.headings)]
        places = {place: number for number, place in enumerate(dict.fromkeys(sites))}
        self._labels = _labels(list(places))
        self._sites = {label: number for number, label in enumerate(self._labels)}
        self._sites |= {_qualified(place): number for place, number in places.items()}
        columns = self._columns(table)
        self._require_all(columns, f"{table.place(table.header)}: no column for")
        rows = self._sites | {table.headings[column]: place for place, column in columns.items()}
        unit = self._unit(table, name, matrix, columns.values())
        values = self._fill(
            table, [columns[place] for place in range(len(places))], rows, _UNITS[matrix], unit
        )
        if any(kind == "customer" for kind, _ in places):
            np.fill_diagonal(values, 0)
            numbers = [places[site] for site in sites]
            values = values[np.ix_(numbers, numbers)]
        values.flags.writeable = False
        return values

    def _destinations(self, headings: Sequence[str]) -> Iterable[_Place]:
        """An order goes by its customer, unless the matrix has the order's own id and no customer has."""
        present = set(map(loose_id, headings))
        taken = set(map(loose_id, (*self._customers, *self._context.factories)))
        for order, customer in self._orders.items():
            has_own = loose_id(f"order:{order}") in present or (
                loose_id(order) in present and loose_id(order) not in taken
            )
            yield ("order", order) if customer is None or has_own else ("customer", customer)

    def _unit(self, table: InputTable, name: str, matrix: str, used: Collection[int]) -> str:
        """From the table's name, as in `distances (miles)`, or from its corner."""
        own, corner = _UNITS[matrix], "" if 0 in used else table.headings[0]
        in_corner = (text for text in (split_unit(corner)[1], corner) if text and is_unit(text, own))
        stated = [*filter(None, [split_unit(stem(name))[1]]), *in_corner]
        with located(table.grid.place):
            if len({conversion(unit, own) for unit in stated}) > 1:
                raise InputError(f"its unit is stated as both {' and '.join(stated)}; keep one")
        unit = next(iter(stated), "")
        how = f"converted from {unit} to {own}" if conversion(unit, own) != 1 else f"in {own}"
        self._context.lines.append(f"{table.grid.place} gives the {matrix.replace('_', ' ')}, {how}.")
        return unit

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
        self, table: InputTable, columns: list[int], sites: dict[str, int], own: str, unit: str
    ) -> np.ndarray:
        settings = self._context.settings
        others = sorted(set(range(len(table.headings) + 1)) - set(columns))
        times, over = conversion(unit, own).as_integer_ratio()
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
                if (values := _at_once(cells, settings.numbers(table, marks).mark)) is None:
                    marks |= decimal_marks(cells)
                    awkward.append((site, row))
                else:
                    matrix[site] = values if times == over else values * float(times) / float(over)
        amounts = Amounts(settings.numbers(table, marks), own, unit)
        for site, row in awkward:
            for to, column in enumerate(columns):
                if to != site or row.at(column) not in (None, "-"):
                    matrix[site, to] = _one_by_one(table, row, column, amounts)
        self._require_all(seen, f"{table.grid.place}: no row for")
        return matrix

    def _require_all(self, found: Iterable[int], complaint: str) -> None:
        missing = [self._labels[site] for site in sorted(set(range(len(self._labels))) - set(found))]
        if missing:
            raise InputError(f"{complaint} {listing(missing, 20)}")


def _one_by_one(table: InputTable, row: Row, column: int, amounts: Amounts) -> float:
    cell = row.at(column)
    if isinstance(cell, str) and fold(cell) in (fold(NO_ROAD_TEXT), "无路", "不通"):
        return NO_ROAD
    value = table.read(row, column, amounts)
    if isinstance(value, float) and 0 <= value <= MAX_MAGNITUDE:
        return value
    if value is None:
        table.complain(row, column, f"is empty; if there is no road, write {NO_ROAD_TEXT!r}")
    elif value is not FAILED:
        table.complain(row, column, f"must be from 0 to {MAX_MAGNITUDE:g}, not {value}")
    return 0.0


def _at_once(cells: list[Cell], mark: str | None) -> np.ndarray | None:
    """A row of plain numbers, converted without a Python call for each."""
    kinds = set(map(type, cells))
    if str in kinds and NO_ROAD_TEXT in cells:
        is_road = [cell != NO_ROAD_TEXT for cell in cells]
        values = np.full(len(cells), NO_ROAD)
        if (roads := _at_once([cell for cell in cells if cell != NO_ROAD_TEXT], mark)) is None:
            return None
        values[is_road] = roads
        return values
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
