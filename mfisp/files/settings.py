"""The settings that a what-if run can override by name, and those that settle how tables are read."""

from collections.abc import Mapping
from typing import Any

from mfisp.data.drivers_hours import known_limits, under_limits
from mfisp.data.instance import Instance
from mfisp.errors import InputError, brief, located, suggestion
from mfisp.files.cells.dates import DATE_ORDERS, Dates
from mfisp.files.cells.numbers import Numbers
from mfisp.files.cells.units import Amounts
from mfisp.files.cells.values import fold
from mfisp.files.columns.column import Kind, declared_names
from mfisp.files.columns.settings import OF_ANY_INSTANCE, OF_READING, OF_ROADS, OF_TABLES, SETTINGS

READING_SETTINGS = [column.field for column in OF_READING]
_TABLE_SETTINGS = [column.field for column in OF_TABLES]
_ROAD_SETTINGS = [column.field for column in OF_ROADS]
UNITS = {column.field: column.unit for column in OF_ANY_INSTANCE if column.kind is Kind.AMOUNT}
_DECIMAL_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


def known_settings(settings: Mapping[str, Any] | None) -> dict[str, Any]:
    """The settings under their exact names."""
    columns = (*OF_ANY_INSTANCE, *OF_READING, *OF_TABLES, *OF_ROADS)
    names = {
        fold(other.text): column.field for column in columns for other in declared_names(column.headings)
    }
    names |= {fold(name): name for name in (*(column.field for column in columns), "rounding")}
    unknown = [key for key in settings or {} if fold(key) not in names]
    if unknown:
        raise InputError(*(f"unknown setting {key!r}; {suggestion(key, names.values())}" for key in unknown))
    return {names[fold(key)]: value for key, value in (settings or {}).items()}


def reading_setting(key: str, value: object) -> str | None:
    """The decimal mark, the date order or the codec that one of READING_SETTINGS names."""
    if value is None:
        return None
    word = str(value).strip().lower()
    if key == "encoding":
        try:
            b"key,".decode(word, errors="ignore")
        except (LookupError, ValueError):
            raise InputError(f"encoding must be a name such as cp1252 or gbk, not {brief(value)}") from None
        return word
    if key == "decimal" and word in _DECIMAL_MARKS:
        return _DECIMAL_MARKS[word]
    if key == "date_order" and word in DATE_ORDERS:
        return word
    choices = "point or comma" if key == "decimal" else "dmy, mdy or ymd"
    raise InputError(f"{key} must be {choices}, not {brief(value)}")


def setting_number(key: str, value: Any, decimal_mark: str | None) -> Any:
    """On a command line 1.200 has a decimal point, whatever the tables use."""
    if not isinstance(value, str):
        return value
    marks = set(decimal_mark or "") if "," in value else {"."}
    return Amounts(Numbers(marks), SETTINGS.columns[key].unit)(value.strip())


def with_settings(instance: Instance, settings: Mapping[str, Any]) -> Instance:
    """A copy of `instance` with these settings. Numbers and the start may be given as text."""
    settings = known_settings(settings)
    reading = {key: reading_setting(key, settings.pop(key, None)) for key in READING_SETTINGS}
    if not settings:
        return instance
    changes: dict[str, Any] = {"vehicle": dict(instance.vehicle), "costs": dict(instance.costs)}
    with located("--set drivers_hours"):
        limits = known_limits(settings.pop("drivers_hours", None))
    for key, value in settings.items():
        with located(f"--set {key}"):
            if key in _TABLE_SETTINGS:
                raise InputError("applies only to an instance that is read from tables")
            if key in _ROAD_SETTINGS:
                raise InputError("applies only while an instance is read from its file")
            if key in UNITS:
                value = setting_number(key, value, reading["decimal"])
            elif key == "start" and value is not None:
                value = Dates(reading["date_order"]).start(value)
        group = next((changes[name] for name in ("vehicle", "costs") if key in changes[name]), changes)
        group[key] = value
    return under_limits(instance.replace(**changes), limits).as_read(instance.reading, instance.notes)
