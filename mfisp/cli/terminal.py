"""Printing. All of it goes through here, so that a user's text is never taken for markup or escape codes."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from mfisp.printable import plain

_UNLIMITED_WIDTH = 10_000


def say(line: object = "") -> None:
    print(plain(line))


def warn(line: object) -> None:
    print(plain(line), file=sys.stderr, flush=True)


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> None:
    """The first `text_columns` are aligned left, and the rest right. No cell is ever cut short."""
    table = Table(box=None, pad_edge=False)
    for index, header in enumerate(headers):
        table.add_column(Text(plain(header)), justify="left" if index < text_columns else "right")
    for row in rows:
        table.add_row(*(Text(plain(cell)) for cell in row))
    Console(width=_UNLIMITED_WIDTH, highlight=False).print(table)


def money(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.2f}" if value == 0 or abs(value) >= 1 else f"{value:.4g}"


def percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{fraction:.2%}"
