from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from mfisp.cli.options import key_values
from mfisp.cli.study_options import Folder, study_command

if TYPE_CHECKING:
    from mfisp.validation.study.outputs import Study


@study_command(shown=("trials", "effects"))
def tune(
    folder: Folder = Path("tuning"),
    levels: Annotated[
        list[str] | None, Option(metavar="FACTOR=A,B,C,D", help="Other levels for one of the factors.")
    ] = None,
    **shared: Any,
) -> "Study":
    """Measure the effects of HBICA's four parameters with an orthogonal design."""
    from mfisp.validation.study.tuning import tune

    changed = {factor: text.split(",") for factor, text in key_values(levels, "--levels").items()}
    return tune(folder, levels=changed, **shared)
