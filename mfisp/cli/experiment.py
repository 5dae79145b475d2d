from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from mfisp.cli import options, study_options


def experiment(
    files: study_options.Files = None,
    folder: study_options.Folder = Path("study"),
    methods: Annotated[
        str | None, Option(metavar="A,B,...", help="Methods to compare.", show_default="the paper's seven")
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
    """Compare methods over instances and seeds, as the paper does."""
    from mfisp.validation.study.experiment import experiment

    run = partial(
        experiment,
        folder,
        instances=study_options.chosen_instances(files, sizes),
        methods=None if methods is None else [name.strip() for name in methods.split(",")],
        runs=runs,
        budget=budget,
        iterations=iterations,
        workers=workers,
        scheduler=scheduler,
        dry_run=dry_run,
    )
    shown = ("means", "ratios", "friedman", "wilcoxon")
    study_options.conduct(lambda listener: run(on_progress=listener), shown, dry_run, as_json)
