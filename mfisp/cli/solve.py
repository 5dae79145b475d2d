import os
import time
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from mfisp.cli import options
from mfisp.cli.progress import show_progress
from mfisp.cli.summary import print_costs
from mfisp.cli.terminal import money, percent, print_json, say, warn
from mfisp.data.result import Result
from mfisp.errors import InputError
from mfisp.files.formats import PLAN_SUFFIXES, require_output, write_plan
from mfisp.files.plan_json import plan_document
from mfisp.solving import solver
from mfisp.solving.methods import METHODS


def solve(
    instance_path: options.InstancePath,
    method: Annotated[str, Option(help=", ".join(METHODS) + ".")] = "auto",
    time_limit: Annotated[float | None, Option(help="Seconds for the whole solve.")] = None,
    iterations: Annotated[int | None, Option(help="Generations or steps of the search.")] = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    initial: Annotated[Path | None, Option(metavar="PLAN", help="Start from this plan.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="PLAN", help="Write the plan: .json, .xlsx or .csv.")
    ] = None,
    report: Annotated[Path | None, Option(metavar="FILE.html", help="Write a report.")] = None,
    parameters: Annotated[
        list[str] | None, Option("--param", metavar="KEY=VALUE", help="Set a parameter of the search.")
    ] = None,
    warm_start: Annotated[
        str | None, Option(metavar="METHOD", help="The search that milp, exact and auto start from, or none.")
    ] = None,
    settings: options.Settings = None,
    orders: options.Orders = None,
    as_json: options.AsJson = False,
) -> None:
    """Find a plan."""
    began = time.monotonic()
    instance = options.read_instance(instance_path, settings, orders)
    start = options.read_plan(initial, instance, settings) if initial else None
    _require_outputs(instance_path, initial, output, report)
    if output or as_json:
        _ = instance.fingerprint  # The plan needs it, and it is too slow to leave until after the deadline.
    if time_limit is not None and time_limit > 0:  # A large workbook takes seconds to read.
        time_limit = max(0.0, time_limit - (time.monotonic() - began))
    with show_progress(method) as on_progress:
        result = solver.solve(
            instance,
            method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            initial=start,
            parameters=options.key_values(parameters, "--param"),
            on_progress=on_progress,
            warm_start=warm_start,
        )
    try:
        if output:
            write_plan(result, output)
        if report:
            from mfisp.report.page import write_report

            write_report(result, report)
    finally:  # A full disk must not lose the result too.
        _print_result(result, as_json)
    if result.interrupted:
        warn("Interrupted: this is the best plan so far.")
        raise Exit(options.INTERRUPTED)


def _require_outputs(instance: Path, initial: Path | None, output: Path | None, report: Path | None) -> None:
    """The plan may replace `initial`, since it is never worse."""
    if output and report and os.path.realpath(output) == os.path.realpath(report):
        raise InputError(f"{report}: the plan and the report need a file each")
    if output:
        require_output(output, PLAN_SUFFIXES, instance)
    if report:
        require_output(report, (".html", ".htm"), instance, *filter(None, (initial, output)))


def _print_result(result: Result, as_json: bool) -> None:
    for note in result.notes:
        warn(f"Note: {note}")
    if as_json:
        print_json(plan_document(result))
        return
    say(f"{result.instance.name}: {result.status} plan by {result.method} in {result.seconds:.1f} s")
    if result.lower_bound is None:
        say(f"cost {money(result.cost)}, no lower bound and no gap (--method auto gives both)")
    else:
        bound = f"lower bound {money(result.lower_bound)} ({result.bound_source})"
        say(f"cost {money(result.cost)}, {bound}, gap {percent(result.gap)}")
    say()
    print_costs(result.factories)
