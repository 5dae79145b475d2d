"""The methods by name. Each is a function of a `Run`, imported when it is first used."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple

from mfisp.engine.run import Method
from mfisp.errors import InputError, suggestion

USUAL_SEARCH = "hbica-plus"
NO_WARM_START = "none"


class MethodListing(NamedTuple):
    target: str  # module:function
    proves: bool = False  # whether it goes on after the search, to bound or prove


METHODS = {
    "auto": MethodListing("mfisp.solving.pipelines:auto", proves=True),
    "hbica": MethodListing("mfisp.heuristics.published.imperialist:hbica"),
    "hbica-plus": MethodListing("mfisp.heuristics.plus.search:hbica_plus"),
    "milp": MethodListing("mfisp.solving.pipelines:milp", proves=True),
    "exact": MethodListing("mfisp.solving.pipelines:exact", proves=True),
    "ica": MethodListing("mfisp.heuristics.published.imperialist:ica"),
    "ed-ica": MethodListing("mfisp.heuristics.published.imperialist:ed_ica"),
    "b-ica": MethodListing("mfisp.heuristics.published.imperialist:b_ica"),
    "iwoa": MethodListing("mfisp.heuristics.published.whale:iwoa"),
    "hga": MethodListing("mfisp.heuristics.published.genetic:hga"),
    "ts": MethodListing("mfisp.heuristics.published.tabu:ts"),
}


def find_method(name: str) -> MethodListing:
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}; {suggestion(str(name), METHODS)}")
    return METHODS[name]


def require_warm_start(method: str, warm_start: str | None, parameters: Mapping[str, Any] | None) -> None:
    """Refuse a warm start that `method` has no use for, or that is not a search."""
    if warm_start is None:
        return
    if not find_method(method).proves:
        provers = ", ".join(name for name, listing in METHODS.items() if listing.proves)
        raise InputError(f"warm_start: {method} is a search; only these methods start from one: {provers}")
    starts = [*(name for name, listing in METHODS.items() if not listing.proves), NO_WARM_START]
    if warm_start not in starts:
        raise InputError(
            f"warm_start: {warm_start!r} is not a search method; {suggestion(str(warm_start), starts)}"
        )
    if warm_start == NO_WARM_START and method != "auto" and parameters:
        raise InputError(f"parameters are for the search, and {method} runs none without a warm start")


def load_method(name: str) -> Method:
    module, function = find_method(name).target.split(":")
    return getattr(import_module(module), function)
