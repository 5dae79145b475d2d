"""What goes wrong, and how it is worded."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

_MOST_PROBLEMS_SHOWN = 100


class InputError(ValueError):
    """Bad input. `problems` holds one sentence for each thing that is wrong with it."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def lines(self) -> list[str]:
        lines = list(self.problems[:_MOST_PROBLEMS_SHOWN])
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines)} more")
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines())


class SolverFault(RuntimeError):
    """A solver disagrees with the checker. This is a bug in mfisp, never in the input."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Start every problem that is raised inside with the place where it was found."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a sentence about an unknown `word`: the nearest known one, or all of them."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word[:100].casefold(), by_folded, n=1, cutoff=0.5)
    if nearest:
        return f"did you mean {by_folded[nearest[0]]!r}?"
    names = list(by_folded.values())
    return "expected one of " + ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")


def listing(items: Sequence[object], most: int = 5) -> str:
    """The first few items for a sentence, and how many more there are."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def brief(value: object) -> str:
    """A user's value, short enough to quote in a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
