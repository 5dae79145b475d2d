import os
from pathlib import Path
from typing import Annotated

from typer import Argument

from mfisp.cli.terminal import say
from mfisp.errors import InputError
from mfisp.files.formats import write_tables
from mfisp.files.tables.instances.template import template_tables
from mfisp.files.tables.sheets.csv_files import Folder


def template(
    path: Annotated[Path, Argument(metavar="FILE.xlsx", help="A new workbook, or a folder for CSV files.")],
) -> None:
    """Write a filled-in example that explains each column."""
    if os.path.isfile(path) or (os.path.isdir(path) and Folder(path).names):
        raise InputError(f"{path}: already exists, and may hold your own orders; choose another name")
    write_tables(template_tables(), path)
    say(f"Wrote {path}. Put in your own orders, factories and settings, then run: mfisp solve {path}")
