"""Tells when a vehicle stood on the ground, from its motion alone.

Standing and hovering both look still, and either is called a stop here. A stop is on the ground if
the vehicle came down to it or started there, leaves it upwards or never, and is about as high as
where it last stood. Heights drift, so that tolerance is wider for a stop that is much steadier than
the flight, and narrower for one that is not.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from uav_router.calibration.even_steps import STEP_S
from uav_router.calibration.flight_log import Array

Stop = tuple[int, int]  # its first step, and the one after its last

STILL_CLIMB_M_S, STILL_SPEED_M_S = 0.3, 1.0
LIFTED_M, CARRIED_M_S, HELD_S = 1.3, 3.0, 15.0  # limits of a person lifting, carrying, holding it
NEAR_GROUND_M, RESTLESS_NEAR_GROUND_M = 2.0, 0.5
USUAL_DRIFT_M_S, MOST_DRIFT_M_S = 0.01, 0.1  # of a barometer's height
DRIFT_SLOPE = 0.1  # without a logged height: further drift of integrated vz per metre flown
STEADIER = 2.5  # a ratio of unsteadiness that sensor noise alone does not cause between two stops

_SHORTEST_STOP, _SETTLED = round(3.0 / STEP_S), round(10.0 / STEP_S)


def airborne_steps(velocity: Array, height_m: Array, height_logged: bool) -> NDArray[np.bool_]:
    """For each step, whether the vehicle was in the air.

    Unless `height_logged`, `height_m` is the integrated climb, which counts from wherever the log
    starts.
    """
    log, count = _Log(velocity, height_m, height_logged), len(velocity)
    if log.is_handling(0, count):
        # The vehicle barely moves. With no logged height, assume a hover: overestimating the
        # energy is the safer mistake.
        return np.full(count, not height_logged or np.median(height_m) > NEAR_GROUND_M)
    airborne, stood_until = np.ones(count, dtype=bool), 0
    for start, end in log.stands():
        airborne[stood_until if log.is_handling(stood_until, start) else start : end] = False
        stood_until = end
    if stood_until and log.is_handling(stood_until, count):
        airborne[stood_until:] = False
    return airborne


class _Log:
    def __init__(self, velocity: Array, height_m: Array, height_logged: bool) -> None:
        self._height_m, self._height_logged = height_m, height_logged
        self._speed = np.hypot(velocity[:, 0], velocity[:, 1])
        moving = (np.abs(velocity[:, 2]) > STILL_CLIMB_M_S) | (self._speed > STILL_SPEED_M_S)
        for start, end in _runs(~moving):
            if end - start < _SHORTEST_STOP and start > 0 and end < len(moving):
                moving[start:end] = True
        self._stops = _runs(~moving)
        self._climbed_m = np.cumsum(velocity[:, 2]) * STEP_S
        self._rise_m = np.cumsum(velocity[:, 2] * moving) * STEP_S  # stops add no drift
        self._unrest = np.linalg.norm(np.gradient(velocity, axis=0), axis=1) + 1e-6
        self._flight_unrest = np.percentile(self._unrest[moving], 25) if moving.any() else 0.0
        self._least_unrest = min(map(self._unrest_of, self._stops), default=0.0)

    def stands(self) -> Iterator[Stop]:
        """The stops during which the vehicle was on the ground."""
        dips = [stop for stop in self._stops if self._is_dip(stop)]
        ground_m, left_at = self._first_ground_m(dips) if dips else 0.0, 0
        ground_climbed_m = np.inf
        for start, end in dips:
            arrival = slice(start, min(start + _SETTLED, end))
            departure = slice(max(end - _SETTLED, start), end)
            # The logged height and the integrated climb seldom both drift, so take the smaller.
            above_m = min(
                np.median(self._height_m[arrival]) - ground_m,
                abs(np.median(self._climbed_m[arrival]) - ground_climbed_m),
            )
            if above_m < self._tolerance_m((start, end), left_at, ground_m):
                yield start, end
                ground_m, left_at = float(np.median(self._height_m[departure])), end - 1
                ground_climbed_m = float(np.median(self._climbed_m[departure]))

    def is_handling(self, start: int, end: int) -> bool:
        """Whether these steps show no more than the vehicle being carried, or a GNSS jump."""
        return start >= end or bool(
            np.ptp(self._rise_m[start:end]) < LIFTED_M
            and self._speed[start:end].max() < CARRIED_M_S
            and not any(self._is_restless(s) for s in self._stops if start <= s[0] < end)
        )

    def _is_restless(self, stop: Stop) -> bool:
        """Whether a stop looks like a hover.

        It does if it is long, about as unsteady as the flight, and far more so than the steadiest
        stop.
        """
        least = max(STEADIER * self._least_unrest, self._flight_unrest / STEADIER)
        return (stop[1] - stop[0]) * STEP_S > HELD_S and self._unrest_of(stop) > least

    def _is_steady(self, stop: Stop) -> bool:
        return STEADIER * self._unrest_of(stop) < self._flight_unrest

    def _unrest_of(self, stop: Stop) -> float:
        return float(np.median(self._unrest[slice(*stop)]))

    def _is_dip(self, stop: Stop) -> bool:
        """Whether a stop is a low point: reached from above and left upwards, if at all."""
        return self._leads_up(slice(stop[0], None, -1)) and self._leads_up(slice(stop[1] - 1, None))

    def _leads_up(self, steps: slice) -> bool:
        """Whether the first real flight in these steps goes upwards; True if there is none."""
        rise_m = self._rise_m[steps] - self._rise_m[steps][0]
        flown = (np.abs(rise_m) > LIFTED_M) | (self._speed[steps] > CARRIED_M_S)
        return not flown.any() or rise_m[flown.argmax()] > STILL_CLIMB_M_S

    def _first_ground_m(self, dips: list[Stop]) -> float:
        """The ground's height at the start: 0, unless heights have another datum, like the sea."""
        starts_low = self.is_handling(0, dips[0][0])
        ends_low = len(dips) > 1 and self.is_handling(dips[-1][1], len(self._speed))
        if starts_low and (ends_low or not self._height_logged):
            return float(self._height_m[dips[0][0]])
        return 0.0 if self._height_logged else float(self._height_m.min())

    def _tolerance_m(self, stop: Stop, since: int, ground_m: float) -> float:
        is_last, flown_s = self.is_handling(stop[1], len(self._speed)), (stop[0] - since) * STEP_S
        has_flown = not self.is_handling(since, stop[0])
        if self._is_restless(stop) and not (is_last and has_flown):
            return RESTLESS_NEAR_GROUND_M
        is_steady = self._is_steady(stop)
        if not (is_last or is_steady):
            return NEAR_GROUND_M
        # A low hover between two legs must not pass for a landing.
        most_m = (0.5 if is_last else 0.1) * (self._height_m.max() - ground_m)
        drift_m = min((MOST_DRIFT_M_S if is_steady else USUAL_DRIFT_M_S) * flown_s, most_m)
        flown_m = 0.0 if self._height_logged else self._speed[since : stop[0]].sum() * STEP_S
        return float(NEAR_GROUND_M + drift_m + DRIFT_SLOPE * flown_m)


def _runs(mask: NDArray[np.bool_]) -> list[Stop]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(pairwise(edges))[::2]
