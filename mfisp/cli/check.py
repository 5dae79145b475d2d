from dataclasses import asdict

from typer import Exit

from mfisp.cli import options
from mfisp.cli.summary import print_costs
from mfisp.cli.terminal import money, print_json, say
from mfisp.validation import checker


def check(
    instance_path: options.InstancePath,
    plan_path: options.PlanPath,
    settings: options.Settings = None,
    orders: options.Orders = None,
    as_json: options.AsJson = False,
) -> None:
    """Price a plan, or list everything that is wrong with it."""
    instance = options.read_instance(instance_path, settings, orders)
    verdict = checker.check(instance, options.read_plan(plan_path, instance, settings))
    if as_json:
        print_json(
            {
                "feasible": verdict.feasible,
                "total_cost": verdict.total_cost,
                "costs": asdict(verdict.costs) if verdict.costs else None,
                "violations": [str(violation) for violation in verdict.violations],
            }
        )
    elif verdict.feasible:
        say(f"The plan is feasible and costs {money(verdict.total_cost)}.")
        say()
        print_costs(verdict.factories)
    else:
        say("The plan is not feasible:")
        for violation in verdict.violations:
            say(f"- {violation}")
    if not verdict.feasible:
        raise Exit(options.FAILED)
