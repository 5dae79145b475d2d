"""The model as a file for any other solver."""

from pathlib import Path

from mfisp.data.instance import Instance
from mfisp.engine.problem import to_problem
from mfisp.models.compact.model import build_model
from mfisp.models.compact.network import Network


def write_model(instance: Instance, path: Path) -> None:
    """Write the model of all plans, in the instance's own units. Names hold numbers, never a user's ids."""
    model = build_model(Network(to_problem(instance)))
    model.write(str(path), format=path.suffix.lower()[1:], io_options={"symbolic_solver_labels": True})
