"""The compact MILP and certification: bounds, proofs, what a start is worth, size, and time to certify."""

import argparse
import math
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from common import INSTANCES, print_table, run_process

import mfisp
from mfisp.data.result import is_proven
from mfisp.engine.run import Run
from mfisp.models.compact.solve import SOURCE, solve_compact
from mfisp.solving.methods import load_method

PROVEN = INSTANCES / "proven"
PARTS = ("exports", "bounds", "nine", "proofs", "rules", "starts", "certificates")
# The instances on which starts are compared, and the seconds that the MILP has for each.
START_LIMITS = {"5x2-medium-1": 60, "6x2-medium-1": 60, "6x3-medium-rich-3": 60, "20x4-medium-1": 10}
SEARCH_SECONDS = 1.0
FIRST_SEED = 101  # The model was tuned on seeds below 10.


def proven_instances(most_orders: int) -> list[tuple[str, mfisp.Instance]]:
    paths = (path for path in sorted(PROVEN.glob("*.json")) if not path.name.endswith(".plan.json"))
    named = sorted(((path.stem, mfisp.read(path)) for path in paths), key=lambda pair: len(pair[1].orders))
    return [(name, instance) for name, instance in named if len(instance.orders) <= most_orders]


def bounds(seeds: range, misses: list[str]) -> Iterator[list[object]]:
    """The MILP's own bound at 20×4, as `--method milp --time-limit 15` reports it."""
    shares = []
    for seed in seeds:
        instance = mfisp.generate(20, 4, seed=seed)
        exact = mfisp.solve(instance, "exact", time_limit=120)
        bound = mfisp.solve(instance, "milp", time_limit=15).bounds.get(SOURCE, 0.0)
        shares.append(bound / exact.cost)
        yield [instance.name, f"{exact.cost:.2f}", exact.status, f"{bound:.2f}", f"{shares[-1]:.1%}"]
    if mean(shares) < 0.85:
        misses.append("20×4: the MILP's own bound averages less than 85% of the optimum")
    yield ["mean", "", "", "", f"{mean(shares):.1%}"]


def proofs_of_nine(seeds: range, misses: list[str]) -> Iterator[list[object]]:
    """`--method milp` goes on until the MILP's own bound is a proof."""
    for seed in seeds:
        result = mfisp.solve(mfisp.generate(9, 2, seed=seed), "milp", time_limit=60)
        bound = result.bounds.get(SOURCE, 0.0)
        if not is_proven(result.cost, bound):
            misses.append(f"{result.instance.name}: not proven by the MILP in 60 s")
        yield [result.instance.name, f"{result.cost:.2f}", f"{bound:.2f}", f"{result.seconds:.1f}"]


def proofs(most_orders: int, misses: list[str]) -> Iterator[list[object]]:
    for name, instance in proven_instances(min(most_orders, 8)):
        limit = 60 if len(instance.orders) <= 6 else 300
        run = Run(instance, time_limit=limit)
        run.found.offer_plan(mfisp.read_plan(PROVEN / f"{name}.plan.json"))
        stored = run.found.cost
        solve_compact(run)
        if not run.found.proven or run.found.cost < stored * (1 - 1e-6):
            misses.append(f"{name}: the stored optimum was not proven in {limit} s")
        yield [name, f"{run.found.cost:.2f}", f"{run.found.lower_bound:.2f}", f"{run.elapsed:.1f}", limit]


def proofs_under_rules(misses: list[str]) -> Iterator[list[object]]:
    for path in sorted([*INSTANCES.glob("rules/5x2-*.plan.json"), *INSTANCES.glob("lines/*.plan.json")]):
        name = path.name.removesuffix(".plan.json")
        run = Run(mfisp.read(path.with_name(f"{name}.json")), time_limit=60)
        solve_compact(run)
        stored = mfisp.check(run.instance, mfisp.read_plan(path)).total_cost or 0.0
        if not run.found.proven or not math.isclose(run.found.cost, stored, rel_tol=1e-6):
            misses.append(f"{name}: the stored optimum was not proven in 60 s")
        yield [name, f"{run.found.cost:.2f}", f"{run.found.bounds[SOURCE]:.2f}", f"{run.elapsed:.1f}"]


