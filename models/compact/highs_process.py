"""HiGHS in a process of its own, which can be ended at once: HiGHS itself often cannot."""

import pickle
import queue
import subprocess
import threading
from collections.abc import Callable, Generator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from mfisp.models.compact import highs_job
from mfisp.processes import start_python

# First ("start", None), then ("solution", column values) or ("bound", number), and last ("end", status)
Event = tuple[str, Any]
_POLL_SECONDS = 0.05


def run_highs(
    arrays: Mapping[str, np.ndarray],
    start: np.ndarray | None,
    options: Mapping[str, Any],
    should_stop: Callable[[], bool],
) -> Generator[Event, None, None]:
    """What HiGHS finds, from any integer values in `start`. Closing the generator ends the process."""
    events: queue.SimpleQueue[Event | None] = queue.SimpleQueue()
    process = start_python([highs_job.__file__], subprocess.PIPE, subprocess.DEVNULL)
    talker = threading.Thread(target=_talk, args=(process, (arrays, start, options), events), daemon=True)
    try:
        talker.start()
        while not should_stop():
            with suppress(queue.Empty):
                event = events.get(timeout=_POLL_SECONDS)
                if event is None:
                    process.kill()
                    raise RuntimeError(
                        f"HiGHS ended with status {process.wait()}, perhaps for lack of memory"
                    )
                if event[0] == "error":
                    raise RuntimeError(event[1])
                yield event
                if event[0] == "end":
                    return
    finally:
        process.kill()
        talker.join()
        with suppress(OSError), process:
            pass  # closes the pipes
        process.wait()


def _talk(process: Any, job: Any, events: queue.SimpleQueue[Event | None]) -> None:
    try:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(job, process.stdin)
            process.stdin.flush()
            while True:
                events.put(pickle.load(process.stdout))
    finally:
        events.put(None)
