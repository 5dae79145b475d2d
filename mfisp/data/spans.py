"""Stretches of time, as pairs of hours: pauses, a customer's closed hours, and traffic."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from mfisp.data.limits import MAX_TRAFFIC_SPANS
from mfisp.data.schema import Amount, Number


def _pair(span: Any) -> Any:
    if not isinstance(span, list | tuple) or len(span) != 2:
        raise ValueError("must be a pair [from, to]")
    return span


def _triple(span: Any) -> Any:
    if not isinstance(span, list | tuple) or len(span) != 3:
        raise ValueError("must be three numbers [from, to, factor]")
    return span


def require_spans(spans: Sequence[tuple[float, ...]], noun: str, plural: str, most: int) -> None:
    """There are not too many, and each ends no sooner than it begins."""
    if len(spans) > most:
        raise ValueError(f"{len(spans):,} {plural} is over the limit of {most:,}")
    for begins, ends, *_ in spans:
        if ends < begins:
            raise ValueError(f"{noun} ends at hour {ends:.10g}, before it begins at hour {begins:.10g}")


def joined(spans: Iterable[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    """In order of time, with those that touch or overlap made into one."""
    apart: list[tuple[float, float]] = []
    for begins, ends in sorted(spans):
        if apart and begins <= apart[-1][1]:
            apart[-1] = (apart[-1][0], max(apart[-1][1], ends))
        elif begins < ends:
            apart.append((begins, ends))
    return tuple(apart)


def _sound_traffic(spans: tuple[tuple[float, float, float], ...]) -> tuple[tuple[float, float, float], ...]:
    require_spans(spans, "a span", "spans", MAX_TRAFFIC_SPANS)
    for number, (_, _, factor) in enumerate(spans, 1):
        if factor < 1:
            raise ValueError(
                f"span number {number} has the factor {factor:.10g}, but traffic can only slow driving; "
                "for a quicker vehicle, set time_factor"
            )
    in_turn = sorted(
        (begins, ends, number) for number, (begins, ends, _) in enumerate(spans, 1) if begins < ends
    )
    for (_, ends, one), (begins, next_ends, other) in pairwise(in_turn):
        if begins < ends:
            raise ValueError(
                f"spans number {min(one, other)} and {max(one, other)} overlap, "
                f"from hour {begins:.10g} to hour {min(ends, next_ends):.10g}"
            )
    return spans


Span = Annotated[tuple[Number, Number], BeforeValidator(_pair)]
DailySpan = Annotated[tuple[Amount, Amount], BeforeValidator(_pair)]
Traffic = Annotated[
    tuple[Annotated[tuple[Number, Number, Number], BeforeValidator(_triple)], ...],
    AfterValidator(_sound_traffic),
]
