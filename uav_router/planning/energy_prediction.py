"""The paper's energy prediction: simulate a trajectory under PID control in steps of 5 ms, and sum
the power."""

from typing import NamedTuple

import numpy as np

from uav_router.planning.trajectory import PIECE_SIZE
from uav_router.vehicle import dynamics
from uav_router.vehicle.airframe import Airframe
from uav_router.vehicle.power import PowerModel

HEADWIND_SHARES = (-1.0, -0.5, 0.0, 0.5, 1.0)  # of the strongest wind


class Energies(NamedTuple):
    present_j: float
    worst_j: float
    best_j: float


class EnergyPrediction:
    def __init__(self, airframe: Airframe, max_wind: float) -> None:
        self._constants, self._max_wind = dynamics.constants(airframe), max_wind
        self._power = PowerModel(airframe)
        self.of((0.0,) * PIECE_SIZE, (0.0, 0.0))  # compiles now, not in flight

    def of(self, pieces: tuple[float, ...], wind: tuple[float, float]) -> Energies:
        """The energy to fly a trajectory in `wind`, and in the worst and best wind along its track.

        A headwind need not be the worst: at a low speed it lowers the power.
        """
        rows = np.array(pieces, float).reshape(-1, PIECE_SIZE)
        samples = dynamics.roll_out(self._constants, rows, float(wind[0]), float(wind[1]))
        spans_s, change = np.diff(samples[:, 0]), np.diff(samples[:, 1:], axis=0)
        velocity = samples[:-1, 1:] + change / 2
        track = np.arctan2(velocity[:, 1], velocity[:, 0])
        ahead = np.column_stack([np.cos(track), np.sin(track), np.zeros_like(track)])
        air = [velocity - (*wind, 0.0)]
        air += [velocity + share * self._max_wind * ahead for share in HEADWIND_SHARES]
        acceleration = np.tile(change / spans_s[:, None], (len(air), 1))
        watts = self._power.rows_w(np.concatenate(air), acceleration).reshape(len(air), -1)
        return Energies(*(float(w @ spans_s) for w in (watts[0], watts.max(0), watts.min(0))))
