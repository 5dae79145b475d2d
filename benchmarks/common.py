"""What the benchmarks share: a Markdown table, and a fresh process with its peak memory."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

INSTANCES = Path(__file__).parent.parent / "instances"


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in (headers, ["---"] * len(headers), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


class Finished(NamedTuple):
    status: int
    output: str
    seconds: float
    peak_megabytes: float


def run_process(*command: object) -> Finished:
    started = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Finished(
            process.returncode, output.read(), time.perf_counter() - started, usage.ru_maxrss / 1024
        )
