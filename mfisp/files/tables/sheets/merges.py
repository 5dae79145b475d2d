"""Merged cells, which store their value in the top left cell alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mfisp.files.cells.values import Cell
from mfisp.files.tables.sheets.table import Row


class MergedRange(NamedTuple):
    """Rows are counted from 1 and columns from 0, and the last of each belongs to it."""

    top: int
    left: int
    bottom: int
    right: int


def unmerged(rows: Iterable[Row], ranges: Iterable[MergedRange], widest: int) -> Iterator[Row]:
    """The rows, with each range's value in all of its cells. A row that has nothing else stays empty."""
    beginning = defaultdict(list)
    for area in ranges:
        beginning[area.top].append(area)
    under_way: list[tuple[MergedRange, Cell]] = []
    for row in rows:
        under_way = [(area, value) for area, value in under_way if area.bottom >= row.number]
        from_above = tuple(area.left for area, _ in under_way)
        is_title = sum(cell is not None for cell in row.cells) == 1
        for area in beginning.get(row.number, ()):
            if (value := row.at(area.left)) is not None and not (is_title and area.bottom == area.top):
                under_way.append((area, value))
        for area, value in under_way:
            end = min(area.right + 1, max(widest, area.left + 1))
            row.cells.extend([None] * (end - len(row.cells)))
            row.cells[area.left : end] = [value] * (end - area.left)
        yield row._replace(merged=from_above) if from_above else row
