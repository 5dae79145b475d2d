"""Roads as a matrix with ids in its first row and column."""

from collections.abc import Collection, Sequence
from itertools import chain, islice

import numpy as np

from mfisp.data.limits import MAX_COLUMNS
from mfisp.errors import InputError, listing
from mfisp.files.cells.names import fold_header, spellings, split_unit
from mfisp.files.cells.numbers import decimal_marks
from mfisp.files.cells.units import Amounts, conversion, is_unit, unit_spans
from mfisp.files.cells.values import Shown, text_of
from mfisp.files.columns.tables import TABLES
from mfisp.files.tables.instances import road_lists
from mfisp.files.tables.instances.context import ReadingContext
from mfisp.files.tables.instances.road_cells import note_odd_unit, road_in, road_unit, roads_at_once
from mfisp.files.tables.instances.road_sites import Destinations, RoadSites
from mfisp.files.tables.sheets.table import HEADER_SEARCH_ROWS, InputTable, Row, Source


def read_roads(
    context: ReadingContext, source: Source, name: str, wanted: Sequence[str], destinations: Destinations
) -> dict[str, np.ndarray]:
    """The first of the `wanted` matrices, and any of the others that a list of roads gives too."""
    site_words = destinations.vocabulary(context.factories)
    grid = source.grid(name, site_words | road_lists.WORDS)
    head = list(islice(grid.rows, HEADER_SEARCH_ROWS))
    grid = grid._replace(rows=chain(head, grid.rows))
    if any(
        road_lists.is_header(
            [word for cell in row.cells[:20] if (word := fold_header(text_of(cell))) not in site_words]
        )
        for row in head
    ):
        table = InputTable(grid, road_lists.WORDS, context.problems)
        return road_lists.read_road_list(context, table, name, wanted, destinations)
    return {
        wanted[0]: _read_matrix(
            context, InputTable(grid, site_words, context.problems), name, wanted[0], destinations
        )
    }


def _read_matrix(
    context: ReadingContext, table: InputTable, name: str, matrix: str, destinations: Destinations
) -> np.ndarray:
    sites, own = RoadSites(context.factories, destinations, table.headings), TABLES[matrix].unit
    columns: dict[int, int] = {}
    for column, heading in reversed(list(enumerate(table.headings))):
        site = sites.numbers.get(heading)
        if (
            site is not None and columns.setdefault(site, column) != column and column
        ):  # the corner may hold anything
            table.complain(table.header, column, "a second column for this site")
    if missing := sites.missing(columns):
        raise InputError(f"{table.place(table.header)}: no column for {listing(missing, 20)}")
    corner = _corner(table, set(columns.values()), sites)
    in_corner = [text for text in (split_unit(corner)[1], corner) if text and is_unit(text, own)]
    unit = road_unit(
        context, table, matrix, name, in_corner or [unit for unit, _ in unit_spans(corner, own)][:1]
    )
    values = _fill(context, table, [columns[site] for site in range(len(columns))], sites, own, unit)
    if not unit:
        note_odd_unit(context, table, matrix, values)
    return sites.between_sites(values)


def _corner(table: InputTable, used: Collection[int], sites: RoadSites) -> str:
    """The heading over the rows' ids, which need not be the first."""
    others = [column for column in range(len(table.headings)) if column not in used]
    over_ids = (
        c for c in others if not c or any(text_of(row.at(c)) in sites.numbers for row in table.first_rows)
    )
    return next((table.headings[column] for column in over_ids), "")


def _fill(
    context: ReadingContext, table: InputTable, columns: list[int], sites: RoadSites, own: str, unit: str
) -> np.ndarray:
    others = sorted(set(range(len(table.headings) + 1)) - set(columns))
    times, over = conversion(unit, own).as_integer_ratio()
    matrix = np.zeros((len(columns), len(columns)))
    by_stored_number = {
        spellings(label)[-1]: site for label, site in sites.numbers.items() if isinstance(label, Shown)
    }
    seen: set[int] = set()
    marks: set[str] = set()
    awkward: list[tuple[int, Row]] = []  # their text waits for all the evidence on the decimal mark

    def one_by_one(site: int, row: Row) -> None:
        amounts = Amounts(context.settings.numbers(table, marks), own, unit)
        for to, column in enumerate(columns):
            if to != site or row.at(column) not in (None, "-"):
                matrix[site, to] = road_in(table, row, column, amounts)

    for row in table.passing_rows(MAX_COLUMNS, "sites"):
        at = next((column for column in others if row.at(column) is not None), None)
        label = text_of(row.at(at))
        site = sites.numbers.get(
            label,
            sites.numbers.get(text_of(label.stored))
            if isinstance(label, Shown)
            else by_stored_number.get(label),
        )
        if site in seen:
            table.complain(row, at, "a second row for this site")
        elif site is not None:
            seen.add(site)
            padded = row.cells + [None] * (len(table.headings) - len(row.cells))
            cells = [padded[column] for column in columns]
            if cells[site] in (None, "-"):
                cells[site] = "0" if isinstance(cells[site - 1], str) else 0
            marks = marks or decimal_marks(cells)
            if (values := roads_at_once(cells, context.settings.numbers(table, marks).mark)) is not None:
                matrix[site] = values if times == over else values * float(times) / float(over)
            elif len(marks := marks | decimal_marks(cells)) == 1 or str not in {
                type(padded[c]) for c in columns
            }:
                one_by_one(site, row)
            else:
                table.keep(row.cells)
                awkward.append((site, row))
    for site, row in awkward:
        one_by_one(site, row)
    if missing := sites.missing(seen):
        raise InputError(f"{table.grid.place}: no row for {listing(missing, 20)}")
    return matrix
