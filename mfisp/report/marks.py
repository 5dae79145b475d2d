"""How trips are told apart: each of a factory's has its own letters and, as far as they go, its own colour."""

from typing import NamedTuple

from mfisp.report.svg import colour
from mfisp.report.text import letters
from mfisp.views.plan import PlanView


class TripMark(NamedTuple):
    letters: str
    colour: str


def trip_marks(view: PlanView) -> list[TripMark]:
    """By the trips' keys."""
    return [
        TripMark(letters(number), colour(number))
        for factory in view.factories
        for number in range(len(factory.trips))
    ]
