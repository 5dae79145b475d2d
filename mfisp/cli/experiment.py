from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from mfisp.cli.study_options import Folder, study_command

if TYPE_CHECKING:
    from mfisp.validation.study.outputs import Study


@study_command(shown=("means", "ratios", "friedman", "wilcoxon"))
def experiment(
    folder: Folder = Path("study"),
    methods: Annotated[
        str | None, Option(metavar="A,B,...", help="Methods to compare.", show_default="the paper's seven")
    ] = None,
    **shared: Any,
) -> "Study":
    """Compare methods over instances and seeds, as the paper does."""
    from mfisp.validation.study.experiment import experiment

    names = None if methods is None else [name.strip() for name in methods.split(",")]
    return experiment(folder, methods=names, **shared)
