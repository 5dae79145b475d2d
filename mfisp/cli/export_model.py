from pathlib import Path
from typing import Annotated

from typer import Argument

from mfisp.cli import options
from mfisp.cli.terminal import say
from mfisp.errors import located
from mfisp.files.output import require_writable
from mfisp.models.compact.size import require_compact_size


def export_model(
    instance_path: options.InstancePath,
    target: Annotated[Path, Argument(metavar="FILE", help="Ends in .mps or .lp.", readable=False)],
    settings: options.Settings = None,
) -> None:
    """Write the MILP, for any other solver."""
    require_writable(target, [instance_path])
    instance = options.read_instance(instance_path, settings)
    with located(instance_path):
        require_compact_size(instance)
    from mfisp.models.compact.export import write_model

    write_model(instance, target)
    say(f"Wrote {target}")
