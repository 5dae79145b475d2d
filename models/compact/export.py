"""The model as a file for any other solver."""

from pathlib import Path

from pyomo.common.log import LoggingIntercept
from pyomo.opt import ProblemFormat

from mfisp.data.instance import Instance
from mfisp.models.compact.exchange import build_model

_FORMATS = {"lp": ProblemFormat.cpxlp, "mps": ProblemFormat.mps}


def write_model(instance: Instance, path: Path) -> None:
    """Write the model of all plans, in the instance's own units. Names hold numbers, never a user's ids."""
    model = build_model(instance, strengthen=False)
    kind, options = path.suffix.lower()[1:], {"symbolic_solver_labels": True}
    if kind == "mps":
        options["skip_objective_sense"] = (
            True  # GLPK refuses OBJSENSE, and every solver minimises without it.
        )
    # Pyomo prints its remarks, such as that an objective is zero throughout, on standard output.
    with LoggingIntercept(module="pyomo.core"):
        model.write(str(path), format=_FORMATS[kind], io_options=options)
