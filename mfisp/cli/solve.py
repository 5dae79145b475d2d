from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from mfisp import solver
from mfisp.cli import options
from mfisp.cli.progress import show_progress
from mfisp.cli.summary import print_costs
from mfisp.cli.terminal import money, percent, print_json, say, warn
from mfisp.files.formats import read_plan, write_plan
from mfisp.files.output import require_writable
from mfisp.files.plan_json import plan_document
from mfisp.methods import METHODS
from mfisp.result import Result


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
    parameters: Annotated[
        list[str] | None, Option("--param", metavar="KEY=VALUE", help="Set a parameter of the search.")
    ] = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """Find a plan."""
    instance = options.read_instance(instance_path, settings)
    start = read_plan(initial) if initial else None
    if output:
        require_writable(output, [instance_path])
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
        )
    try:
        if output:
            write_plan(result, output)
    finally:  # A full disk must not lose the result too.
        _print_result(result, as_json)
    if result.interrupted:
        warn("Interrupted: this is the best plan so far.")
        raise Exit(options.INTERRUPTED)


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
