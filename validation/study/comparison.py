"""The tables that compare methods."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from statistics import fmean, stdev

import numpy as np

from mfisp.validation.study import significance
from mfisp.validation.study.runner import RunBatch
from mfisp.validation.study.tables import Cell, ResultTable

REFERENCE = "hbica"
PAPER_TABLES = {"table-2": ("ica", "ed-ica", "b-ica", "hbica"), "table-3": ("iwoa", "hga", "ts", "hbica")}

Measure = Callable[[str, list[float]], float | None]  # of an instance's name and one method's costs on it


def comparison_tables(
    batch: RunBatch, instances: Sequence[str], methods: Sequence[str]
) -> dict[str, ResultTable]:
    whole = _CostTables(batch, instances, methods)
    tables = {"means": whole.means()}
    for name, group in PAPER_TABLES.items():
        if set(group) <= set(methods):
            tables[name] = _CostTables(batch, instances, group).means()
    return tables | {
        "best": whole.table("Best cost", lambda _, costs: min(costs)),
        "spread": whole.table("Sample standard deviation of the cost", _spread),
        "gaps": whole.table("Gap from the mean cost to the best plan known, in percent", whole.gap),
        "ratios": whole.table("Mean cost over the reference method's", whole.ratio, ".4f"),
        "counts": whole.counts(),
        "friedman": whole.friedman(),
        "wilcoxon": whole.wilcoxon(),
    }


def _spread(_: str, costs: list[float]) -> float | None:
    return stdev(costs) if len(costs) > 1 else None


class _CostTables:
    """Averages, wins and tests are over the instances on which every working method has a run."""

    def __init__(self, batch: RunBatch, instances: Sequence[str], methods: Sequence[str]) -> None:
        self.instances, self.methods, self.best_known = instances, methods, batch.best_known
        self.costs: dict[tuple[str, str], list[float]] = defaultdict(list)
        for run in batch.runs:
            self.costs[run.instance, run.method].append(run.cost)
        self.working = [method for method in methods if any(self.costs[name, method] for name in instances)]
        self.shared = [name for name in instances if all(self.costs[name, method] for method in self.working)]
        self.reference = REFERENCE if REFERENCE in self.working else (self.working or methods)[0]
        means = [[fmean(self.costs[name, method]) for method in self.working] for name in self.shared]
        self.matrix = np.array(means).reshape(len(self.shared), len(self.working))

    def table(
        self, title: str, measure: Measure, style: str = ".2f", last: Sequence[Cell] = ()
    ) -> ResultTable:
        values = {key: measure(key[0], costs) for key, costs in list(self.costs.items()) if costs}
        rows: list[Sequence[Cell]] = [
            [name, *(values.get((name, method)) for method in self.methods)] for name in self.instances
        ]
        averages = []
        for method in self.methods:
            column = [value for name in self.shared if (value := values.get((name, method))) is not None]
            averages.append(fmean(column) if column else None)
        rows += [["average", *averages], *([last] if last else [])]
        return ResultTable(title, ["instance", *self.methods], rows, style)

    def means(self) -> ResultTable:
        wins = dict(zip(self.working, significance.wins(self.matrix), strict=True))
        return self.table(
            "Mean cost", lambda _, costs: fmean(costs), last=["wins", *map(wins.get, self.methods)]
        )

    def gap(self, instance: str, costs: list[float]) -> float | None:
        best = self.best_known[instance]
        return max(0.0, 100 * (fmean(costs) / best - 1)) if best > 0 else None

    def ratio(self, instance: str, costs: list[float]) -> float | None:
        reference = self.costs[instance, self.reference]
        return fmean(costs) / fmean(reference) if any(reference) else None

    def counts(self) -> ResultTable:
        rows: list[list[Cell]] = [
            [name, *(len(self.costs[name, method]) for method in self.methods)] for name in self.instances
        ]
        return ResultTable("Finished runs", ["instance", *self.methods], rows)

    def friedman(self) -> ResultTable:
        statistic, p_value = significance.friedman(self.matrix) or (None, None)
        rows: list[list[Cell]] = [["instances", len(self.shared)], ["statistic", statistic], ["p", p_value]]
        if self.shared:
            ranks = significance.ranks(self.matrix).mean(axis=0).tolist()
            rows += [[f"mean rank of {name}", rank] for name, rank in zip(self.working, ranks, strict=True)]
        return ResultTable("Friedman test on the mean costs", ["quantity", "value"], rows, ".4g")

    def wilcoxon(self) -> ResultTable:
        columns = dict(zip(self.working, self.matrix.T, strict=True))
        differences = {
            method: significance.relative_differences(column, columns[self.reference])
            for method, column in columns.items()
            if method != self.reference and self.shared
        }
        p_values = [significance.wilcoxon(found) for found in differences.values()]
        rows: list[list[Cell]] = []
        for (method, found), *p in zip(
            differences.items(), p_values, significance.holm(p_values), strict=True
        ):
            counts = int((found < 0).sum()), len(self.shared) - len(found), int((found > 0).sum())
            rows.append([method, self.reference, *counts, *p])
        headers = ["method", "against", "cheaper", "tied", "dearer", "p", "Holm p"]
        return ResultTable("Two-sided Wilcoxon signed-rank tests on the mean costs", headers, rows, ".3g")
