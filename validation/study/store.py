"""The results folder. A finished run is a plan file with one more field, `run`, that holds its settings."""

import hashlib
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from pydantic import ConfigDict

from mfisp.data.instance import Instance
from mfisp.data.schema import Amount, Count, Record
from mfisp.errors import InputError, brief, located
from mfisp.files import plan_json
from mfisp.files.json_document import format_document, parse_document, require_known_format
from mfisp.files.output import write_text
from mfisp.files.plan_json_reader import plan_from_document
from mfisp.files.saving import Saver
from mfisp.files.text import read_bytes
from mfisp.paths import names_a_device
from mfisp.validation.checker import check
from mfisp.validation.study.tasks import Key, Task
from mfisp.version import VERSION as MFISP_VERSION

FORMAT = "mfisp-run"
VERSION = 1


class _RunSettings(Record):
    method: str
    parameters: dict[str, Any]
    budget: Amount | None
    iteration_limit: Count | None
    time_limit: Amount | None


class _StoredRun(Record):
    model_config = ConfigDict(extra="ignore")

    instance: str
    instance_hash: str
    method: str
    seed: Count
    mfisp_version: str
    total_cost: float
    seconds: Amount
    history: tuple[tuple[Amount, float | None, float | None], ...]
    run: _RunSettings


@dataclass(frozen=True)
class FinishedRun:
    """One method's result on one instance with one seed.

    Attributes:
        instance: The instance's name.
        method: The name that the method has in the study.
        seed: The run's seed.
        cost: The plan's cost, by the checker.
        seconds: The wall time that the run took.
        history: The seconds and the cost of each improvement.
        path: The plan's file.
        mfisp_version: The version that made the run.
    """

    instance: str
    method: str
    seed: int
    cost: float
    seconds: float
    history: tuple[tuple[float, float], ...]
    path: Path
    mfisp_version: str = MFISP_VERSION

    @property
    def key(self) -> Key:
        return self.instance, self.method, self.seed


def file_name(name: str) -> str:
    """A name that is safe on any file system. Different names stay different."""
    safe = re.sub(r"[^a-z0-9_-]+", "_", name.lower())[:60]
    digest = hashlib.sha256(ascii(name).encode()).hexdigest()[:10]
    return name if name and safe == name and not names_a_device(name) else f"{safe}+{digest}"


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as a folder: {error.strerror}") from None


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Keep other studies out of the folder. The claim ends with the process, however that ends."""
    make_folder(folder)
    lock = FileLock(folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"{folder}: another study is running in this folder") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


def save_run(folder: Path, task: Task, document: dict[str, Any], saver: Saver) -> FinishedRun:
    """If it can be saved nowhere, the study ends: the runs after it would be lost too."""
    instance, method, seed = task.key
    path = folder / "runs" / file_name(instance) / f"{file_name(method)}.{seed}.json"
    settings = task.contender.identity | task.limits.per_run | {"time_limit": task.time_limit}
    text = format_document(document | {"run": {"format": FORMAT, "version": VERSION} | settings})

    def write(place: Path) -> None:
        make_folder(place.parent)
        write_text(place, text)

    if (saved := saver.save(path, write)) is None:
        raise InputError(saver.notes[-1])
    return _finished(_StoredRun.parse(document | {"run": settings}), saved)


def load_runs(folder: Path, tasks: Sequence[Task]) -> dict[Key, FinishedRun]:
    """All stored runs on the tasks' instances, checked again. Runs under other settings are refused."""
    instances = {task.instance.name: task.instance for task in tasks}
    contenders = {task.contender.name: task.contender for task in tasks}
    identities = {name: contender.identity for name, contender in contenders.items()}
    runs = {}
    for path in sorted(folder.glob("runs/*/[!.]*.json")):
        with located(path):
            document, stored = _read(path)
            instance = instances.get(stored.instance)
            wanted = tasks[0].limits.per_run | identities.get(stored.method, {})
            _require_same(stored, wanted | ({"instance_hash": instance.fingerprint} if instance else {}))
            if instance:
                _require_true_cost(document, instance, stored.total_cost)
                run = _finished(stored, path)
                runs[run.key] = run
    return runs


def _read(path: Path) -> tuple[dict[str, Any], _StoredRun]:
    try:
        document = parse_document(read_bytes(path), plan_json.FORMAT, plan_json.VERSION)
        if isinstance(document.get("run"), dict):
            require_known_format(document["run"], FORMAT, VERSION)
        return document, _StoredRun.parse(document)
    except InputError as error:
        raise InputError(f"{error.problems[0]} (without this file, its run is repeated)") from None


def _require_same(stored: _StoredRun, wanted: dict[str, Any]) -> None:
    found = dict(stored) | dict(stored.run)
    for setting, value in wanted.items():
        if found[setting] != value:
            raise InputError(
                f"this run was made with {setting.replace('_', ' ')} {brief(found[setting])}, "
                f"not {brief(value)}; use the same settings or another folder"
            )


def _require_true_cost(document: dict[str, Any], instance: Instance, claimed_cost: float) -> None:
    verdict = check(instance, plan_from_document(document))
    if verdict.total_cost is None:
        raise InputError(f"the plan fails the checker: {verdict.violations[0]}")
    if not math.isclose(verdict.total_cost, claimed_cost, rel_tol=1e-9):
        raise InputError(f"total_cost is {claimed_cost:.10g}, but the plan costs {verdict.total_cost:.10g}")


def _finished(stored: _StoredRun, path: Path) -> FinishedRun:
    history = tuple((seconds, cost) for seconds, cost, _ in stored.history if cost is not None)
    return FinishedRun(
        stored.instance,
        stored.method,
        stored.seed,
        stored.total_cost,
        stored.seconds,
        history,
        path,
        stored.mfisp_version,
    )
