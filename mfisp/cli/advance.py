import os
from pathlib import Path
from typing import Annotated

from typer import Option

from mfisp.cli import options
from mfisp.cli.road_options import with_road_options
from mfisp.cli.terminal import money, print_json, say, warn
from mfisp.data.moments import moment
from mfisp.data.result import Result
from mfisp.errors import InputError, located
from mfisp.files import formats
from mfisp.files.cells.times import read_now
from mfisp.replanning import remainder
from mfisp.validation.checker import check

_NOW_HELP = "Hours from the start, a clock time such as 10:30, or a date and time."
_REST_HELP = "The instance that remains: a .json or .xlsx file, or a folder for CSV files."


@with_road_options
def advance(
    instance_path: options.InstancePath,
    plan_path: options.PlanPath,
    now: Annotated[str, Option(metavar="TIME", help=_NOW_HELP)],
    output: Annotated[Path, Option("--output", "-o", metavar="REST", help=_REST_HELP, readable=False)],
    plan_out: Annotated[
        Path | None,
        Option(metavar="PLAN", help="The plan that remains, as .json, .xlsx or .csv.", readable=False),
    ] = None,
    not_left: Annotated[
        list[str] | None,
        Option(metavar="ORDER", help="Its trip has not left after all. Give it once for each such trip."),
    ] = None,
    settings: options.Settings = None,
    orders: options.Orders = None,
    as_json: options.AsJson = False,
) -> None:
    """Write what remains of an instance and its plan at a given time, to plan the rest anew."""
    inputs = [instance_path, plan_path, *filter(None, [orders])]
    _require_outputs(output, plan_out, inputs)
    instance = options.read_instance(instance_path, settings, orders)
    plan = options.read_plan(plan_path, instance, settings)
    with located("--now"):
        hours = read_now(now, instance.start, instance.now)
        remainder.require_forwards(instance, hours)
    with located(plan_path):
        rest = remainder.advance(instance, plan, hours, not_left or ())
    result = Result(
        instance=rest.instance, plan=rest.plan, factories=check(rest.instance, rest.plan).factories
    )
    formats.write(rest.instance, output)
    for note in formats.write_plan(result, plan_out) if plan_out else ():
        warn(f"Note: {note}")

    remaining = len(rest.instance.orders)
    gone = len(instance.orders) - remaining
    if as_json:
        costs = {"sunk_cost": rest.sunk_cost, "remaining_cost": result.cost}
        print_json({"now": hours, **costs, "departed_orders": gone, "remaining_orders": remaining})
        return
    say(f"At {moment(instance.start, hours)}, orders that have left: {gone}; still to go: {remaining}.")
    say(f"Sunk cost {money(rest.sunk_cost)}; the rest of the plan costs {money(result.cost)}.")
    if dropped := len(rest.plan.unserved) + len(rest.plan.skipped) - len(plan.unserved) - len(plan.skipped):
        say(f"Orders whose trips can no longer go as planned, for solve to place: {dropped}.")
    for path in filter(None, (output, plan_out)):
        say(f"Wrote {path}")


def _require_outputs(output: Path, plan_out: Path | None, inputs: list[Path]) -> None:
    """Both files are refused now, so that neither is written without the other."""
    formats.require_instance_output(output, *inputs)
    if plan_out is not None:
        if os.path.realpath(plan_out) == os.path.realpath(output):
            raise InputError(f"{plan_out}: -o and --plan-out have to be two files")
        formats.require_output(plan_out, formats.PLAN_SUFFIXES, *inputs)
        formats.require_output(plan_out, formats.PLAN_SUFFIXES, output)
