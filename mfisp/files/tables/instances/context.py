"""What the readers of one instance's tables share."""

from dataclasses import dataclass, field

from mfisp.data.road_source import RoadSource
from mfisp.files.tables.instances.column_map import ColumnMap
from mfisp.files.tables.instances.compatibility import Compatibility
from mfisp.files.tables.instances.settings import TableSettings
from mfisp.files.tables.sheets.table import Problems


@dataclass
class ReadingContext:
    """The settings and the planner's names for columns, and what there is to say so far.

    Attributes:
        roads: With a source of roads, a site needs only an address.
        factories: Their ids, with those of bad rows, so that no other table reports that mistake again.
        named_lines: The factory of each line, by its id.
        families: The first spelling of each family, by its `loose_id`.
        problems: What stops the reading.
        lines: How the tables were read.
        notes: What looked wrong, or was left out.
    """

    settings: TableSettings
    problems: Problems
    compatibility: Compatibility
    roads: RoadSource | None = None
    column_map: ColumnMap = field(default_factory=ColumnMap)
    factories: list[str] = field(default_factory=list)
    named_lines: dict[str, str] = field(default_factory=dict)
    families: dict[str, str] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
