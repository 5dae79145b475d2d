from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from mfisp.cli import options, study_options


def tune(
    files: study_options.Files = None,
    folder: study_options.Folder = Path("tuning"),
    levels: Annotated[
        list[str] | None, Option(metavar="FACTOR=A,B,C,D", help="Other levels for one of the factors.")
    ] = None,
    sizes: study_options.Sizes = None,
    runs: study_options.Runs = 21,
    budget: study_options.Budget = None,
    iterations: study_options.Iterations = None,
    workers: study_options.Workers = None,
    scheduler: study_options.Scheduler = None,
    dry_run: study_options.DryRun = False,
    as_json: options.AsJson = False,
) -> None:
    """Measure the effects of HBICA's four parameters with an orthogonal design."""
    from mfisp.validation.study.tuning import tune

    run = partial(
        tune,
        folder,
        instances=study_options.chosen_instances(files, sizes),
        levels={factor: text.split(",") for factor, text in options.key_values(levels, "--levels").items()},
        runs=runs,
        budget=budget,
        iterations=iterations,
        workers=workers,
        scheduler=scheduler,
        dry_run=dry_run,
    )
    study_options.conduct(lambda listener: run(on_progress=listener), ("trials", "effects"), dry_run, as_json)
