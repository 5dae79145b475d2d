"""Lets compiled loops see a run's deadline and Ctrl-C."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mfisp.engine.run import Run

_POLL_SECONDS = 0.05


@contextmanager
def stop_flag(run: Run) -> Iterator[np.ndarray]:
    """An array whose one element turns non-zero, and stays so, once the run should stop."""
    flag = np.zeros(1, np.int64)
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_POLL_SECONDS) and not run.should_stop():
            pass
        flag[0] = 1

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield flag
    finally:
        finished.set()
        watcher.join()
