"""Which sheet or file holds which table."""

from collections.abc import Iterable, Sequence
from pathlib import PurePath

from mfisp.data.matrices import MATRICES
from mfisp.errors import InputError
from mfisp.files.cells.names import fold_header, lookalike, split_unit, unit_problem
from mfisp.files.cells.values import fold

REQUIRED_TABLES = ("orders", "factories", "settings")
INSTANCE_TABLES = (*REQUIRED_TABLES, *MATRICES)
CSV_SUFFIXES = (".csv", ".tsv")


def _stem(name: str) -> str:
    return name[:-4] if PurePath(name).suffix.lower() in CSV_SUFFIXES else name


def holders(table: str, names: Iterable[str]) -> list[str]:
    """The names that stand for `table`. A copy such as `orders (2)` does not."""
    return [
        name
        for name in names
        if fold_header(_stem(name)) == fold(table) and not split_unit(_stem(name))[1].isdigit()
    ]


def find_tables(
    names: Sequence[str], required: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, str]:
    """The name that each table has here. Other sheets and files are left alone."""
    found, problems = {}, []
    for table in (*required, *optional):
        matches = holders(table, names)
        if len(matches) > 1:
            problems.append(f"{' and '.join(matches)} are both the {table} table; keep one")
        elif matches:
            found[table] = matches[0]
            if table in MATRICES and (problem := unit_problem(table, split_unit(_stem(matches[0]))[1])):
                problems.append(f"{matches[0]}: {problem}")
        elif near := [name for name in names if lookalike(_stem(name), [table])]:
            problems.append(f"{near[0]} looks like a misspelling of {table!r}; rename it")
        elif table in required:
            problems.append(f"the {table} table is missing; found {', '.join(names[:20]) or 'no tables'}")
    if problems:
        raise InputError(*problems)
    return found
