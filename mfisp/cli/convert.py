import os
from pathlib import Path
from typing import Annotated

from typer import Argument

from mfisp.cli import options
from mfisp.cli.terminal import say
from mfisp.errors import InputError
from mfisp.files.formats import write


def convert(
    source: Annotated[Path, Argument(metavar="SOURCE", help=options.INSTANCE_HELP, readable=False)],
    target: Annotated[
        Path, Argument(metavar="TARGET", help="A .json or .xlsx file, or a folder for CSV files.")
    ],
    settings: options.Settings = None,
    orders: options.Orders = None,
) -> None:
    """Write an instance in another format."""
    instance = options.read_instance(source, settings, orders)
    if os.path.exists(target) and any(map(target.samefile, filter(None, (source, orders)))):
        raise InputError(f"{target}: this is the input itself; choose another target")
    if orders is not None and os.path.isdir(target) and orders.resolve().parent == target.resolve():
        raise InputError(f"{target}: this folder holds the input's orders; choose another target")
    write(instance, target)
    say(f"Wrote {len(instance.orders)} orders and {len(instance.factories)} factories to {target}")
