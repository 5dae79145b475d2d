from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from mfisp.cli import options
from mfisp.cli.terminal import say
from mfisp.files.formats import read_result, require_output
from mfisp.validation.checker import check


def report(
    instance_path: options.InstancePath,
    plan_path: options.PlanPath,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.html", help="Where to write the report.")],
    settings: options.Settings = None,
    orders: options.Orders = None,
) -> None:
    """Write a plan's costs, route map and Gantt chart as one HTML file."""
    from mfisp.report.page import write_report

    require_output(output, (".html", ".htm"), instance_path, plan_path)
    instance = options.read_instance(instance_path, settings, orders)
    if violations := check(instance, options.read_plan(plan_path, instance, settings)).violations:
        say("The plan is not feasible:")
        for violation in violations:
            say(f"- {violation}")
        raise Exit(options.FAILED)
    write_report(read_result(instance, plan_path, options.key_values(settings, "--set")), output)
    say(f"Wrote {output}.")
