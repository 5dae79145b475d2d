from importlib.resources import as_file, files
from pathlib import Path
from typing import Annotated

from typer import Argument

from mfisp.cli.terminal import say
from mfisp.files.formats import read, write


def example(
    target: Annotated[Path, Argument(metavar="FILE", help="A .json or .xlsx file, or a folder.")],
) -> None:
    """Write the instance that ships with mfisp: 20 orders and 4 factories."""
    with as_file(files("mfisp.examples") / "20x4-medium-1.json") as source:
        instance = read(source)
    write(instance, target)
    say(f"Wrote {instance.name} to {target}")
