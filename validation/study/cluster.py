"""Runs tasks on a Dask cluster, whose scheduler gives a lost worker's tasks to another."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from mfisp.errors import InputError
from mfisp.validation.study.perform import Outcome, pack
from mfisp.validation.study.tasks import Task
from mfisp.version import VERSION

_CONNECT_SECONDS = 10


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install mfisp[cluster]") from None
    if not address.strip():
        raise InputError("the scheduler's address is empty")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client


def count_workers(client: Any) -> int:
    return len(client.nthreads())


def _portable_perform() -> Callable[[bytes, str], Outcome]:
    """A nested function travels as code, not by name, so a process that lacks mfisp can still unpack it.

    Otherwise the scheduler would need mfisp too, and a worker without it would fail before it could reply.
    """

    def perform(packed: bytes, version: str) -> Any:
        try:
            from mfisp.validation.study.perform import perform
        except ImportError as error:
            from distributed import get_worker

            raise ImportError(
                f"the Dask worker {get_worker().address} cannot import mfisp ({error})"
            ) from None
        return perform(packed, version)

    return perform


def run_on_cluster(tasks: Sequence[Task], client: Any) -> Generator[tuple[Task, Outcome], None, None]:
    """Each task with its outcome, as they end."""
    from distributed import KilledWorker, as_completed

    waiting = deque(tasks)
    sent: dict[Any, Task] = {}
    finished = as_completed(loop=client.loop)
    perform = _portable_perform()
    try:
        while waiting or sent:
            # A short queue keeps the tasks in order, and their instances out of the scheduler's memory.
            room = 2 * max(1, count_workers(client))
            while waiting and len(sent) < room:
                task = waiting.popleft()
                future = client.submit(perform, pack(task), VERSION, pure=False, priority=len(waiting))
                sent[future] = task
                finished.add(future)
            future = next(finished)
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = "every worker that tried it died"
            except ImportError as error:
                raise InputError(
                    f"{error}; install mfisp {VERSION} there, and the same command resumes the study"
                ) from None
            yield sent.pop(future), outcome
    except (CancelledError, OSError) as error:
        raise InputError(f"lost the Dask scheduler ({error}); the same command resumes the study") from None
