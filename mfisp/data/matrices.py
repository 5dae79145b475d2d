"""Road matrices. Where there is no road, a file holds null and an array holds infinity."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from mfisp.data.limits import MAX_MAGNITUDE
from mfisp.errors import brief

MATRICES = ("distances", "travel_times")
NO_ROAD = np.inf
UNITS_PER = {"distances": 1000, "travel_times": 100_000}  # km and hour: measured roads are rounded to these


def _as_matrix(rows: Any) -> np.ndarray | None:
    if rows is None:
        return None
    try:
        matrix = np.asarray(rows)
    except ValueError:
        raise ValueError("its rows must all have the same length") from None
    if matrix.ndim != 2:
        raise ValueError("must be a list of rows of numbers")
    if matrix.dtype.kind not in "iuf":
        matrix = np.array([_numbers(number, row) for number, row in enumerate(rows, 1)], dtype=np.float64)
    if matrix.dtype != np.float64 or (matrix is rows and matrix.flags.writeable):
        matrix = matrix.astype(np.float64)
    matrix.flags.writeable = False
    return matrix


def _numbers(number: int, row: Sequence[Any]) -> np.ndarray:
    values = [NO_ROAD if value is None else value for value in row]
    for column, value in enumerate(values, 1):
        if not isinstance(value, float) and (type(value) is not int or abs(value) > MAX_MAGNITUDE):
            raise ValueError(f"row {number}, column {column}: must be a number, not {brief(value)}")
    return np.array(values, dtype=np.float64)


Matrix = Annotated[np.ndarray | None, BeforeValidator(_as_matrix)]


def bad_entries(name: str, matrix: np.ndarray, labels: list[str]) -> Iterator[str]:
    """What is wrong with a matrix over the sites that have these labels."""
    if matrix.shape != (len(labels), len(labels)):
        yield (
            f"{name}: must be {len(labels)} × {len(labels)} (factories first, then orders), "
            f"not {matrix.shape[0]} × {matrix.shape[1]}"
        )
        return
    bad = ~((matrix >= 0) & ((matrix <= MAX_MAGNITUDE) | (matrix == NO_ROAD)))
    for row in np.flatnonzero(bad.any(axis=1)):
        for column in np.flatnonzero(bad[row])[:10]:
            yield (
                f"{name}, from {labels[row]} to {labels[column]}: "
                f"must be a finite number from 0 to {MAX_MAGNITUDE:g}, not {matrix[row, column]:g}"
            )


def lacks_a_road(matrix: np.ndarray | None) -> bool:
    return matrix is not None and matrix.size > 0 and bool(matrix.max() == NO_ROAD)
