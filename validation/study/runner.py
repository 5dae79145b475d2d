"""Runs what a results folder still lacks, and saves each run as it ends."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mfisp.errors import InputError
from mfisp.files.saving import Saver
from mfisp.solving.solver import available_cores
from mfisp.validation.study import cluster
from mfisp.validation.study.local import run_locally
from mfisp.validation.study.perform import pack
from mfisp.validation.study.store import FinishedRun, claimed, load_runs, save_run
from mfisp.validation.study.tasks import Task, duration
from mfisp.version import VERSION


class Estimate(NamedTuple):
    """The work that is left. Times leave start-up aside, and are None when only iterations limit the runs.

    Attributes:
        runs: How many runs were asked for.
        stored: How many of them the folder already holds.
        workers: How many can go on at once.
        processor_seconds: The time limits of the others, added up.
        wall_seconds: The time until the last of them ends.
    """

    runs: int
    stored: int
    workers: int
    processor_seconds: float | None
    wall_seconds: float | None


class FailedRun(NamedTuple):
    """A run that gave no complete plan. The next study in its folder tries it again.

    Attributes:
        instance: The instance's name.
        method: The name that the method has in the study.
        seed: The run's seed.
        reason: What went wrong.
    """

    instance: str
    method: str
    seed: int
    reason: str


Event = Estimate | FinishedRun | FailedRun
Listener = Callable[[Event], None]


@dataclass(frozen=True)
class RunBatch:
    """`runs` are those asked for. `best_known` also draws on the folder's other methods and seeds."""

    estimate: Estimate
    runs: tuple[FinishedRun, ...]
    failures: tuple[FailedRun, ...]
    best_known: dict[str, float]
    notes: tuple[str, ...] = ()
    saver: Saver = field(default_factory=Saver)


def run_tasks(
    tasks: Sequence[Task], folder: Path, scheduler: str | None, dry_run: bool, listener: Listener | None
) -> RunBatch:
    workers, tell = tasks[0].limits.workers, listener or (lambda _: None)
    if scheduler is not None and workers is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
    for task in {task.contender.name: task for task in tasks}.values():
        pack(task)  # refuse now what could not be sent later
    failures, saver = [], Saver()
    with ExitStack() as stack:
        if not dry_run:
            stack.enter_context(claimed(folder))
        stored = load_runs(folder, tasks)
        left = [task for task in tasks if task.key not in stored]
        client = stack.enter_context(cluster.connect(scheduler)) if scheduler is not None and left else None
        workers = cluster.count_workers(client) if client else workers or available_cores()
        times = duration(left, 1), duration(left, max(1, workers))
        estimate = Estimate(len(tasks), len(tasks) - len(left), workers, *times)
        tell(estimate)
        if not dry_run:
            outcomes = cluster.run_on_cluster(left, client) if client else run_locally(left, workers)
            for task, outcome in stack.enter_context(closing(outcomes)):
                if isinstance(outcome, str):
                    failures.append(FailedRun(*task.key, outcome))
                    tell(failures[-1])
                else:
                    stored[task.key] = save_run(folder, task, outcome, saver)
                    tell(stored[task.key])
    best_known = {run.instance: run.cost for run in sorted(stored.values(), key=lambda run: -run.cost)}
    runs = tuple(stored[task.key] for task in tasks if task.key in stored)
    notes = _notes(stored.values(), bool(left))
    return RunBatch(estimate, runs, tuple(sorted(failures)), best_known, notes, saver)


def _notes(runs: Iterable[FinishedRun], adding: bool) -> tuple[str, ...]:
    versions = sorted({run.mfisp_version for run in runs} | ({VERSION} if adding else set()))
    if len(versions) < 2:
        return ()
    return (
        f"this study mixes runs of mfisp {' and '.join(versions)}; "
        "a method may differ between versions in its speed or its results",
    )
