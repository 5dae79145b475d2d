"""The settings that name a map or a server, and the truck."""

from typing import Any

from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.units import Amounts
from mfisp.files.cells.values import text_of
from mfisp.files.columns.column import Kind
from mfisp.files.columns.settings import OF_ROADS, OF_STORED_ROADS

ROAD_SETTINGS = {column.field: column for column in (*OF_ROADS, *OF_STORED_ROADS)}


def road_setting(key: str, value: Any, numbers: Numbers, unit: str = "") -> Any:
    """Its value, from a cell or a command line. None for nothing."""
    column = ROAD_SETTINGS[key]
    if value is None or value == "":
        return None
    if column.kind is Kind.TEXT:
        return text_of(value)
    if column.unit == "m":  # The model's unit of length is the kilometre.
        return round(Amounts(numbers, "km", unit or "m")(value) * 1000, 6)
    return Amounts(numbers, column.unit, unit)(value)
