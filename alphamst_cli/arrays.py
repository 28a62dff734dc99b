"""Names for the array types in use, and a few operations on them."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def ranges(begins: np.ndarray, sizes: np.ndarray) -> IntArray:
    """The numbers of several ranges, one after another."""
    ends = np.cumsum(sizes, dtype=np.int64)
    return np.repeat(begins - ends + sizes, sizes) + np.arange(ends[-1] if len(ends) else 0)


def sums_by(groups: np.ndarray, values: np.ndarray, count: int) -> FloatArray:
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def distinct(*parts: np.ndarray) -> IntArray:
    """Return the arrays' values, sorted and without repeats.

    `np.unique` hashes, which is several times slower.
    """
    numbers = np.sort(np.concatenate(parts))
    return numbers[np.append(True, numbers[1:] != numbers[:-1])[: len(numbers)]]
