"""Re-planning a day of 180 orders after five rush orders: a brief solve against a long one."""

import argparse
import random
import sys
import time

import numpy as np
from common import INSTANCES, print_table

import mfisp
from mfisp.data.matrices import MATRICES

RUSH_ORDERS = 5
RUSH_DUE_HOURS = 4.0
BRIEF_SECONDS = 5.0
MOST_EXCESS = 0.01


def with_rush_orders(day: mfisp.Instance, rest: mfisp.Instance, now: float) -> mfisp.Instance:
    """Five customers whose orders have left ask for the same again, due in four hours."""
    site = {order.id: number for number, order in enumerate(day.orders, len(day.factories))}
    remaining = {order.id for order in rest.orders}
    served = [order for order in day.orders if order.processing and order.id not in remaining]
    again = random.Random(0).sample(served, RUSH_ORDERS)
    fresh = {
        "due": now + RUSH_DUE_HOURS,
        "earliest": None,
        "latest": None,
        "vehicles": None,
        "skip_cost": None,
    }
    rush = [order.replace(id=f"rush {order.id}", stock={}, **fresh) for order in again]
    sites = [*range(len(day.factories)), *(site[order.id] for order in (*rest.orders, *again))]
    given = {name: matrix for name in MATRICES if (matrix := getattr(day, name)) is not None}
    roads = {name: matrix[np.ix_(sites, sites)] for name, matrix in given.items()}
    return rest.replace(orders=[*rest.orders, *rush], **roads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--now", type=float, default=6.0, help="midday, for a day that starts at 06:00")
    parser.add_argument("--morning-seconds", type=float, default=10.0)
    parser.add_argument("--long-seconds", type=float, default=60.0)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    day = mfisp.read(INSTANCES / "rules" / "180x10-all-1.json")
    morning = mfisp.solve(day, "hbica-plus", time_limit=arguments.morning_seconds)
    started = time.perf_counter()
    rest = mfisp.advance(day, morning.plan, arguments.now)
    print(f"advance took {time.perf_counter() - started:.3f} s and left {len(rest.instance.orders)} orders")
    instance = with_rush_orders(day, rest.instance, arguments.now)

    long = mfisp.solve(instance, time_limit=arguments.long_seconds, initial=rest.plan, seed=arguments.seeds)
    brief = [
        mfisp.solve(instance, time_limit=BRIEF_SECONDS, initial=rest.plan, seed=seed)
        for seed in range(arguments.seeds)
    ]
    print_table(
        ["seed", "seconds", "status", "cost", "above the long solve"],
        [
            [
                result.seed,
                f"{result.seconds:.1f}",
                result.status,
                f"{result.cost:.2f}",
                f"{result.cost / long.cost - 1:.2%}",
            ]
            for result in (long, *brief)
        ],
    )
    if any(len(r.unserved) > len(long.unserved) or r.cost > long.cost * (1 + MOST_EXCESS) for r in brief):
        sys.exit(f"a solve of {BRIEF_SECONDS:g} s was over {MOST_EXCESS:.0%} worse than the long one")


if __name__ == "__main__":
    main()
