"""Tells the routing formats apart by their contents."""

from collections.abc import Callable

from mfisp.data.instance import Instance
from mfisp.errors import InputError, brief
from mfisp.files.routing import cordeau, solomon
from mfisp.files.routing.distances import ROUNDINGS

ROUTING_SUFFIXES = (".vrp", ".vrptw")
Parser = Callable[[str, str, str | None], Instance]  # of the text, a default name and the rounding


def routing_parser(head: str, suffix: str) -> Parser | None:
    """The parser for a file that begins with `head`, if it is a routing file."""
    if cordeau.HEADER.match(head):
        return cordeau.parse_cordeau
    if solomon.HEADER.search(head):
        return solomon.parse_solomon
    if suffix in ROUTING_SUFFIXES or "_SECTION" in head:
        from mfisp.files.routing.vrplib_format import parse_vrplib

        return parse_vrplib
    return None


def known_rounding(setting: object) -> str | None:
    word = None if setting is None else str(setting).strip().lower()
    if word not in (None, *ROUNDINGS):
        raise InputError(f"rounding must be one of {', '.join(ROUNDINGS)}, not {brief(setting)}")
    return word


def refuse_rounding(rounding: str | None) -> None:
    """For a file in any other format."""
    if rounding is not None:
        raise InputError("the setting rounding is only for VRPLIB, Solomon and Cordeau files")