def starts(most_orders: int) -> Iterator[list[object]]:
    """The MILP's own time and bound, after a search on one thread or after none."""
    searches = ("hbica", "hbica-plus")
    for search in searches:
        mfisp.solve(mfisp.generate(5, 2), search, iterations=10)  # loads the kernels
    for name, instance in proven_instances(most_orders):
        for search in ("none", *searches) if name in START_LIMITS else ():
            run = Run(instance)
            if search != "none":
                load_method(search)(run.phase(SEARCH_SECONDS))
            start, milp = run.found.cost, run.phase(START_LIMITS[name])
            solve_compact(milp)
            costs = (start, run.found.cost, run.found.bounds[SOURCE])
            figures = [f"{cost:.2f}" if cost < math.inf else "-" for cost in costs]
            yield [name, search, *figures, run.found.proven, f"{milp.elapsed:.1f}"]


def certificates(most_orders: int, samples: int, misses: list[str]) -> Iterator[list[object]]:
    mfisp.certify(mfisp.generate(3, 2, seed=0), samples=20)  # compiles the kernels
    for name, instance in proven_instances(min(most_orders, 20)):
        started = time.perf_counter()
        certificate = mfisp.certify(instance, samples=samples)
        seconds = time.perf_counter() - started
        if not certificate.certified or seconds > 60:
            misses.append(f"{name}: not certified within 60 s")
        gaps = ", ".join(
            f"{decoder} {report.decoder_gap:.1%}"
            for decoder, report in certificate.decoders.items()
            if report.decoder_gap is not None
        )
        yield [name, certificate.certified, f"{certificate.max_error:.0e}", gaps or "-", f"{seconds:.1f}"]


def exports(most_orders: int, misses: list[str]) -> Iterator[list[object]]:
    with TemporaryDirectory() as name:
        source, target = Path(name, "instance.json"), Path(name, "model.lp")
        for orders, factories in ((5, 2), (20, 4), (50, 5), (90, 6)):
            if orders <= most_orders:
                mfisp.write(mfisp.generate(orders, factories, seed=1), source)
                done = run_process(sys.executable, "-m", "mfisp", "export-model", source, target)
                if done.status:
                    misses.append(f"{orders}×{factories}: export-model failed")
                yield [f"{orders}×{factories}", f"{done.seconds:.1f}", f"{done.peak_megabytes:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-orders", type=int, default=90)
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--seeds", type=int, default=10, help="how many instances to draw")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    arguments = parser.parse_args()
    most, misses = arguments.most_orders, list[str]()
    certify = f"certify, {arguments.samples} samples"
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    tables = {
        "bounds": (["milp, 15 s", "best cost", "which is", "own bound", "share"], bounds(seeds, misses)),
        "nine": (["milp, 60 s", "cost", "own bound", "seconds"], proofs_of_nine(seeds, misses)),
        "exports": (["export-model", "seconds", "peak MB"], exports(most, misses)),
        "proofs": (["from the optimum", "cost", "bound", "seconds", "limit"], proofs(most, misses)),
        "rules": (["under rules, from no start", "cost", "bound", "seconds"], proofs_under_rules(misses)),
        "starts": (["instance", "start", "its cost", "cost", "bound", "proven", "seconds"], starts(most)),
        "certificates": (
            [certify, "certified", "max error", "decoder gap", "seconds"],
            certificates(most, arguments.samples, misses),
        ),
    }
    for part in arguments.only:
        print_table(*tables[part])
    sys.exit("\n".join(misses) or 0)


if __name__ == "__main__":
    main()
