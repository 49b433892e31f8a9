"""Resamples a log's columns to equal time steps, whatever rate they were recorded at."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from uav_router.calibration.flight_log import Array

STEP_S = 0.2
LONGEST_GAP_S = 3.0
SMOOTHING_S = 0.4  # differences of noisy velocities would otherwise pass for acceleration


class EvenSteps:
    def __init__(self, t: Array) -> None:
        self._t = t
        self.count = max(math.ceil(t[-1] / STEP_S), 2)
        self._edges, step_s = np.linspace(0, t[-1], self.count + 1, retstep=True)
        self.step_s = float(step_s)
        self.middles = self._edges[:-1] + self.step_s / 2

    def mean(self, column: Array) -> Array:
        """Each step's mean. This keeps the column's integral, and averages fast noise away."""
        known = np.isfinite(column)
        times = np.union1d(self._t[known], self._edges)
        values = np.interp(times, self._t[known], column[known])
        integral = np.append(0.0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(times)))
        return np.diff(np.interp(self._edges, times, integral)) / self.step_s

    def flags(self, column: Array) -> NDArray[np.bool_]:
        """A column of flags at each step.

        A flag keeps its value until the next row that has one.
        """
        known = np.isfinite(column)
        return latest_at(self.middles, self._t[known], column[known]) > 0.5

    def recorded(self, column: Array) -> NDArray[np.bool_]:
        """For each step, whether the column has data there: False in a gap over `LONGEST_GAP_S`."""
        times = np.r_[0.0, self._t[np.isfinite(column)], self._t[-1]]
        return np.diff(times)[np.searchsorted(times, self.middles) - 1] <= LONGEST_GAP_S

    def rate(self, values: Array) -> Array:
        return np.gradient(values, self.step_s, axis=0)


def latest_at(times: Array, t: Array, values: Array) -> Array:
    """For each of `times`, the latest value at or before it. Before `t[0]`, the first value."""
    return values[(np.searchsorted(t, times, side="right") - 1).clip(0)]


def smoothed(values: Array, seconds: float = SMOOTHING_S) -> Array:
    return gaussian_filter1d(values, seconds / STEP_S, axis=0, mode="nearest")
