"""Which sheet or file holds which table."""

from collections.abc import Iterable, Sequence
from pathlib import PurePath

from mfisp.errors import InputError
from mfisp.files.cells.names import fold_header, lookalike, split_unit
from mfisp.files.cells.values import fold
from mfisp.files.columns.tables import TABLES
from mfisp.files.columns.versions import FormatVersion

CSV_SUFFIXES = (".csv", ".tsv")
_NEWEST = FormatVersion()


def stem(name: str) -> str:
    return name[:-4] if PurePath(name).suffix.lower() in CSV_SUFFIXES else name


def is_own_name(table: str, name: str) -> bool:
    return fold_header(stem(name)) == fold(table)


def holders(table: str, names: Iterable[str], version: FormatVersion = _NEWEST) -> list[str]:
    """The names that stand for `table`: its own, or else its others. A copy such as `orders (2)` does not."""
    names = [name for name in names if not split_unit(stem(name))[1].isdigit()]
    others = (
        {fold(other.text) for other in version.names(TABLES[table].other_names)} if table in TABLES else ()
    )
    own = [name for name in names if is_own_name(table, name)]
    return own or [name for name in names if fold_header(stem(name)) in others]


def find_tables(
    names: Sequence[str],
    required: Sequence[str],
    optional: Sequence[str] = (),
    version: FormatVersion = _NEWEST,
) -> dict[str, str]:
    """The name that each table has here. Other sheets and files are left alone."""
    found, problems = {}, list[str]()
    for table in (*required, *optional):
        matches = holders(table, names, version)
        # A sheet like a later table may have been there before that table was.
        is_guarded = table not in TABLES or TABLES[table].version == 1
        if len(matches) > 1:
            problems.append(f"{' and '.join(matches)} are both the {table} table; keep one")
        elif matches:
            found[table] = matches[0]
        elif is_guarded and (near := [name for name in names if lookalike(stem(name), [table])]):
            if not holders(table, near):
                problems.append(f"{near[0]} looks like a misspelling of {table!r}; rename it")
            elif table in required:
                problems.append(f"the {table} table is missing; rename {near[0]}")
        elif table in required:
            advice = "; --orders can name a file that has them" * (table == "orders")
            problems.append(
                f"the {table} table is missing; found {', '.join(names[:20]) or 'no tables'}{advice}"
            )
    if problems:
        raise InputError(*problems)
    return found
