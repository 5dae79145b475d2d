"""What a decoder offers so that it can be certified, and the register of decoders."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any, NamedTuple, Protocol

from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.data.timetable import CostParts


class OrderTrace(NamedTuple):
    """A decoder's own figures for one order, so that a fault can be traced to its equation."""

    completion: float
    departure: float
    arrival: float
    load: float  # on the leg that ends at this order


class Decoded(NamedTuple):
    """A plan, with the figures that the search's own kernels gave for it."""

    plan: Plan
    costs: CostParts
    orders: Mapping[str, OrderTrace]
    trip_costs: Mapping[str, CostParts]  # by first stop; a vehicle is charged to its first trip


class Decoder(Protocol):
    def __init__(self, instance: Instance) -> None: ...

    def samples(self, count: int, seed: int) -> Iterator[Any]:
        """`count` encodings: extremes first, then a mix of random, greedy and searched ones."""

    def decode(self, encoding: Any) -> Decoded: ...

    def encoding_count(self) -> float:
        """How many encodings `best_of_all` would try."""

    def best_of_all(self) -> Any:
        """The cheapest encoding, found by trying every one."""


DECODERS = {
    "hbica": "mfisp.heuristics.published.traced_decoder:PublishedDecoder",
    "hbica-plus": "mfisp.heuristics.plus.traced_decoder:TripDecoder",
}


def load_decoder(name: str) -> type[Decoder]:
    module, decoder = DECODERS[name].split(":")
    return getattr(import_module(module), decoder)
