"""Saving the outputs of long work, which no failure to write one of them may lose."""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from mfisp.errors import InputError

Writer = Callable[[Path], Iterable[str] | None]  # It may return notes on what it wrote.


class Saver:
    """Writes each output under its own name or else a nearby one, and notes what became of it."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.moved: dict[Path, Path | None] = {}  # where an output went instead; None if nowhere

    def save(self, path: Path, write: Writer, plain_suffix: str | None = None) -> Path | None:
        """Returns where it went. If the format is at fault, `write` gets a name with `plain_suffix`."""
        place = self.moved.get(path) or path  # An output that is written again stays where it is.
        if (failure := self._try(place, write)) is None:
            return place
        suffixes = dict.fromkeys(filter(None, (path.suffix, plain_suffix))) or [""]
        others = (_free_name(folder, path.stem, suffix) for suffix in suffixes for folder in _folders(path))
        self.moved[path] = saved = next((other for other in others if self._try(other, write) is None), None)
        self._note([f"{failure}; " + (f"it is saved as {saved} instead" if saved else "it is not saved")])
        return saved

    def _try(self, path: Path, write: Writer) -> str | None:
        try:
            self._note(write(path) or ())
        except InputError as error:
            return "; ".join(error.lines())
        except Exception as error:  # Even a fault in one writer must leave the other outputs their turn.
            return f"{path}: cannot be written: {type(error).__name__}: {error}"
        return None

    def _note(self, notes: Iterable[str]) -> None:
        self.notes = list(dict.fromkeys([*self.notes, *notes]))


def _folders(path: Path) -> Iterator[Path]:
    """A device, such as /dev/stdout, has no folder of its own."""
    if os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path):
        yield path.parent
    yield from spare_folders()


def spare_folders() -> Iterator[Path]:
    """The current folder, and then the temporary one."""
    yield Path()
    with suppress(OSError):
        yield Path(tempfile.gettempdir())


def _free_name(folder: Path, stem: str, suffix: str) -> Path:
    """plan-2.xlsx, or the next that is free: nothing is ever replaced."""
    names = (folder / f"{stem}-{number}{suffix}" for number in count(2))
    return next(name for name in names if not os.path.lexists(name))
