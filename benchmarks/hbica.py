"""HBICA's speed and memory: `python benchmarks/hbica.py [--seconds S]`."""

import argparse
import json
import os
import sys
import time

from common import INSTANCES, print_table, run_process

SIZES = ("20x4", "90x6", "180x10")


def instance_file(size: str) -> str:
    return str(INSTANCES / "paper" / f"{size}.json")


def decodes_per_second(size: str, seconds: float) -> dict[str, float]:
    """Whole decodes of random countries. With NUMBA_DISABLE_JIT set, the same code runs as Python."""
    import numba
    import numpy as np

    import mfisp
    from mfisp.engine.problem import to_problem
    from mfisp.heuristics.published.countries import new_pool, price
    from mfisp.heuristics.published.problem import PaperProblem

    @numba.njit
    def price_all(problem, pool):
        for country in range(pool.trial):
            price(problem, pool, country)

    problem = PaperProblem.of(to_problem(mfisp.read(instance_file(size))))
    pool = new_pool(problem, 200)
    pool.symbols[:] = np.random.default_rng(0).permuted(pool.symbols, axis=1)
    price_all(problem, pool)
    started, decodes = time.perf_counter(), 0
    while time.perf_counter() - started < seconds:
        price_all(problem, pool)
        decodes += pool.trial
    return {"rate": decodes / (time.perf_counter() - started), "cost": pool.cost[: pool.trial].sum()}


def search(size: str, seconds: float) -> dict[str, float]:
    import mfisp

    instance = mfisp.read(instance_file(size))
    began = time.time()
    first_plan = mfisp.solve(instance, "hbica", iterations=0).history[0].seconds
    result = mfisp.solve(instance, "hbica", time_limit=seconds)
    return {"rate": result.iterations / result.seconds, "searching_at": began + first_plan}


PARTS = {"decode": decodes_per_second, "search": search}


def in_fresh_process(part: str, size: str, seconds: float, compiled: bool = True) -> dict[str, float]:
    os.environ["NUMBA_DISABLE_JIT"] = "0" if compiled else "1"
    launched = time.time()
    finished = run_process(sys.executable, __file__, "--part", part, size, "--seconds", seconds)
    if finished.status != 0:
        sys.exit(f"`{__file__} --part {part} {size}` failed; run it to see why")
    return json.loads(finished.output) | {"launched": launched, "megabytes": finished.peak_megabytes}


def compare_decoders(size: str, seconds: float) -> None:
    compiled, plain = (in_fresh_process("decode", size, seconds, flag) for flag in (True, False))
    if abs(compiled["cost"] / plain["cost"] - 1) > 1e-9:
        sys.exit("the compiled and uncompiled decoders disagree")
    rates = f"{compiled['rate']:,.0f}", f"{plain['rate']:,.0f}", f"{compiled['rate'] / plain['rate']:.0f}×"
    print_table(["size", "decodes/s, compiled", "uncompiled", "ratio (target 50×)"], [(size, *rates)])


def time_searches(seconds: float) -> None:
    in_fresh_process("search", SIZES[0], 0.5)  # warms the kernel cache
    rows = []
    for size in SIZES:
        figures = in_fresh_process("search", size, seconds)
        start = figures["searching_at"] - figures["launched"]
        rows.append((size, f"{figures['rate']:,.0f}", f"{figures['megabytes']:.0f}", f"{start:.2f}"))
    print_table(["size", "generations/s", "peak MB (target 500)", "seconds to first plan (target 2)"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=4, help="length of each search")
    parser.add_argument("--part", nargs=2, metavar=("PART", "SIZE"), help="one measurement, as JSON")
    options = parser.parse_args()
    if options.part:
        part, size = options.part
        print(json.dumps(PARTS[part](size, options.seconds)))
    else:
        compare_decoders("90x6", options.seconds / 2)
        time_searches(options.seconds)


if __name__ == "__main__":
    main()
