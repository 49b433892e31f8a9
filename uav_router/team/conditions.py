"""What both searches take from a round: the wind, the time left, and the waits on close pads."""

import math
from collections.abc import Sequence

import numpy as np

from uav_router.airspace.standing import standing_of
from uav_router.mission.places import Point
from uav_router.planning.performance import HURRY, Performance, time_left_s
from uav_router.team.division import View

# A route is cut only once it is this far over, so that noise in the budget does not flap it.
OVERDRAFT = 0.015
LAUNCH_GAP_S, LANDING_GAP_S = 5.5, 9.0  # between two vehicles on pads side by side


class Conditions:
    def __init__(self, view: View, vehicles: list[int]) -> None:
        mission, states = view.mission, view.states.values()
        felt = [(*s.wind, *s.mean_wind) for s in states if s.wind_known and s.airborne]
        east, north, mean_east, mean_north = np.mean(felt, axis=0).tolist() if felt else [0.0] * 4
        self.wind_m_s, self.mean_wind = math.hypot(east, north), (mean_east, mean_north)
        self.time_price_w = HURRY if mission.objective == "time" else 0.0
        left_s = time_left_s(mission.deadline, max(state.elapsed_s for state in states))
        self.limit_s = 0.0 if self.time_price_w else max(left_s, 0.0)
        standing = standing_of(mission, view.edits)
        self._view, self._has_own_levels = view, standing.exists
        self._waves = _waves_of(vehicles, standing.columns.pads, standing.spacing.level_m)
        self._last_wave = max(self._waves.values(), default=0)

    def place_of(self, vehicle: int) -> tuple[float, float, float]:
        """On a level of its own, its height makes no difference to any leg."""
        state = self._view.states[vehicle]
        is_free = state.airborne and not self._has_own_levels
        return *state.position, state.level if is_free else self._view.mission.altitude

    def launch(self, vehicle: int, performance: Performance) -> np.ndarray:
        """Its seconds and joules, with the wait behind the neighbours if all fly."""
        wait_s = LAUNCH_GAP_S * self._waves[vehicle]
        return np.array([performance.launch_s + wait_s, performance.launch_j])

    def landing(self, vehicle: int, performance: Performance) -> np.ndarray:
        """Likewise. Those that leave first are to be back first."""
        wait_s = LANDING_GAP_S * (self._last_wave - self._waves[vehicle])
        return np.array([performance.landing_s + wait_s, performance.landing_j])


def _waves_of(vehicles: list[int], pads: Sequence[Point], apart_m: float) -> dict[int, int]:
    """Vehicles of one wave stand far enough apart to take off and to land together."""
    waves: dict[int, int] = {}
    for vehicle in vehicles:
        near = {wave for v, wave in waves.items() if math.dist(pads[v], pads[vehicle]) < apart_m}
        waves[vehicle] = next(wave for wave in range(len(near) + 1) if wave not in near)
    return waves
