"""Shortest paths over a full matrix. Bounds need them where roads break the triangle inequality."""

import numpy as np


def shortest_paths(matrix: np.ndarray, first_legs: np.ndarray) -> np.ndarray:
    """[origin, site] by Dijkstra's method, for all origins at once. `first_legs` has the same shape."""
    lengths = np.array(first_legs, dtype=float)
    settled = np.zeros(lengths.shape, bool)
    origins = np.arange(len(lengths))
    for _ in range(len(matrix)):
        nearest = np.where(settled, np.inf, lengths).argmin(axis=1)
        settled[origins, nearest] = True
        np.minimum(lengths, lengths[origins, nearest, None] + matrix[nearest], out=lengths)
    return lengths
