"""How the command behaves at its limits: size, time limits, Ctrl-C, refusals and the first run."""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import INSTANCES, print_table, run_process

import mfisp
from mfisp.data.limits import MAX_FILE_BYTES
from mfisp.solving.methods import METHODS

MFISP = (sys.executable, "-m", "mfisp")


def generated(folder: Path, orders: int, factories: int) -> Path:
    path = folder / f"{orders}x{factories}.json"
    if not path.exists():
        run_process(*MFISP, "generate", orders, factories, "-o", path)
    return path


def growth(folder: Path) -> None:
    rows = []
    for orders, factories in ((180, 10), (1800, 30), (5000, 50)):
        finished = run_process(
            *MFISP, "solve", generated(folder, orders, factories), "--time-limit", 6, "--json"
        )
        plan = json.loads(finished.output)
        first = next(seconds for seconds, cost, _ in plan["history"] if cost is not None)
        matrix = 8 * (orders + factories) ** 2 / 2**20
        figures = f"{matrix:.1f}", f"{first:.1f}", f"{finished.peak_megabytes:.0f}", f"{plan['gap']:.0%}"
        rows.append([f"{orders}×{factories}", *figures])
    print_table(["auto, 6 s", "distance matrix, MB", "first plan, seconds", "peak MB", "proven gap"], rows)


def cases(folder: Path) -> list[tuple[str, Path]]:
    middling, largest = INSTANCES / "paper" / "60x5.json", generated(folder, 5000, 50)
    for method in METHODS:  # Compilation is outside the limits.
        mfisp.solve(mfisp.generate(6, 2), method, iterations=10)
    mfisp.solve(mfisp.read(INSTANCES / "proven" / "20x4-medium-1.json"))
    return [(method, middling) for method in ("auto", "exact", "milp", "hbica")] + [
        (method, largest) for method in METHODS if method not in ("milp", "ed-ica", "b-ica")
    ]


def deadlines(folder: Path) -> None:
    rows = []
    for method, path in [*cases(folder), ("auto", generated(folder, 5000, 200))]:
        options = ("--method", method, "--time-limit", 3, "-o", folder / "plan.json")
        finished = run_process(*MFISP, "solve", path, *options)
        rows.append([method, path.stem, finished.status, f"{finished.seconds:.1f}"])
    print_table(["--time-limit 3", "size", "exit status", "seconds for the whole process"], rows)


def interrupts(folder: Path) -> None:
    rows = []
    for method, path in cases(folder)[:6]:
        plan = folder / f"{method}-{path.stem}.plan.json"
        command = [*MFISP, "solve", path, "--method", method, "--time-limit", "10", "-o", plan]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        time.sleep(9 if path.stem == "60x5" and method != "hbica" else 4)
        sent = time.perf_counter()
        process.send_signal(signal.SIGINT)
        status, waited = process.wait(), time.perf_counter() - sent
        feasible = mfisp.check(mfisp.read(path), mfisp.read_plan(plan)).feasible
        rows.append([method, path.stem, status, f"{waited:.2f}", feasible])
    print_table(["Ctrl-C", "size", "exit status", "seconds to stop", "plan written and feasible"], rows)


def refusals(folder: Path) -> None:
    order = '{"id": "J", "x": 1, "y": 1, "weight": 1, "processing": {"F1": 1}},'
    (folder / "orders.json").write_text('{"orders": [' + order * 1_000_000 + "{}]}")
    (folder / "nested.json").write_text("[" * 20_000_000)
    with (folder / "huge.json").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    commands = {name: ["solve", folder / f"{name}.json"] for name in ("orders", "nested", "huge")}
    commands["milp"] = ["solve", generated(folder, 5000, 50), "--method", "milp"]
    finished = {name: run_process(*MFISP, *command) for name, command in commands.items()}
    rows = [
        [name, run.status, f"{run.seconds:.1f}", f"{run.peak_megabytes:.0f}"]
        for name, run in finished.items()
    ]
    print_table(["refusal", "exit status", "seconds", "peak MB"], rows)


def first_run(folder: Path) -> None:
    os.environ["MFISP_CACHE_DIR"] = str(folder / "kernels")
    command = (*MFISP, "solve", INSTANCES / "proven" / "20x4-medium-1.json")
    cold, warm = run_process(*command), run_process(*command)
    del os.environ["MFISP_CACHE_DIR"]
    print_table(
        ["auto at 20×4, first run", "second run"], [[f"{cold.seconds:.0f} s", f"{warm.seconds:.1f} s"]]
    )


if __name__ == "__main__":
    suites = {
        suite.__name__.replace("_", "-"): suite
        for suite in (refusals, growth, deadlines, interrupts, first_run)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", choices=list(suites))
    with tempfile.TemporaryDirectory() as scratch:
        # Memory is measured first: a child's peak starts at its parent's, which the later suites raise.
        for name in sorted(parser.parse_args().suites, key=list(suites).index):
            suites[name](Path(scratch))
