"""Where each site goes on the map, in kilometres east and north."""

import math

import numpy as np

from mfisp.data.geometry import EARTH_RADIUS_KM
from mfisp.data.instance import Instance

_MOST_LANDMARKS = 200
_FARTHEST = 10  # times the usual road


def positions(instance: Instance) -> np.ndarray:
    """[site, 2]. Without coordinates the layout is schematic: it only approximates the distances."""
    if instance.coordinates is None:
        assert instance.distances is not None
        return _from_distances(instance.distances)
    points = instance.coordinates
    return Projection(points).kilometres(points) if instance.is_geographic else points


class Projection:
    """Equirectangular, true to scale at the middle latitude of the sites."""

    def __init__(self, sites: np.ndarray) -> None:
        # The globe is cut at its widest gap, so that sites astride longitude 0 or 180 stay together.
        around = np.sort(sites[:, 1] % 360)
        gaps = np.diff(around, prepend=around[-1] - 360)
        self._westmost, self._margin = around[gaps.argmax()], gaps.max() / 2
        middle = math.radians((sites[:, 0].min() + sites[:, 0].max()) / 2)
        self._per_degree = math.radians(EARTH_RADIUS_KM) * np.array([math.cos(middle), 1])

    def kilometres(self, degrees: np.ndarray) -> np.ndarray:
        east = (degrees[:, 1] - self._westmost + self._margin) % 360 - self._margin
        return np.column_stack([east, degrees[:, 0]]) * self._per_degree

    def degrees(self, kilometres: np.ndarray) -> np.ndarray:
        east, north = (kilometres / self._per_degree).T
        return np.column_stack([north, (east + self._westmost + 180) % 360 - 180])


def _from_distances(distances: np.ndarray) -> np.ndarray:
    """Landmark multidimensional scaling, whose work grows only with the number of sites."""
    count = len(distances)
    landmarks = np.arange(0, count, math.ceil(count / _MOST_LANDMARKS))
    there, back = distances[landmarks], distances[:, landmarks].T
    lengths = np.where(np.isinf(there + back), np.minimum(there, back), (there + back) / 2)
    lengths[np.arange(len(landmarks)), landmarks] = 0
    roads = lengths[(lengths > 0) & np.isfinite(lengths)]
    if not len(roads):
        angles = math.tau * np.arange(count) / count
        return np.column_stack([np.cos(angles), np.sin(angles)])
    # A huge number often stands for a closed road, and would squeeze all other sites into one dot.
    farthest = min(roads.max(), _FARTHEST * np.median(roads))
    squares = np.minimum(lengths, farthest) ** 2
    squares -= squares[:, landmarks].mean(axis=1, keepdims=True)
    among = squares[:, landmarks]
    spreads, directions = np.linalg.eigh((among.mean(axis=0) - among) / 2)
    points = np.zeros((count, 2))
    for axis, spread in enumerate(spreads[::-1][:2]):
        if spread > 1e-9 * abs(spreads[-1]):
            points[:, axis] = squares.T @ directions[:, -1 - axis] / (-2 * math.sqrt(spread))
    return points
