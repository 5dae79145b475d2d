from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from mfisp.cli import options, summary
from mfisp.cli.road_options import with_road_options
from mfisp.cli.terminal import say
from mfisp.files.formats import read_checked, require_output
from mfisp.views.edits import source_notes
from mfisp.views.plan import PlanView


@with_road_options
def report(
    instance_path: options.InstancePath,
    plan_path: options.PlanPath,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.html", help="Where to write the report.")],
    settings: options.Settings = None,
    orders: options.Orders = None,
) -> None:
    """Write a plan's costs, maps, charts, driver sheets and production lists as one HTML file."""
    from mfisp.report.page import write_report

    require_output(output, (".html", ".htm"), instance_path, plan_path, *filter(None, [orders]))
    instance = options.read_instance(instance_path, settings, orders)
    plan, verdict, result = read_checked(instance, plan_path, options.key_values(settings, "--set"))
    about_file = source_notes(plan, result)
    if result is None:
        summary.print_notes(instance, about_file)
        summary.print_violations(verdict.violations)
        raise Exit(options.FAILED)
    view = PlanView(replace(result, notes=(*result.notes, *about_file)))
    summary.print_notes(instance, view.notes)
    write_report(view.result, output)
    say(f"Wrote {output}.")
    summary.print_left_out(view, "unserved")
    summary.exit_if_incomplete(result)
