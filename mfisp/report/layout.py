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
    return _projected(instance.coordinates) if instance.is_geographic else instance.coordinates


def _projected(degrees: np.ndarray) -> np.ndarray:
    """Equirectangular, true to scale at the middle latitude."""
    north, east = np.radians(degrees).T
    # The globe is cut where it has the widest gap, so that sites astride longitude 0 or 180 stay together.
    around = np.sort(east % math.tau)
    westmost = around[np.diff(around, prepend=around[-1] - math.tau).argmax()]
    east = (east % math.tau - westmost) % math.tau
    return EARTH_RADIUS_KM * np.column_stack([east * math.cos((north.min() + north.max()) / 2), north])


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
