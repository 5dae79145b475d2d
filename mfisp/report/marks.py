"""How trips are told apart: within a factory by their letters and, as far as those go, by colours."""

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
