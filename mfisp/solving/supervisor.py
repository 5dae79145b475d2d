"""Holds a method to its deadline and to Ctrl-C, whatever native code it is stuck in."""

import multiprocessing
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from mfisp.data.result import Progress
from mfisp.engine.run import Method, Run

WORKER_NAME = "mfisp-method"
_POLL_SECONDS = 0.05
# How long a method may take to hand in its last plan before it is left behind.
_GRACE_SECONDS = 0.6


def supervise(method: Method, run: Run, on_progress: Callable[[Progress], None] | None) -> bool:
    """Run `method` in a thread of its own, and say whether the user interrupted it."""
    failures: list[BaseException] = []

    def work() -> None:
        try:
            method(run)
        except BaseException as failure:
            failures.append(failure)

    worker = threading.Thread(target=work, name=WORKER_NAME)
    with _caught_signals() as signals:
        worker.start()
        try:
            while worker.is_alive() and run.remaining > -_GRACE_SECONDS and not signals:
                worker.join(_POLL_SECONDS)
                if on_progress is not None:
                    on_progress(run.found.progress())
        finally:
            run.stop()
        if signals:
            worker.join(max(0.0, _GRACE_SECONDS - (time.monotonic() - signals[0])))
    if failures:
        raise failures[0]
    return bool(signals)


@contextmanager
def _caught_signals() -> Iterator[list[float]]:
    """The times of any Ctrl-C or SIGTERM. A handler of the host program's own is still called."""
    times: list[float] = []
    previous = {number: signal.getsignal(number) for number in _signals_to_catch()}

    def note(number: int, frame: FrameType | None) -> None:
        times.append(time.monotonic())
        handler = previous[signal.Signals(number)]
        if callable(handler) and handler is not signal.default_int_handler:
            handler(number, frame)

    try:
        for number in previous:
            signal.signal(number, note)
        yield times
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _signals_to_catch() -> list[signal.Signals]:
    if threading.current_thread() is not threading.main_thread():
        return []  # Only the main thread can catch any.
    # A pool ends its workers with SIGTERM, and then waits for them.
    is_worker = multiprocessing.parent_process() is not None
    numbers = [signal.SIGINT] if is_worker else [signal.SIGINT, signal.SIGTERM]
    # None stands for a handler that native code installed, which could not be put back.
    return [number for number in numbers if signal.getsignal(number) is not None]
