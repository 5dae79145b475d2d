"""Standard streams that may lose their reader, as in `mfisp solve ... | head -1`, without losing the work."""

import errno
import io
import os
import sys
from collections.abc import Callable
from typing import Any, TextIO

from mfisp.errors import InputError

# Windows reports a closed pipe as EINVAL, and a terminal that has hung up gives EIO.
_NO_READER = (errno.EPIPE, errno.EBADF, errno.EINVAL, errno.EIO, errno.ECONNRESET)


def outlive_readers() -> None:
    """From now on, what nobody can read is dropped. Only a program's own `main` may call this."""
    # A file that was opened later would take a closed stream's number, and receive its text.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(spare, True)
    os.close(spare)
    sys.stdout = _LastingStream(sys.stdout, 1, holds_results=True)
    sys.stderr = _LastingStream(sys.stderr, 2, holds_results=False)


class _LastingStream:
    def __init__(self, stream: TextIO | None, number: int, holds_results: bool) -> None:
        self._stream = stream or os.fdopen(number, "w", closefd=False)
        self._number, self._holds_results = number, holds_results
        if isinstance(self._stream, io.TextIOWrapper):
            self._stream.reconfigure(errors="backslashreplace")

    def write(self, text: str) -> int:
        self._attempt(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except OSError as error:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._number)
            if self._holds_results and error.errno not in _NO_READER:  # such as a full disk
                raise InputError(f"standard output cannot be written: {error.strerror}") from None
