"""What compilation adds to a first command: each runs with an empty kernel cache, and then again.

Usage: python benchmarks/first_minute.py [--only NAME,...] [--threads K]
"""

import argparse
import os
import sys
import tempfile

from common import INSTANCES, print_table, run_process

PLAIN, DAY = INSTANCES / "paper" / "20x4.json", INSTANCES / "rules" / "60x3-all-1.json"
COMMANDS = {
    "solve": ("solve", PLAIN),
    "solve-day": ("solve", DAY, "--time-limit", 5),
    "compare-exact": ("compare-exact", PLAIN),
}


def seconds_of(*arguments: object) -> float:
    finished = run_process(sys.executable, "-m", "mfisp", *arguments)
    if finished.status != 0:
        sys.exit(f"`mfisp {' '.join(map(str, arguments))}` failed; run it to see why")
    return finished.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default=",".join(COMMANDS), help="rows of the table")
    parser.add_argument("--threads", type=int, help="1 compiles without helpers")
    options = parser.parse_args()
    threads = ("--threads", options.threads) if options.threads else ()
    rows = []
    for name in options.only.split(","):
        with tempfile.TemporaryDirectory() as cache:
            os.environ["MFISP_CACHE_DIR"] = cache
            first, later = (seconds_of(*COMMANDS[name], *threads) for _ in range(2))
        rows.append((name, f"{first:.1f}", f"{later:.1f}", f"{first - later:.1f}"))
    print_table(["command", "first, s", "later, s", "difference (target 25 for solve)"], rows)


if __name__ == "__main__":
    main()
