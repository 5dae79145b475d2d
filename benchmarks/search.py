"""The quality of hbica-plus's plans: against known costs, and against peers."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from statistics import mean
from typing import Any

from common import print_table
from runs import Job, name_of, parser, references, run_all, size_of
from solving import solve

PLUS = "hbica-plus"
CVRP = ("X-n101-k25", "X-n125-k30", "X-n153-k22", "X-n200-k36", "ORTEC-n242-k12")
CORDEAU = {"p01": 576.87, "p03": 641.20, "p04": 1001.04, "p05": 750.03, "p06": 876.50, "p07": 881.97}


def budget(source: str) -> float:
    orders, factories = size_of(source)
    return orders * factories / 10


def measure(
    options: argparse.Namespace, jobs: Iterable[Job], alone: bool = False
) -> dict[Job, list[dict[str, Any]]]:
    """Each job's figures, one for each seed."""
    jobs, seeds = list(jobs), range(1, options.seeds + 1)
    done = run_all(solve, [job._replace(seed=seed) for job in jobs for seed in seeds], options.results, alone)
    return {job: [done[job._replace(seed=seed)] for seed in seeds] for job in jobs}


def excess(runs: list[dict[str, Any]], base: float) -> float:
    """Per cent above `base`, for the mean cost. A run with no plan costs infinitely much."""
    return 100 * (mean(float("inf") if run["cost"] is None else run["cost"] for run in runs) / base - 1)


def print_excesses(headers: list[str], rows: dict[str, list[float]]) -> None:
    rows = rows | {"mean": [mean(column) for column in zip(*rows.values(), strict=True)]}
    print_table(headers, [[name, *(f"{value:+.2f}%" for value in values)] for name, values in rows.items()])


def against(
    options: argparse.Namespace, known: dict[str, float], columns: dict[str, Any], alone: bool = False
) -> None:
    """`columns` gives, for each heading, the job for an instance."""
    done = measure(options, [job(source) for source in known for job in columns.values()], alone)
    rows = {
        name_of(source): [excess(done[job(source)], cost) for job in columns.values()]
        for source, cost in known.items()
    }
    print_excesses(["above the known cost", *columns], rows)


def reaches(run: dict[str, Any], optimum: float) -> bool:
    return run["cost"] <= optimum * (1 + 1e-6)


def reach_optima(options: argparse.Namespace, optima: dict[str, float], seconds: float) -> None:
    done = measure(options, [Job(source, PLUS, seconds, stop_at=cost) for source, cost in optima.items()])
    rows = []
    for seed in range(options.seeds):
        runs = [(runs[seed], optima[job.source]) for job, runs in done.items()]
        times = [run["seconds"] for run, optimum in runs if reaches(run, optimum)]
        rows.append([seed + 1, f"{len(times)} of {len(optima)}", f"{max(times):.2f}"])
    print_table(["seed", "optima reached", "slowest, seconds"], rows)


def optima(options: argparse.Namespace) -> None:
    reach_optima(options, references(1, 25, "optimal"), 2.0)


def tardiness_optima(options: argparse.Namespace) -> dict[str, float]:
    folder = options.public / "tardiness"
    values = (folder / "wtopt40.txt").read_text().split()
    return {f"{folder}/wt40.txt#{index}": float(value) for index, value in enumerate(values)}


def tardiness(options: argparse.Namespace) -> None:
    reach_optima(options, tardiness_optima(options), 1.0)


def full(options: argparse.Namespace) -> None:
    against(options, references(30, 180), {PLUS: lambda source: Job(source, PLUS, budget(source))})


def tenth(options: argparse.Namespace) -> None:
    against(options, references(30, 180), {PLUS: lambda source: Job(source, PLUS, budget(source) / 10)})


def published(options: argparse.Namespace) -> None:
    sources = references(30, 180)
    done = measure(
        options, [Job(source, method, budget(source)) for source in sources for method in (PLUS, "hbica")]
    )
    rows = {}
    for source in sources:
        ours, theirs = (done[Job(source, method, budget(source))] for method in (PLUS, "hbica"))
        rows[name_of(source)] = [excess(ours, pick(run["cost"] for run in theirs)) for pick in (mean, min)]
    print_excesses(["hbica-plus against", "hbica's mean", "hbica's best seed"], rows)


def large(options: argparse.Namespace) -> None:
    ((source, reference),) = references(1000, 1000).items()
    (runs,) = measure(options, [Job(source, PLUS, 120, threads=2)], alone=True).values()
    rows = [
        [f"{excess([run], reference):+.2f}%", f"{run['first_plan']:.2f}", f"{run['megabytes']:.0f}"]
        for run in runs
    ]
    print_table(["1000×20 against the reference", "first plan, seconds", "peak MB"], rows)


def threads(options: argparse.Namespace) -> None:
    rows = []
    for source in [*references(50, 50), *references(180, 1000)]:
        done = measure(options, [Job(source, PLUS, 3, threads=count) for count in (1, 2)], alone=True)
        one, two = (mean(run["iterations"] / run["seconds"] for run in runs) for runs in done.values())
        rows.append([name_of(source), f"{one:,.0f}", f"{two:,.0f}", f"{two / one:.2f}"])
    print_table(["iterations per second", "one thread", "two", "ratio"], rows)


def cvrp(options: argparse.Namespace) -> None:
    folder = options.public / "cvrp"
    known = {f"{folder}/{name}.vrp": float((folder / f"{name}.sol").read_text().split()[-1]) for name in CVRP}
    against(
        options,
        known,
        {PLUS: lambda source: Job(source, PLUS, 20), "PyVRP": lambda source: Job(source, "pyvrp", 20)},
    )


def cordeau(options: argparse.Namespace) -> None:
    known = {f"{options.public}/mdvrp/{name}": cost for name, cost in CORDEAU.items()}
    against(options, known, {PLUS: lambda source: Job(source, PLUS, 20)})


def two_step(options: argparse.Namespace) -> None:
    columns = {
        name: lambda source, name=name: Job(source, name, budget(source) / 10) for name in (PLUS, "two-step")
    }
    against(options, references(30, 180), columns)


def cp_sat(options: argparse.Namespace) -> None:
    known = {source: cost for source, cost in references(20, 50).items() if source.endswith("medium-1.json")}
    known.pop(next(iter(references(25, 25))))
    columns = {
        PLUS: lambda source: Job(source, PLUS, budget(source)),
        "CP-SAT, all cores": lambda source: Job(source, "cp-sat", budget(source)),
    }
    against(options, known, columns, alone=True)


SUITES = (
    optima,
    full,
    tenth,
    published,
    large,
    threads,
    cvrp,
    cordeau,
    tardiness,
    two_step,
    cp_sat,
)

if __name__ == "__main__":
    suites = {suite.__name__.replace("_", "-"): suite for suite in SUITES}
    arguments = parser(__doc__, suites)
    arguments.add_argument("--public", type=Path, default=Path(), help="holds cvrp/, mdvrp/ and tardiness/")
    chosen = arguments.parse_args()
    for name in chosen.suites:
        suites[name](chosen)
