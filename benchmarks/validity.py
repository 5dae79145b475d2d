"""Methods against brute force, on tiny instances.

`proofs` holds bounds and proofs to it, with numbers from 1e-6 to 1e15. `all-rules` adds the search and the
MILP, and the rules about lines and drivers.
"""

import argparse
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from common import print_table

from mfisp.errors import listing
from mfisp.models.compact import highs_job, highs_process, solve
from mfisp.solving.solver import available_cores

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import all_rules_cases
import proof_cases

OUTCOMES = {"proofs": proof_cases.outcome, "all-rules": all_rules_cases.outcome}
DISAGREEMENT = "disagreement"


def run_highs_here(arrays: Any, start: Any, options: Any, _: object) -> Iterator[highs_process.Event]:
    """Starting a process takes ten times as long as solving so small a model."""
    events: list[highs_process.Event] = []
    highs_job.solve_job((arrays, start, options), lambda *event: events.append(event))
    yield from events


def prepare() -> None:
    solve.run_highs = run_highs_here
    warnings.simplefilter("error", RuntimeWarning)


def outcome(kind: str, seed: int) -> str:
    try:
        return OUTCOMES[kind](seed)
    except Exception as fault:
        print(f"seed {seed}: {fault!r}", flush=True)
        return DISAGREEMENT


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("kind", choices=OUTCOMES)
    arguments.add_argument("--cases", type=int, default=10_000)
    arguments.add_argument("--first", type=int, default=1000, help="the first seed")
    chosen = arguments.parse_args()
    seeds, ended = range(chosen.first, chosen.first + chosen.cases), defaultdict[str, list[str]](list)
    with ProcessPoolExecutor(available_cores(), get_context("spawn"), prepare) as pool:
        for seed, end in zip(seeds, pool.map(partial(outcome, chosen.kind), seeds), strict=True):
            ended[end].append(str(seed))
    rows = [[end, len(own), listing(own, 20)] for end, own in ended.items()]
    print_table(["outcome", "cases", "seeds"], rows)
    sys.exit(DISAGREEMENT in ended)
