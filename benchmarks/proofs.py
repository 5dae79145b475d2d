"""Proofs and proven gaps. Each run has all cores, and starts from nothing."""

import argparse
from pathlib import Path
from statistics import mean, median

from common import INSTANCES, print_table
from runs import Job, name_of, parser, references, run_all
from solving import solve

from mfisp.solving.solver import available_cores


def report(
    options: argparse.Namespace, sources: list[str], seconds: float, method: str = "auto"
) -> list[float]:
    jobs = [Job(source, method, seconds, threads=available_cores()) for source in sources]
    done = run_all(solve, jobs, options.results, alone=True)
    rows = [
        [
            name_of(job.source),
            f"{run['cost']:.2f}",
            "optimal" if run["gap"] <= 1e-6 else f"{run['gap']:.2%}",
            run["source"],
            f"{run['seconds']:.1f}",
            f"{run['megabytes']:.0f}",
            "; ".join(run["notes"]),
        ]
        for job, run in done.items()
    ]
    print_table(
        [f"{method}, {seconds:g} s", "cost", "proven gap", "bound", "seconds", "peak MB", "notes"], rows
    )
    return [run["seconds"] for run in done.values()]


def small(options: argparse.Namespace) -> None:
    generated = [f"generate:20,4,{('tight', 'medium', 'loose')[seed % 3]},{seed}" for seed in range(101, 111)]
    seconds = report(options, [*references(20, 20), *generated], 60, "exact")
    print(f"\nmedian {median(seconds):.1f} s, slowest {max(seconds):.1f} s")
    report(options, [*references(25, 30), "generate:20,4,medium,1,light"], 120, "exact")


def routing(options: argparse.Namespace) -> None:
    report(options, [f"{options.public}/cvrp/{name}.vrp" for name in ("E-n13-k4", "P-n16-k8")], 60, "exact")


def sizes(options: argparse.Namespace) -> None:
    report(options, [f"{INSTANCES}/paper/{size}.json" for size in options.sizes.split(",")], 600, "exact")


def medium(options: argparse.Namespace) -> None:
    report(options, [*references(50, 50), f"{INSTANCES}/paper/60x5.json"], 120)


def large(options: argparse.Namespace) -> None:
    report(options, list(references(180, 180)), 600, "exact")


def price(options: argparse.Namespace) -> None:
    """What bounding costs the plan: `auto` against the search alone, at the same limit."""
    rows = []
    for source in references(140, 180):
        jobs = [
            Job(source, method, options.seconds, seed, available_cores())
            for method in ("auto", "hbica-plus")
            for seed in range(1, options.seeds + 1)
        ]
        runs = list(run_all(solve, jobs, options.results, alone=True).values())
        auto, alone = runs[: options.seeds], runs[options.seeds :]
        ratio = mean(run["cost"] for run in auto) / mean(run["cost"] for run in alone)
        rows.append([name_of(source), f"{ratio - 1:+.2%}", f"{mean(run['gap'] for run in auto):.1%}"])
    print_table([f"{options.seconds:g} s", "auto against hbica-plus", "proven gap"], rows)


if __name__ == "__main__":
    suites = {suite.__name__: suite for suite in (small, routing, sizes, medium, large, price)}
    arguments = parser(__doc__, suites)
    arguments.add_argument("--public", type=Path, default=Path(), help="holds cvrp/")
    arguments.add_argument("--sizes", default="35x5,40x5,45x5,50x5,55x5,60x5")
    arguments.add_argument("--seconds", type=float, default=60, help="the limit for price")
    chosen = arguments.parse_args()
    for name in chosen.suites:
        suites[name](chosen)
