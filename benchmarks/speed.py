"""Steps per second and cost of hbica-plus on instances without rules, beside another installation's.

Usage: python benchmarks/speed.py [OTHER_PYTHON [PARAMETERS_AS_JSON]]
"""

import json
import subprocess
import sys
from statistics import mean

from common import print_table

SIZES = ((20, 4), (60, 5), (180, 10), (1000, 20))
_MEASURE = """
import json, sys, mfisp
mfisp.solve(mfisp.generate(10, 2), "hbica-plus", iterations=20, threads=1)
orders, factories, seed, parameters = json.loads(sys.argv[1])
instance = mfisp.generate(orders, factories, seed=1)
result = mfisp.solve(instance, "hbica-plus", time_limit=2, seed=seed, threads=1, parameters=parameters)
print(json.dumps([result.iterations / result.seconds, result.cost]))
"""


def main(other: str = sys.executable, parameters: str = "{}") -> None:
    rows = []
    for size in SIZES:
        runs = []
        for seed in range(3):
            # Side by side, one a core, so that both meet the same machine.
            jobs = ((sys.executable, {}), (other, json.loads(parameters)))
            commands = [
                [python, "-P", "-c", _MEASURE, json.dumps([*size, seed, own])] for python, own in jobs
            ]
            started = [subprocess.Popen(command, stdout=subprocess.PIPE) for command in commands]
            runs.append([figure for process in started for figure in json.loads(process.communicate()[0])])
        speed, cost, other_speed, other_cost = map(mean, zip(*runs, strict=True))
        rows.append(
            [
                "{}×{}".format(*size),
                f"{speed:,.0f}",
                f"{speed / other_speed:.0%}",
                f"{cost / other_cost - 1:+.2%}",
            ]
        )
    print_table(["size", "steps per second", "of the other's", "cost against the other's"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
