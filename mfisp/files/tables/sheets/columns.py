"""Which column of a table holds which field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mfisp.files.cells.names import fold_header

EXTRA = "extra:"


@dataclass
class MatchedColumns:
    """Column numbers by field, and by the name of each of a planner's own columns."""

    fields: dict[str, int] = field(default_factory=dict)
    extras: dict[str, int] = field(default_factory=dict)

    def keep_as_text(self, name: str, column: int) -> None:
        self.extras[f"{name} {column + 1}" if name in self.extras else name] = column


def columns_by_name(headings: Sequence[str], names: Mapping[str, Sequence[str]]) -> MatchedColumns:
    """For each field, the first column that has its own name, or else the first of its other `names`."""
    words, columns = [*map(fold_header, headings)], MatchedColumns()
    for own, others in names.items():
        if found := [words.index(word) for word in map(fold_header, (own, *others)) if word in words]:
            columns.fields[own] = found[0]
    return columns
