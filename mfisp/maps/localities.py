"""Towns and postcodes, and whether a spot in the map lies in those that an address names."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from mfisp.data.geometry import great_circle
from mfisp.maps.index import MapIndex, Point, Spot
from mfisp.maps.spelling import key_of, possible_keys, postcode_key
from mfisp.maps.typed import Span, Typed

AGREES, SILENT, DISAGREES = 1, 0, -1
_REACH_KM = {"city": 12, "town": 4, "borough": 4, "municipality": 4, "village": 2, "suburb": 2}
_REACH_KM |= dict.fromkeys(("hamlet", "quarter", "neighbourhood"), 1)
_WIDE_PLACES = ("country", "state", "region", "province", "county", "district")
_WELL_TAGGED = 20  # With so many houses that name a town, one that names another is not in it.
_POSTCODE_MARGIN_KM, _LISTED_POSTCODE_KM = 0.4, 2.0


class Area(NamedTuple):
    middle: Point
    reach: float  # km


def kilometres(points: object, other: Point) -> np.ndarray:
    return great_circle(np.asarray(points, float), np.array(other))


def spelt_like(key: str, known: Collection[str]) -> list[tuple[str, int]]:
    """The known keys that a slip or two would turn into this one, each with the number of slips."""
    slips = 0 if len(key) < 4 else 1 if len(key) < 12 else 2
    return [
        found[:2] for found in process.extract(key, known, scorer=OSA.distance, score_cutoff=slips, limit=10)
    ]


@cache
def _town_keys(towns: str) -> frozenset[str]:
    """Gamprin-Bendern answers to each of its halves too."""
    names = [name for town in towns.split(";") for name in (town, *re.split(r"[-/(]", town))]
    return frozenset(
        key for key in map(key_of, names) if len(key) > 2 or (";" not in towns and key == key_of(towns))
    )


class Locality(NamedTuple):
    """What an address says of its surroundings."""

    postcode: str
    postcode_area: Area | None
    town: str  # its key; empty if none is named, or the map does not know it
    town_areas: list[Area]
    is_well_tagged: bool
    has_unknown_town: bool

    def by_postcode(self, spot: Spot) -> int:
        own, area = postcode_key(spot.postcode), self.postcode_area
        if not self.postcode or own == self.postcode:
            return AGREES if self.postcode else SILENT
        # Where letters make postcodes fine, a street has several, and a map has few of them.
        if own and (own.isdigit() or own[:-3] != self.postcode[:-3]):
            return DISAGREES
        if area is None:
            return SILENT
        return AGREES if kilometres(spot[-2:], area.middle) <= area.reach else DISAGREES

    def by_town(self, spot: Spot) -> int:
        if not self.town:
            return DISAGREES if self.has_unknown_town and self.by_postcode(spot) != AGREES else SILENT
        if self.names_its_town(spot):
            return AGREES
        is_near = any(kilometres(spot[-2:], area.middle) <= area.reach for area in self.town_areas)
        return AGREES if is_near and not (spot.towns and self.is_well_tagged) else DISAGREES

    def names_its_town(self, spot: Spot) -> bool:
        return bool(self.town) and self.town in _town_keys(spot.towns)

    @property
    def fine_postcode(self) -> Point | None:
        """Its middle, if it has letters and so covers only a part of a street."""
        return self.postcode_area.middle if self.postcode_area and not self.postcode.isdigit() else None

    @property
    def middles(self) -> list[Point]:
        return [area.middle for area in ([self.postcode_area] if self.postcode_area else self.town_areas)]


class Localities:
    def __init__(self, index: MapIndex, postcodes: Mapping[str, Point]) -> None:
        self._index, self._postcodes = index, postcodes
        self._areas: dict[str, list[Area]] = defaultdict(list)
        self._wide = {place.key for place in index.places if place.kind in _WIDE_PLACES}
        self._n_houses = Counter[str]()
        for place in index.places:
            if place.kind in _REACH_KM:
                self._areas[place.key].append(Area(place[-2:], _REACH_KM[place.kind]))
        for towns, count, lat, lon in sorted(index.towns_of_houses(), key=lambda row: -row[1]):
            for key in _town_keys(towns):
                self._n_houses[key] += count
                self._areas[key] = self._areas[key] or [Area((lat, lon), _REACH_KM["village"])]
        self._keys = [*self._areas]
        self.postcode_area, self._town_for = cache(self._postcode_area), cache(self._find_town)

    def is_a_town(self, key: str) -> bool:
        return key in self._areas

    def _postcode_area(self, key: str) -> Area | None:
        if len(points := self._index.points_with(key)):
            middle = tuple(np.median(points, axis=0).tolist())
            return Area(middle, float(np.quantile(kilometres(points, middle), 0.98)) + _POSTCODE_MARGIN_KM)
        return Area(self._postcodes[key], _LISTED_POSTCODE_KM) if key in self._postcodes else None

    def _find_town(self, *words: str) -> tuple[int, str] | None:
        """The number of slips, and the key."""
        found = [(slips, key) for own in possible_keys(words) for key, slips in spelt_like(own, self._keys)]
        return min(found, key=lambda item: (item[0], -self._n_houses[item[1]]), default=None)

    def of(self, typed: Typed, street: Span) -> Locality:
        """Of several towns the first counts, since a village stands before its post town."""
        named = [
            (span.start < street.start, span.start, found[0] - span.end, found[1])
            for span in typed.spans()
            if not span.overlaps(street) and all(map(str.isalpha, words := typed.words_in(span)))
            if (found := self._town_for(*words)) and not (found[0] and span.start < street.start)
        ]
        town, last = min(named)[-1] if named else "", typed.last_part_after(street)
        is_unknown = bool(
            not town and self._keys and last and "".join(typed.words_in(last)) not in self._wide
        )
        area = self.postcode_area(typed.postcode) if typed.postcode else None
        is_well_tagged = self._n_houses[town] >= _WELL_TAGGED
        return Locality(typed.postcode, area, town, self._areas.get(town, []), is_well_tagged, is_unknown)
