"""What every bound gives up, so that floating-point rounding cannot lift it above the optimum."""

import numpy as np

# Thousands of times the error of one operation, and far below the gap that counts as optimal.
ROUNDING = 1e-12


def less_rounding(*terms: np.ndarray | float) -> float:
    """The sum of all the terms, less a margin that grows with their sizes, however they cancel."""
    return float(sum(np.sum(term) - ROUNDING * np.sum(np.abs(term)) for term in terms))


def loosened(limit: np.ndarray) -> np.ndarray:
    """A due time or an upper limit, raised by more than summing the legs in another sequence can change."""
    return limit + ROUNDING * np.abs(limit)
