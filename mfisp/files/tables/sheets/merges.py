"""Merged cells, which store their value in the top left cell alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mfisp.data.limits import MAX_LIST_COLUMNS
from mfisp.files.cells.values import Cell
from mfisp.files.tables.sheets.table import Row


class MergedRange(NamedTuple):
    """Rows are counted from 1 and columns from 0, and the last of each belongs to it."""

    top: int
    left: int
    bottom: int
    right: int


class Merges:
    """A sheet's merged ranges. Each has to be added before its top row is read."""

    def __init__(self, ranges: Iterable[MergedRange] = ()) -> None:
        self._by_top: defaultdict[int, list[MergedRange]] = defaultdict(list)
        for area in ranges:
            self.add(area)

    def add(self, area: MergedRange) -> None:
        self._by_top[area.top].append(area)

    def filled_in(self, rows: Iterable[Row]) -> Iterator[Row]:
        """The rows, with each range's value in all of its cells. A row that has nothing else stays empty."""
        under_way: dict[int, tuple[MergedRange, Cell]] = {}  # by their left columns
        for row in rows:
            under_way = {left: entry for left, entry in under_way.items() if entry[0].bottom >= row.number}
            from_above = tuple(under_way)
            beginning = self._by_top.pop(row.number, ())
            is_title = beginning and sum(cell is not None for cell in row.cells) == 1
            for area in beginning:
                if (value := row.at(area.left)) is not None and not (is_title and area.bottom == area.top):
                    under_way[area.left] = area, value
            for area, value in under_way.values():
                end = max(min(area.right + 1, MAX_LIST_COLUMNS), area.left + 1)
                row.cells.extend([None] * (end - len(row.cells)))
                row.cells[area.left : end] = [value] * (end - area.left)
            yield row._replace(merged=from_above) if from_above else row
