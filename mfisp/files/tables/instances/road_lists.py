"""Roads as a list, with a row for each pair of sites."""

from collections.abc import Collection, Sequence

import numpy as np

from mfisp.errors import InputError, listing
from mfisp.files.cells.names import fold_header, id_mender, split_unit
from mfisp.files.cells.numbers import decimal_marks
from mfisp.files.cells.units import Amounts, unit_spans
from mfisp.files.cells.values import text_of
from mfisp.files.columns.column import declared_names
from mfisp.files.columns.tables import ROAD_LIST
from mfisp.files.columns.versions import FormatVersion
from mfisp.files.tables.instances.context import ReadingContext
from mfisp.files.tables.instances.matching import TableColumns, match_columns, vocabulary
from mfisp.files.tables.instances.road_cells import note_odd_unit, road_in, road_unit
from mfisp.files.tables.instances.road_sites import Destinations, RoadSites
from mfisp.files.tables.sheets.table import InputTable

WORDS = vocabulary(ROAD_LIST, FormatVersion())
_ENDS = {
    end: {end, *(fold_header(heading.text) for heading in declared_names(ROAD_LIST.columns[end].headings))}
    for end in ("from", "to")
}
_MOST_PAIRS_NAMED = 20


def is_header(words: Collection[str]) -> bool:
    return all(names.intersection(words) for names in _ENDS.values())


def read_road_list(
    context: ReadingContext, table: InputTable, name: str, wanted: Sequence[str], destinations: Destinations
) -> dict[str, np.ndarray]:
    """The first of the `wanted` matrices, and those of the others that have a column."""
    context.compatibility.requires(ROAD_LIST.version)
    columns = _columns(table, wanted[0])
    rows = list(table.rows(ROAD_LIST.most_rows, ROAD_LIST.plural))
    ends = [[text_of(row.at(columns.fields[end])) for row in rows] for end in _ENDS]
    labels = [*dict.fromkeys(ends[0] + ends[1])]
    sites = RoadSites(context.factories, destinations, labels)
    # A name stands in many rows, and may be spelt in several ways. But 7 and 007 are then two sites.
    mend = id_mender(sites.labels)
    mended = {label: mend(label) for label in labels if not label.isdecimal()}
    sites.numbers = {
        label: sites.numbers[own] for label, own in mended.items() if own in sites.numbers
    } | sites.numbers
    pairs = [(sites.numbers.get(origin), sites.numbers.get(to)) for origin, to in zip(*ends, strict=True)]
    matrices = {}
    for matrix in filter(columns.fields.__contains__, wanted):
        column = columns.fields[matrix]
        unit = road_unit(context, table, matrix, name if matrix == wanted[0] else "", [columns.units[column]])
        numbers = context.settings.numbers(table, decimal_marks(row.at(column) for row in rows))
        amounts = Amounts(numbers, ROAD_LIST.columns[matrix].unit, unit)
        values = np.full((len(sites.labels), len(sites.labels)), np.nan)
        for row, (origin, to) in zip(rows, pairs, strict=True):
            if origin is not None and to is not None and (origin != to or row.at(column) not in (None, "-")):
                road = road_in(table, row, column, amounts)
                if not np.isnan(values[origin, to]) and values[origin, to] != road:
                    table.complain(row, column, "a second row for this pair of sites, with another value")
                values[origin, to] = road
        np.fill_diagonal(values, np.nan_to_num(values.diagonal(), posinf=np.inf))
        _require_all_pairs(table, sites, values)
        if not unit:
            note_odd_unit(context, table, matrix, values)
        matrices[matrix] = sites.between_sites(values)
    used = {columns.fields[field] for field in (*_ENDS, *matrices)}
    if unused := [heading for column, heading in enumerate(table.headings) if heading and column not in used]:
        context.lines.append(f"{table.grid.place}: not used for planning: {listing(unused)}.")
    return matrices


def _columns(table: InputTable, matrix: str) -> TableColumns:
    """With just one column beside the two ends, its heading may be anything."""
    columns = match_columns(table.headings, ROAD_LIST, FormatVersion())
    if matrix not in columns.fields and len(columns.fields) == len(_ENDS) and len(columns.extras) == 1:
        ((heading, column),) = columns.extras.items()
        in_words = (unit for unit, _ in unit_spans(heading, ROAD_LIST.columns[matrix].unit))
        columns.fields[matrix], columns.units[column] = column, split_unit(heading)[1] or next(in_words, "")
    for field, (_, second, *_) in columns.candidates.items():
        raise InputError(f"{table.place(table.header, second)}: a second column for {field}; keep one")
    if missing := [field for field in (*_ENDS, matrix) if field not in columns.fields]:
        raise InputError(f"{table.place(table.header)}: a list of roads needs a column {missing[0]}")
    return columns


def _require_all_pairs(table: InputTable, sites: RoadSites, values: np.ndarray) -> None:
    lacking = np.isnan(values)
    if count := int(lacking.sum()):
        pairs = [
            f"{sites.labels[origin]} to {sites.labels[to]}"
            for origin in np.flatnonzero(lacking.any(axis=1))[:_MOST_PAIRS_NAMED]
            for to in np.flatnonzero(lacking[origin])[:_MOST_PAIRS_NAMED]
        ][:_MOST_PAIRS_NAMED]
        more = f" and {count - len(pairs):,} more" * (count > len(pairs))
        raise InputError(
            f"{table.grid.place}: no row for {', '.join(pairs)}{more}; "
            "each direction needs one, which may say 'no road'"
        )
