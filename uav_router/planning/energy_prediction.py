"""The paper's energy prediction: fly a trajectory under the PID at 5 ms, and sum the power."""

import numpy as np

from uav_router.planning.trajectory import PIECE_SIZE
from uav_router.vehicle import dynamics
from uav_router.vehicle.airframe import Airframe


class EnergyPrediction:
    def __init__(self, airframe: Airframe, max_wind: float) -> None:
        self._constants, self._max_wind = dynamics.constants(airframe), float(max_wind)
        self.present_j((0.0,) * PIECE_SIZE, (0.0, 0.0))  # compiles now, not in flight

    def present_j(self, pieces: tuple[float, ...], wind: tuple[float, float]) -> float:
        return self._roll_out(pieces, wind, dynamics.PRESENT_WIND)

    def worst_j(self, pieces: tuple[float, ...]) -> float:
        return self._roll_out(pieces, (0.0, 0.0), dynamics.WORST_WIND)

    def best_j(self, pieces: tuple[float, ...]) -> float:
        return self._roll_out(pieces, (0.0, 0.0), dynamics.BEST_WIND)

    def _roll_out(self, pieces: tuple[float, ...], wind: tuple[float, float], case: int) -> float:
        rows = np.array(pieces, float).reshape(-1, PIECE_SIZE)
        east, north = map(float, wind)
        return dynamics.roll_out(self._constants, rows, east, north, self._max_wind, case)
