"""How the mean cost of each method falls over a run."""

from collections.abc import Sequence
from statistics import fmean

from mfisp.report.lines import Series, line_chart
from mfisp.report.svg import Figure
from mfisp.validation.study.store import FinishedRun

_MOMENTS = 100


def convergence_chart(instance: str, methods: Sequence[str], runs: Sequence[FinishedRun]) -> Figure:
    """`runs` are those on this instance."""
    end = max(run.seconds for run in runs)
    moments = [end * (step / _MOMENTS) for step in range(1, _MOMENTS + 1)]
    series = [
        Series(method, mean_curve([run for run in runs if run.method == method], moments))
        for method in methods
    ]
    return line_chart(series, title=instance, x_label="seconds", y_label="mean best cost", step=True)


def mean_curve(runs: Sequence[FinishedRun], moments: Sequence[float]) -> list[tuple[float, float]]:
    """It starts once every run has a plan: a mean over fewer runs could rise again."""
    curve = []
    for moment in moments:
        costs = [cost for run in runs if (cost := _cost_at(run, moment)) is not None]
        if runs and len(costs) == len(runs):
            curve.append((moment, fmean(costs)))
    return curve


def _cost_at(run: FinishedRun, moment: float) -> float | None:
    if moment >= run.seconds:
        return run.cost
    return min((cost for seconds, cost in run.history if seconds <= moment), default=None)
