"""What a study is made of: one task for each instance, method and seed."""

import heapq
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Annotated, Any

from pydantic import Field

from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.data.schema import Amount, Count, Record
from mfisp.errors import InputError, brief
from mfisp.files.formats import read
from mfisp.heuristics.published.scope import PAPER_METHODS, require_paper_model
from mfisp.solving.solver import paper_budget

OwnMethod = Callable[[Instance, float, int], Plan]
InstanceSource = Instance | str | os.PathLike[str]
Key = tuple[str, str, int]  # the instance's name, the contender's name, the seed


@dataclass(frozen=True)
class Contender:
    """A method with its parameters, under the name that heads its column."""

    name: str
    method: str | OwnMethod
    parameters: Mapping[str, Any] = field(default_factory=dict)

    @property
    def identity(self) -> dict[str, Any]:
        """What a stored run must share with this contender, as it reads back from JSON."""
        method = self.method
        if not isinstance(method, str):
            method = "function " + getattr(method, "__name__", type(method).__name__)
        try:
            return {"method": method, "parameters": json.loads(json.dumps(dict(self.parameters)))}
        except (TypeError, ValueError):
            raise InputError(f"{self.name}: parameters must be plain numbers or text, by name") from None


class StudyLimits(Record):
    """The arguments of `experiment` that say how much work is done, checked."""

    runs: Annotated[Count, Field(ge=1, le=10_000)]
    budget: Annotated[Amount, Field(gt=0)] | None
    iterations: Count | None
    workers: Annotated[Count, Field(ge=1, le=1024)] | None

    @property
    def per_run(self) -> dict[str, Any]:
        whole_budget = self.budget is None and self.iterations is None
        return {"budget": 1.0 if whole_budget else self.budget, "iteration_limit": self.iterations}


@dataclass(frozen=True)
class Task:
    """One run that is to be done."""

    instance: Instance
    contender: Contender
    seed: int
    limits: StudyLimits

    @property
    def key(self) -> Key:
        return self.instance.name, self.contender.name, self.seed

    @property
    def time_limit(self) -> float | None:
        budget = self.limits.per_run["budget"]
        return None if budget is None else budget * paper_budget(self.instance)


def load_instances(sources: Iterable[InstanceSource] | InstanceSource) -> list[Instance]:
    listed = [sources] if isinstance(sources, Instance | str | os.PathLike) else sources
    return [source if isinstance(source, Instance) else read(source) for source in listed]


def list_tasks(
    instances: Sequence[Instance], contenders: Sequence[Contender], limits: StudyLimits
) -> list[Task]:
    """Seed by seed, so that a study cut short is balanced; long runs first, so that workers end together."""
    _require_distinct("instance", [instance.name for instance in instances])
    _require_distinct("method", [contender.name for contender in contenders])
    for contender, instance in product(contenders, instances):
        if contender.method in PAPER_METHODS:
            require_paper_model(instance, str(contender.method))
    return [
        Task(instance, contender, seed, limits)
        for seed in range(1, limits.runs + 1)
        for instance in sorted(instances, key=paper_budget, reverse=True)
        for contender in contenders
    ]


def _require_distinct(kind: str, names: list[str]) -> None:
    if not names:
        raise InputError(f"a study needs at least one {kind}")
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        raise InputError(f"the {kind} name {brief(name)} is used {uses} times; each needs a name of its own")


def duration(tasks: Sequence[Task], workers: int) -> float | None:
    """Seconds until the last task ends if each goes to the first free worker. None without time limits."""
    free_at = [0.0] * workers
    for task in tasks:
        if task.time_limit is None:
            return None
        heapq.heapreplace(free_at, free_at[0] + task.time_limit)
    return max(free_at)
