"""What the paper's weight on every arc does to the methods that learn a model, at 90×6.

Usage: python benchmarks/smoothing.py [--runs K] [--budget FRACTION] [--only A,B,...]
"""

import argparse
import tempfile

from common import print_table

import mfisp

INSTANCE = mfisp.generate(90, 6, seed=1)
SQUARED = 1 / (len(INSTANCE.orders) + len(INSTANCE.factories) - 2) ** 2  # 1 / (n - 1)²
SETTINGS = {
    "": {},
    " squared": {"smoothing": SQUARED},
    " squared 1000": {"smoothing": SQUARED, "population": 1000},
}
CONTENDERS = {
    **{
        method + name: (method, given)
        for name, given in SETTINGS.items()
        for method in ("hbica", "b-ica", "ed-ica")
    },
    **{method: (method, {}) for method in ("ica", "hga", "ts", "hbica-plus")},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--budget", type=float, default=0.05, help="a fraction of the paper's 54 s")
    parser.add_argument("--only", default=",".join(CONTENDERS), help="rows of the table")
    options = parser.parse_args()
    chosen = {name: CONTENDERS[name] for name in options.only.split(",")}
    with tempfile.TemporaryDirectory() as folder:
        study = mfisp.experiment(
            folder,
            instances=[INSTANCE],
            methods={name: method for name, (method, _) in chosen.items()},
            parameters={name: given for name, (_, given) in chosen.items()},
            runs=options.runs,
            budget=options.budget,
        )
    if study.failures:
        raise SystemExit(study.failures[0].reason)
    means, gaps = (study.tables[name].text_rows()[1][1:] for name in ("means", "gaps"))
    print_table(["method", "mean cost", "% above the best plan"], list(zip(chosen, means, gaps, strict=True)))
    print(f"The best plan costs {min(run.cost for run in study.runs):.2f}.")


if __name__ == "__main__":
    main()
