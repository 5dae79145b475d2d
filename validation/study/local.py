"""Runs tasks on this machine's cores.

The standard process pools do not fit: one dead worker fails all their tasks, their workers outlive a killed
parent, and they import the user's script again.
"""

import pickle
import subprocess
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress

from mfisp.errors import InputError
from mfisp.processes import find_python, start_python
from mfisp.validation.study.perform import Outcome, pack
from mfisp.validation.study.tasks import Task
from mfisp.version import VERSION

_ATTEMPTS = 2
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run_locally(tasks: Sequence[Task], workers: int) -> Generator[tuple[Task, Outcome], None, None]:
    """Each task with its outcome, as they end. Closing the generator ends the workers."""
    try:
        if tasks:
            find_python()
    except FileNotFoundError as error:
        raise InputError(f"{error}; run the study from Python itself, or on a Dask scheduler") from None
    processes, threads = _StudyWorkers(), ThreadPoolExecutor(workers)
    try:
        futures = {threads.submit(processes.perform, task): task for task in tasks}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        processes.kill()
        threads.shutdown()
        processes.reap()


class _StudyWorkers:
    """One worker process for each thread that asks for one."""

    def __init__(self) -> None:
        self._by_thread: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._killed = False

    def perform(self, task: Task) -> Outcome:
        request = pickle.dumps((pack(task), VERSION))
        for _ in range(_ATTEMPTS):
            process = self._own_process()
            assert process.stdin and process.stdout  # noqa: PT018
            try:
                process.stdin.write(request)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                _reap(process)
        return f"its worker process died {_ATTEMPTS} times, last with status {process.returncode}"

    def _own_process(self) -> "subprocess.Popen[bytes]":
        thread = threading.get_ident()
        with self._lock:
            if self._killed:
                raise InterruptedError
            if thread not in self._by_thread or self._by_thread[thread].returncode is not None:
                arguments = ["-m", "mfisp.validation.study.worker"]
                self._by_thread[thread] = start_python(arguments, subprocess.PIPE, None, _ONE_THREAD)
            return self._by_thread[thread]

    def kill(self) -> None:
        with self._lock:
            self._killed = True
            for process in self._by_thread.values():
                process.kill()

    def reap(self) -> None:
        for process in self._by_thread.values():
            _reap(process)


def _reap(process: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), process:  # leaving the block closes the pipes and waits
        process.kill()
    process.wait()
