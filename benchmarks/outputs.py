"""How long a plan of 5,000 orders takes to write in each format and as a report, and to read again."""

import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path

from common import print_table

import mfisp
from mfisp.report import write_report

ORDERS, FACTORIES = 5_000, 50
SOLVE_SECONDS = 5


def seconds(work: Callable[..., object], *arguments: object) -> str:
    started = time.perf_counter()
    work(*arguments)
    return f"{time.perf_counter() - started:.1f}"


def rows(folder: Path) -> Iterator[list[object]]:
    for rules in ((), "all"):
        instance = mfisp.generate(ORDERS, FACTORIES, seed=1, rules=rules).replace(
            start=datetime(2027, 3, 1, 6)
        )
        result = mfisp.solve(instance, "hbica-plus", time_limit=SOLVE_SECONDS)
        for name in ("plan.json", "plan.csv", "plan.xlsx", "report.html"):
            path, is_report = folder / name, name == "report.html"
            writing = seconds(write_report if is_report else mfisp.write_plan, result, path)
            reading = "" if is_report else seconds(mfisp.read_plan, path, instance)
            yield [rules or "none", name, writing, reading, f"{path.stat().st_size / 1e6:.1f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["rules", "file", "writing, s", "reading, s", "MB"], rows(Path(scratch)))
