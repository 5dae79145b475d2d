"""What a study hands back, and writes beside its runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mfisp.files.json_document import format_document
from mfisp.files.output import write_text
from mfisp.report.svg import Figure
from mfisp.validation.study.runner import Estimate, FailedRun, RunBatch
from mfisp.validation.study.store import FinishedRun, make_folder
from mfisp.validation.study.tables import ResultTable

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
    """

    folder: Path
    estimate: Estimate
    runs: tuple[FinishedRun, ...] = field(repr=False)
    failures: tuple[FailedRun, ...]
    tables: Mapping[str, ResultTable] = field(repr=False)
    plots: Mapping[str, Figure] = field(repr=False)
    notes: tuple[str, ...] = ()


def unpublished(folder: Path, batch: RunBatch) -> Study:
    return Study(folder, batch.estimate, batch.runs, batch.failures, {}, {}, batch.notes)


def publish(
    folder: Path, batch: RunBatch, tables: Mapping[str, ResultTable], plots: Mapping[str, Figure]
) -> Study:
    study = Study(folder, batch.estimate, batch.runs, batch.failures, tables, plots, batch.notes)
    make_folder(folder / "tables")
    make_folder(folder / "plots")
    for name, table in tables.items():
        table.save(folder / "tables", name)
    for name, plot in plots.items():
        plot.save(folder / "plots" / f"{name}.svg")
    write_text(folder / "summary.json", format_document(study_document(study)))
    return study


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
