"""The model as a file for any other solver."""

from pathlib import Path

from mfisp.arrays import to_problem
from mfisp.errors import InputError
from mfisp.files.output import atomically, require_writable
from mfisp.instance import Instance
from mfisp.models.compact.model import build_model
from mfisp.models.compact.network import Network
from mfisp.models.compact.size import require_compact_size


def write_model(instance: Instance, path: Path) -> None:
    """Write the model of all plans, in the instance's own units. Names hold numbers, never a user's ids."""
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in ("mps", "lp"):
        raise InputError(f"{path}: a model file must end in .mps or .lp")
    if not instance.orders:
        raise InputError("the instance has no orders, so there is no model to write")
    require_compact_size(instance)
    require_writable(path)
    model = build_model(Network(to_problem(instance)))
    with atomically(path) as draft:
        model.write(str(draft), format=file_format, io_options={"symbolic_solver_labels": True})
