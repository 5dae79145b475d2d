"""Whether methods differ. Each function takes mean costs as [instance, method]."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

TIE = 1e-9  # costs this close, relative to their size, differ only by rounding


def ranks(costs: np.ndarray) -> np.ndarray:
    """1 is the cheapest on an instance. Tied methods share the mean of their ranks."""
    own, other = costs[:, :, None], costs[:, None, :]
    tied = np.isclose(own, other, rtol=TIE, atol=0)
    return ((other < own) & ~tied).sum(axis=2) + (tied.sum(axis=2) + 1) / 2


def wins(costs: np.ndarray) -> list[int]:
    """On how many instances each method is the cheapest. A tie is a win for all who share it."""
    cheapest = costs.min(axis=1, keepdims=True, initial=np.inf)
    return np.isclose(costs, cheapest, rtol=TIE, atol=0).sum(axis=0).tolist()


def friedman(costs: np.ndarray) -> tuple[float, float] | None:
    """The statistic and its p-value. It takes two instances and three methods."""
    if costs.shape[0] < 2 or costs.shape[1] < 3:
        return None
    ranked = ranks(costs)
    if (ranked == ranked[:, :1]).all():
        return 0.0, 1.0
    test = stats.friedmanchisquare(*ranked.T)
    return float(test.statistic), float(test.pvalue)


def relative_differences(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Without the ties. Relative, or else the largest instances would always take the highest ranks."""
    differ = ~np.isclose(first, second, rtol=TIE, atol=0)
    return (first - second)[differ] / (first + second)[differ] * 2


def wilcoxon(differences: np.ndarray) -> float:
    """The two-sided p-value of the signed-rank test."""
    return float(stats.wilcoxon(differences.round(12)).pvalue) if len(differences) > 1 else 1.0


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, highest = [1.0] * len(p_values), 0.0
    for step, index in enumerate(np.argsort(p_values)):
        highest = max(highest, (len(p_values) - step) * p_values[index])
        adjusted[index] = min(1.0, highest)
    return adjusted
