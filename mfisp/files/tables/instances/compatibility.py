"""Keeps tables readable that were typed for an earlier release, and so name no version.

Such a table may have a column of the planner's own under a heading that a later version gave a meaning. If
the column cannot be read in that meaning, it is set aside. If it does, a note says how to go back.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mfisp.errors import InputError, listing
from mfisp.files.columns.versions import Feature, FormatVersion

Part = tuple[str, int | None]  # a table, and one of its columns or the whole of it


class Misfit(NamedTuple):
    """A column or table that may not be what the `version` which introduced its name takes it for."""

    version: int
    title: str
    cause: str = ""

    @property
    def note(self) -> str:
        return f"{self.title} is not used, as in earlier releases, since it cannot be read: {self.cause}"


@dataclass
class Compatibility:
    """What one reading of the tables finds out about their age.

    Attributes:
        set_aside: The parts that this reading leaves alone.
        misfits: The parts that make no sense as a whole, which the next reading leaves alone.
        guesses: The parts that go by another name than their own. Any fault in one sets it aside.
        is_trial: Whether this reading only tries what the release that brought `version` made of them.
        is_typed_for: A version that the tables cannot be older than, since they use names that it coined.
        changes: By version, what it brought that this reading has used.
        withheld: By version, what it would read, were `version` not older.
    """

    version: FormatVersion = field(default_factory=FormatVersion)
    set_aside: Mapping[Part, Misfit] = field(default_factory=dict)
    misfits: dict[Part, Misfit] = field(default_factory=dict)
    guesses: dict[Part, Misfit] = field(default_factory=dict)
    is_trial: bool = False
    is_typed_for: int = 1
    changes: defaultdict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    withheld: defaultdict[int, list[str]] = field(default_factory=lambda: defaultdict(list))

    def requires(self, version: int) -> None:
        """The tables have something that shows that they were not typed for any earlier release."""
        if self.is_trial and version > self.version.number:
            raise InputError(f"these tables need version {version}")

    def uses(self, feature: Feature) -> bool:
        """Whether to apply a feature, which would make a difference here."""
        applies = self.version.has(feature)
        noted = (self.changes if applies else self.withheld)[feature.version]
        words = feature.description if applies else f"get {feature.description}"
        noted += [words] * (words not in noted)
        return applies

    def changes_after(self, version: int) -> list[str]:
        return [change for since in sorted(self.changes) if since > version for change in self.changes[since]]

    @property
    def newest_change(self) -> int:
        return max((version for version, changes in self.changes.items() if changes), default=1)

    def way_back(self, version: int) -> str:
        if not (changes := listing(self.changes_after(version), 10)):
            return f"the setting version={version} reads the tables as earlier releases did"
        return (
            f"earlier releases did without {changes}; "
            f"the setting version={version} reads the tables as they did"
        )

    def notes(self) -> Iterator[str]:
        yield from (misfit.note for misfit in self.set_aside.values())
        for version, parts in sorted(self.withheld.items()):
            for part in parts:
                yield f"the settings say version {self.version.number}; set version to {version} to {part}"
