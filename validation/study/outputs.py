"""What a study hands back, and writes beside its runs."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from mfisp.errors import InputError
from mfisp.files.json_document import format_document
from mfisp.files.output import write_text
from mfisp.report.svg import Figure
from mfisp.validation.study.runner import Estimate, FailedRun, RunBatch
from mfisp.validation.study.store import FinishedRun, make_folder
from mfisp.validation.study.tables import TABLE_SUFFIXES, ResultTable

FORMAT = "mfisp-study"
VERSION = 1


@dataclass(frozen=True)
class Study:
    """What `experiment` and `tune` return.

    Attributes:
        folder: Where the runs, tables and plots are kept.
        estimate: The work that was left when the study began.
        runs: The finished runs among those asked for, whether new or stored.
        failures: The runs that failed.
        tables: The tables, by their files' names. A dry run has none.
        plots: The plots, likewise.
        notes: What a reader of the tables should know.
        moved: Each file that could not be written, and where it went instead. None if nowhere.
    """

    folder: Path
    estimate: Estimate
    runs: tuple[FinishedRun, ...] = field(repr=False)
    failures: tuple[FailedRun, ...]
    tables: Mapping[str, ResultTable] = field(repr=False)
    plots: Mapping[str, Figure] = field(repr=False)
    notes: tuple[str, ...] = ()
    moved: Mapping[Path, Path | None] = field(default_factory=dict, repr=False)


def unpublished(folder: Path, batch: RunBatch) -> Study:
    return Study(folder, batch.estimate, batch.runs, batch.failures, {}, {}, batch.notes)


def publish(
    folder: Path, batch: RunBatch, tables: Mapping[str, ResultTable], plots: Mapping[str, Figure]
) -> Study:
    study = Study(folder, batch.estimate, batch.runs, batch.failures, tables, plots, batch.notes)
    saver = batch.saver

    def noted() -> Study:
        return replace(study, notes=(*batch.notes, *saver.notes), moved=dict(saver.moved))

    for part in ("tables", "plots"):
        with suppress(InputError):  # Its files then go elsewhere.
            make_folder(folder / part)
    for name, table in tables.items():
        for suffix in TABLE_SUFFIXES:
            saver.save(folder / "tables" / f"{name}{suffix}", table.write)
    for name, plot in plots.items():
        saver.save(folder / "plots" / f"{name}.svg", plot.save)
    saver.save(folder / "summary.json", partial(write_text, text=format_document(study_document(noted()))))
    return noted()


def study_document(study: Study) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "estimate": study.estimate._asdict(),
        "finished": len(study.runs),
        "failures": [failure._asdict() for failure in study.failures],
        "notes": list(study.notes),
        "tables": [
            {"name": name, "title": table.title, "headers": table.headers, "rows": table.rows}
            for name, table in study.tables.items()
        ],
        "plots": [f"plots/{name}.svg" for name in study.plots],
    }
