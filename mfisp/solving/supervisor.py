"""Holds a method to its deadline and to Ctrl-C, whatever native code it is stuck in."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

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
    """The times of any Ctrl-C or SIGTERM. Only the main thread can catch them."""
    times: list[float] = []
    if threading.current_thread() is not threading.main_thread():
        yield times
        return
    previous = {
        number: signal.signal(number, lambda *_: times.append(time.monotonic()))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield times
    finally:
        for number, handler in previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
