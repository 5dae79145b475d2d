"""A site's address, which stands in the planner's own columns."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from mfisp.maps.spelling import COMMA, words

# The headings of each part. A heading may have one of _OWNERS before it, and a number after it.
HEADINGS = {
    "address": "addr, address line, full address, street, street address, street name, road, "
    "street and number, street and house number, adresse, anschrift, strasse, strasse und hausnummer, "
    "strasse nr, adres, straat, rue, direccion, indirizzo, 地址",
    "house_number": "house no, house nr, street number, street no, building number, hausnummer, haus nr, "
    "huisnummer, 门牌号",
    "postcode": "postal code, zip, zip code, plz, postleitzahl, code postal, codigo postal, 邮编",
    "town": "city, post town, village, locality, suburb, place, municipality, ort, stadt, gemeinde, plz ort, "
    "postcode town, zip city, plaats, ville, ciudad, citta, 城市",
}
# Those of a delivery come first, since an export may have the customer's own address beside it.
_OWNERS = (
    (
        "ship to",
        "shipping",
        "ship",
        "delivery",
        "deliver to",
        "consignee",
        "destination",
        "liefer",
        "收货",
        "送货",
    ),
    ("", "site", "factory", "plant"),
    ("customer", "cust", "kunden", "客户"),
)
_NUMBERED, _ALIKE = re.compile(r"[^,0-9]*([0-9]+)[^,0-9]*"), 0.8


class Address(NamedTuple):
    street: str  # with the house number, and all the rest if there is only one column
    postcode: str
    town: str

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.street, f"{self.postcode} {self.town}".strip())))

    def resembles(self, other: "Address") -> bool:
        """Whether they could be one street and number, typed in two ways."""
        own, others = (_NUMBERED.search(" ".join(words(each.street))) for each in (self, other))
        if not (own and others):
            return not (own or others)
        names = [re.sub(r"[\W\d]", "", found[0]) for found in (own, others)]
        shared = SequenceMatcher(None, names[0], names[1]).get_matching_blocks()
        return own[1] == others[1] and sum(block.size for block in shared) >= _ALIKE * min(map(len, names))


def _key(heading: str) -> str:
    return "".join(word for word in words(heading) if word != COMMA)


_MEANINGS = {
    _key(f"{owner} {name}"): (part, rank)
    for rank, owners in enumerate(_OWNERS)
    for owner in owners
    for part, others in HEADINGS.items()
    for name in (part, *others.split(","))
}


@lru_cache(maxsize=1000)
def meaning_of(heading: str) -> tuple[str, int] | None:
    """The part of an address that a column holds, and its rank among those that hold the same."""
    return _MEANINGS.get(re.sub(r"[0-9]+$", "", _key(heading)))


def address_columns(extra: Mapping[str, str]) -> dict[str, list[str]]:
    """The headings of each part. Where a delivery has a street of its own, the customer's are left out."""
    meanings = {
        heading: found for heading, text in extra.items() if text.strip() and (found := meaning_of(heading))
    }
    ranks = {part: [rank for own, rank in meanings.values() if own == part] for part in HEADINGS}
    usual = min(ranks["address"], default=0)
    columns: dict[str, list[str]] = {part: [] for part in HEADINGS}
    for heading, (part, rank) in meanings.items():
        is_someone_elses = rank > usual and rank in ranks["address"]
        if rank == min(ranks[part]) and not is_someone_elses:
            columns[part].append(heading)
    return columns


def address_of(extra: Mapping[str, str]) -> Address:
    texts = {
        part: [*dict.fromkeys(extra[h].strip() for h in own)] for part, own in address_columns(extra).items()
    }
    first, *others = texts["address"] or [""]
    street = ", ".join([" ".join([first, *texts["house_number"][:1]]), *others]).strip()
    return Address(street, next(iter(texts["postcode"]), ""), ", ".join(texts["town"]))
