"""The methods by name. Each is a function of a `Run`, imported when it is first used."""

from importlib import import_module
from typing import NamedTuple

from mfisp.engine.run import Method
from mfisp.errors import InputError, suggestion


class Entry(NamedTuple):
    target: str
    proves: bool = False  # whether it goes on after the search, to bound or prove


METHODS = {
    "auto": Entry("mfisp.solving.pipelines:auto", proves=True),
    "hbica": Entry("mfisp.heuristics.published.imperialist:hbica"),
    "hbica-plus": Entry("mfisp.heuristics.plus.search:hbica_plus"),
    "milp": Entry("mfisp.solving.pipelines:milp", proves=True),
    "exact": Entry("mfisp.solving.pipelines:exact", proves=True),
    "ica": Entry("mfisp.heuristics.published.imperialist:ica"),
    "ed-ica": Entry("mfisp.heuristics.published.imperialist:ed_ica"),
    "b-ica": Entry("mfisp.heuristics.published.imperialist:b_ica"),
    "iwoa": Entry("mfisp.heuristics.published.whale:iwoa"),
    "hga": Entry("mfisp.heuristics.published.genetic:hga"),
    "ts": Entry("mfisp.heuristics.published.tabu:ts"),
}


def find_method(name: str) -> Entry:
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}; {suggestion(str(name), METHODS)}")
    return METHODS[name]


def load_method(name: str) -> Method:
    module, function = find_method(name).target.split(":")
    return getattr(import_module(module), function)
