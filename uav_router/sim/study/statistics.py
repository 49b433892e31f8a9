"""Means and paired savings, each with its 95% interval."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit


class Interval(NamedTuple):
    mean: float
    margin: float  # half the interval's width; NaN from a single sample


def mean_of(values: Sequence[float] | np.ndarray) -> Interval:
    """The mean, with the 95% interval from Student's t distribution."""
    count = len(values)
    if count < 2:
        return Interval(float(values[0]) if count else math.nan, math.nan)
    error = np.std(values, ddof=1) / math.sqrt(count)
    return Interval(float(np.mean(values)), float(stdtrit(count - 1, 0.975) * error))


def saving_of(values: Sequence[float], baseline: Sequence[float]) -> Interval:
    """One minus the ratio of the means, as the paper reports it, from runs paired by seed.

    The margin is the delta method's. What a map does to both runs alike cancels in the residuals,
    so it is far narrower than the two means' own margins suggest.
    """
    if sum(baseline) <= 0:
        return Interval(math.nan, math.nan)
    ratio = sum(values) / sum(baseline)
    residuals = np.array(values) - ratio * np.array(baseline)
    return Interval(1 - ratio, mean_of(residuals).margin / float(np.mean(baseline)))
