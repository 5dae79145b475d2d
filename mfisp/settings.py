"""The settings that a what-if run can override by name."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from mfisp.errors import InputError, suggestion
from mfisp.instance import Costs, Instance, Vehicle

SETTINGS = (*Vehicle.model_fields, *Costs.model_fields, "road_factor", "start")


def with_settings(instance: Instance, settings: Mapping[str, Any]) -> Instance:
    """A copy of `instance` with these settings. Numbers may be given as text."""
    if not settings:
        return instance
    changes: dict[str, Any] = {"vehicle": dict(instance.vehicle), "costs": dict(instance.costs)}
    for key, value in settings.items():
        if key not in SETTINGS:
            raise InputError(f"unknown setting {key!r}; {suggestion(key, SETTINGS)}")
        if isinstance(value, str) and key != "start":
            with suppress(ValueError):
                value = float(value)
        group = next((changes[name] for name in ("vehicle", "costs") if key in changes[name]), changes)
        group[key] = value
    return instance.replace(**changes)
