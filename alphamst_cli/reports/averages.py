"""Means and tallies. `None` stands for one of nothing."""

import numpy as np
import pandas as pd

from alphamst_cli.arrays import FloatArray


def mean(values: FloatArray) -> float | None:
    return float(values.mean()) if len(values) else None


def geometric_mean(values: FloatArray, shift: float = 0.0) -> float | None:
    """The shift keeps the smallest values from deciding the mean."""
    return float(np.exp(np.log(values + shift).mean()) - shift) if len(values) else None


def percent_of(part: FloatArray, whole: FloatArray) -> FloatArray:
    """A single point weighs nothing, and has no gap."""
    return 100 * np.divide(part, whole, out=np.zeros_like(part), where=whole != 0)


def gap_percent(lower_bound: pd.Series, upper_bound: pd.Series) -> pd.Series:
    """Give gaps as shares of the tree's weight. A single point weighs nothing, so its gap is 0 or none."""
    gaps = 100 * (upper_bound - lower_bound) / upper_bound.where(upper_bound > 0)
    return gaps.mask(lower_bound == upper_bound, 0.0)


def outright_wins(scores: FloatArray, tolerance: float = 0.0) -> list[int]:
    """Count for each column the rows in which it alone is lowest. NaN loses; the tolerance is relative."""
    scores = np.where(np.isnan(scores), np.inf, scores)
    is_best = np.isclose(scores, scores.min(axis=1, keepdims=True), rtol=tolerance, atol=0)
    return is_best[is_best.sum(axis=1) == 1].sum(axis=0).tolist()
