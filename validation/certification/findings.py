"""What certification finds."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.data.timetable import Violation
from mfisp.errors import InputError
from mfisp.files.formats import write
from mfisp.files.instance_json import format_version
from mfisp.files.output import write_text
from mfisp.paths import unused_name


@dataclass(frozen=True)
class Failure:
    """The first thing that is wrong with a decoded plan.

    Attributes:
        violation: What is wrong, with its equation and its order where they are known.
        plan: The plan that shows it.
    """

    violation: Violation
    plan: Plan

    def __str__(self) -> str:
        return str(self.violation).removeprefix(": ")

    def save(self, instance: Instance, parent: Path) -> Path:
        """Write the instance and the plan to a new folder in `parent`, and return that folder."""
        folder = unused_name(parent, "mfisp-failure-")
        try:
            folder.mkdir(mode=0o700)
        except OSError as error:
            raise InputError(f"{parent}: cannot be written: {error.strerror}") from None
        write(instance, folder / "instance.json")
        # Only the decisions, as the plan may be one that the checker cannot price.
        document = {"format": "mfisp-plan", "version": format_version(instance, self.plan)} | asdict(
            self.plan
        )
        write_text(folder / "plan.json", json.dumps(document, indent=2) + "\n")
        return folder


@dataclass(frozen=True)
class DecoderReport:
    """How one decoder fared.

    Attributes:
        samples: How many of its encodings were tried.
        max_error: The largest error in a cost term, as a fraction of that plan's total cost.
        failure: The first fault, if there was one.
        best_cost: The money that its cheapest plan costs, where every encoding was tried.
        optimum: The money that the cheapest of all plans costs, where the MILP proved it.
    """

    samples: int
    max_error: float
    failure: Failure | None = None
    best_cost: float | None = None
    optimum: float | None = None

    @property
    def decoder_gap(self) -> float | None:
        """How far the decoder's best lies above the optimum, as a fraction of the optimum."""
        if self.best_cost is None or self.optimum is None:
            return None
        if self.optimum == 0:
            return 0.0 if self.best_cost == 0 else None
        return max(0.0, self.best_cost / self.optimum - 1)

    def to_json(self) -> dict[str, Any]:
        failure = self.failure and {
            "message": str(self.failure),
            "equation": self.failure.violation.equation,
            "order": self.failure.violation.order,
        }
        return {
            "certified": self.failure is None,
            "samples": self.samples,
            "max_error": self.max_error,
            "best_cost": self.best_cost,
            "optimum": self.optimum,
            "decoder_gap": self.decoder_gap,
            "failure": failure,
        }


@dataclass(frozen=True)
class Certificate:
    """The verdict on all decoders.

    Attributes:
        decoders: A report for each decoder, by its method's name.
        model_consulted: Whether the MILP judged the plans as well as the checker.
        notes: What was left out, and why.
    """

    decoders: dict[str, DecoderReport]
    model_consulted: bool
    notes: tuple[str, ...] = ()

    @property
    def certified(self) -> bool:
        """Whether no decoder failed."""
        return all(report.failure is None for report in self.decoders.values())

    @property
    def samples(self) -> int:
        """How many encodings every decoder was tried on."""
        return min((report.samples for report in self.decoders.values()), default=0)

    @property
    def max_error(self) -> float:
        """The largest error of any decoder, as a fraction of a plan's total cost."""
        return max((report.max_error for report in self.decoders.values()), default=0.0)

    def to_json(self) -> dict[str, Any]:
        return {
            "certified": self.certified,
            "samples": self.samples,
            "max_error": self.max_error,
            "model_consulted": self.model_consulted,
            "decoders": {name: report.to_json() for name, report in self.decoders.items()},
            "notes": list(self.notes),
        }
