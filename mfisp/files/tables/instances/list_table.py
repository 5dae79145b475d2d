"""A table with a row for each order, factory, group, lock, customer or product."""

from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from itertools import zip_longest
from typing import Any

from mfisp.data.limits import MAX_LIST_COLUMNS
from mfisp.errors import InputError, brief, listing
from mfisp.files.cells.choices import says_nothing
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.values import Cell, text_of
from mfisp.files.tables.instances import asides
from mfisp.files.tables.instances.context import ReadingContext
from mfisp.files.tables.instances.drafts import RowDraft
from mfisp.files.tables.instances.headings import LOOKUP_KEYS, TEXT, VERSION_1_FIELDS, Layout
from mfisp.files.tables.sheets.columns import EXTRA, PROCESSING, STOCK, match_columns, vocabulary
from mfisp.files.tables.sheets.table import InputTable, Row, Source, column_letters

_STANDS_FOR = {"earliest": "window", "latest": "window", "shift_start": "shift", "shift_end": "shift"}
_ADDED_UP = ("weight", "volume", "quantity", "count")


class ListTable:
    """Opening it finds the header, the meaning of each column, and the rows that are things.

    Attributes:
        version: What it is stamped with, or None if a planner made it.
        readers: How to read each field, and each heading such as `processing:Leeds`, from a row.
    """

    def __init__(
        self, context: ReadingContext, source: Source, name: str, role: str, layout: Layout, version: object
    ) -> None:
        self.context, self.layout, self.version = context, layout, version
        fields = VERSION_1_FIELDS[layout.noun] if version == 1 else layout.fields
        self.factories = context.factories if "processing" in fields else []
        words = vocabulary(fields) | set(map(fold_header, context.column_map.headings(role)))
        self.table = table = InputTable(source.grid(name, words), words, context.problems)
        self._require_narrow(table.header)
        mapped = context.column_map.meanings(role, table.headings, fields, self.factories)
        self.mapped = {column for column, meaning in mapped.items() if meaning.target}
        self.columns = match_columns(table.headings, fields, self.factories, mapped, version == 1)
        self.rows = [self._require_narrow(row) for row in table.rows(layout.most_rows, layout.plural)]
        self.readers: dict[str, tuple[int, Callable[[Cell], Any]]] = {}
        self.partners: dict[str, list[int]] = {}  # the further columns of a field that is joined from several
        self.doubles: dict[int, str] = {}  # columns that could be a field, beside the one with its name
        self._unheaded = [column for column, heading in enumerate(table.headings) if not heading]
        self._check_spelling()
        if self.rows and (units := asides.units_row(self, self.rows[0])) is not None:
            self._take_units(self.rows.pop(0), units)

    @property
    def place(self) -> str:
        return self.table.grid.place

    @cached_property
    def cells(self) -> dict[int, tuple[Cell, ...]]:
        """By column, once the rows that are not things have been left out."""
        return dict(enumerate(zip_longest(*(row.cells for row in self.rows))))

    @cached_property
    def _column_of(self) -> dict[str, int]:
        return {
            target: column for column, target in reversed(self.columns.targets().items())
        } | self.columns.fields

    def kind(self, target: str) -> str:
        """The unit or kind of a field, or of a heading such as `processing:Leeds`."""
        if target.startswith((PROCESSING, STOCK, EXTRA)):
            return "h" if target.startswith(PROCESSING) else "time" if target.startswith(STOCK) else TEXT
        return self.layout.kind(target)

    def leave_out_asides(self, needed: Collection[Collection[str]] = ()) -> None:
        """Totals and footers. A real row has a value for one field out of each of the `needed`."""
        skipped = list(asides.aside_rows(self, needed))
        numbers = {row.number for row in skipped}
        self.rows = [row for row in self.rows if row.number not in numbers]
        if skipped:
            shown = [
                f"row {row.number} ({brief(text_of(next(filter(None, row.cells), 0)))})" for row in skipped
            ]
            self.note(f"skipped as totals or remarks: {listing(shown, 10)}")

    def note_what_a_sheet_hides(self) -> None:
        if hidden := [row.number for row in self.rows if row.hidden]:
            self.note(f"hidden rows are planned too: row {listing(hidden)}; delete any that should not be")
        for name in self.columns.fields.keys() & _ADDED_UP:
            if rows := [row.number for row in self.rows if self.columns.fields[name] in row.merged]:
                self.note(f"a merged {name} counts in full for each of its rows: row {listing(rows)}")

    def note(self, text: str) -> None:
        self.context.notes.append(f"{self.place}: {text}")

    def complain(self, row: Row, target: str | None, problem: str) -> None:
        spellings = (target, _STANDS_FOR.get(target or ""), (target or "").partition(":")[0])
        columns = [self._column_of[name] for name in spellings if name in self._column_of]
        column = next(
            (column for column in columns if row.at(column) is not None), min(columns, default=None)
        )
        if column is None and target:
            problem = f"{target}: {problem}" if problem == "is empty" else problem
        self.table.complain(row, column, problem)

    def advice_if_own(self, column: int) -> str:
        return f"if it is a column of your own, head it {EXTRA + self.table.headings[column]!r}"

    def id_in(self, row: Row) -> str | None:
        """Several columns that the `columns` table gives for the id are joined, as in 4500100-10."""
        cells = [row.at(column) for column in (self.columns.fields.get("id"), *self.partners.get("id", ()))]
        return None if cells[0] is None else "-".join(text_of(cell) for cell in cells if cell is not None)

    def drafts(self) -> list[RowDraft]:
        """One for each row. An id must be there, and only once."""
        drafts = [self.draft(row) for row in self.rows]
        rows: dict[str, int] = {}
        for draft in drafts if "id" in self.columns.fields else ():
            draft.require("id")
            if (name := draft.values.get("id")) and rows.setdefault(
                name, draft.row.number
            ) != draft.row.number:
                advice = "; a columns table can join two columns into the id" * (self.layout.noun == "order")
                draft.complain("id", f"{name} is a duplicate of row {rows[name]}{advice}")
        return drafts

    def draft(self, row: Row) -> RowDraft:
        draft = RowDraft(self, row, {}, dict(self._extras(row)))
        cells, width, values = row.cells, len(row.cells), draft.values
        for target, (column, read) in self.readers.items():
            cell: Any = cells[column] if column < width else None
            if target in self.partners:
                cell = [cell, *map(row.at, self.partners[target])]
            try:
                if cell is not None and (value := read(cell)) is not None:
                    values[target] = value
            except InputError as error:
                if not says_nothing(cell):
                    draft.fail(target, *error.problems)
        return draft

    def _extras(self, row: Row) -> Iterator[tuple[str, str]]:
        for name, column in self.columns.extras.items():
            if (cell := row.at(column)) is not None:
                yield name, text_of(cell)
        for column in (*self._unheaded, *range(len(self.table.headings), len(row.cells))):
            if (cell := row.at(column)) is not None:
                yield f"column {column_letters(column)}", text_of(cell)

    def _require_narrow(self, row: Row) -> Row:
        if len(row.cells) > MAX_LIST_COLUMNS:
            raise InputError(f"{self.table.place(row)}: over the limit of {MAX_LIST_COLUMNS:,} columns")
        return row

    def _check_spelling(self) -> None:
        """Tables made before a field existed may have a column like it, so that gets only a note."""
        first_fields = VERSION_1_FIELDS.get(self.layout.noun, self.layout.fields)
        for column, meant in self.columns.misspelt.items():
            doubt = f"looks like a misspelling of {meant!r}; correct it, or, {self.advice_if_own(column)}"
            if self.layout.noun not in LOOKUP_KEYS and (meant in first_fields or meant in self.factories):
                self.table.complain(self.table.header, column, doubt)
            else:
                self.note(f"{brief(self.table.headings[column])} is not used, but {doubt}")

    def _take_units(self, row: Row, units: dict[int, str]) -> None:
        for column, unit in units.items():
            stated = self.columns.units.get(column)
            if not stated:
                self.columns.units[column] = unit
            elif column not in self.mapped and not asides.same_unit(
                stated, unit, self.kind(self.columns.targets()[column])
            ):
                self.table.complain(
                    row, column, f"the unit is {unit} here, but {stated} in the heading; keep one"
                )
