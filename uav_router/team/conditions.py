"""The costs that the route search and the flight search share in a round: those of a leg, a
take-off, a landing and the way home.

A cost is an array whose first axis holds the seconds and the joules.
"""

import math
from collections.abc import Sequence

import numpy as np

from uav_router.airspace.columns import lands_anywhere
from uav_router.airspace.standing import standing_of
from uav_router.mission.places import Point
from uav_router.planning.goal_distances import Array, Legs
from uav_router.planning.performance import HURRY, Performance, time_left_s
from uav_router.team.division import View

SECONDS, JOULES = 0, 1
# A route is cut short only once it exceeds its budget by this share, so that noise in the budget
# does not keep changing it.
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
        """The x, y and level from which the vehicle's first leg is priced.

        On the ground, or with a level of its own, its height makes no difference to any leg, so the
        mission's `altitude` stands in for it.
        """
        state = self._view.states[vehicle]
        is_free = state.airborne and not self._has_own_levels
        return *state.position, state.level if is_free else self._view.mission.altitude

    def flown(self, performance: Performance, legs: Legs, lost_s: Array) -> Array:
        """The cost of legs in the mean wind. `lost_s` is added to each, at the power of a hover."""
        per_metre_j = performance.table(self.mean_wind, self.time_price_w).per_metre_j
        climbs_s, climbs_j = legs.extras(performance)
        seconds = legs.metres / performance.table(self.mean_wind, HURRY).speed[legs.headings]
        joules = legs.metres * per_metre_j[legs.headings] + lost_s * performance.hover_w
        return np.stack([seconds + (lost_s + climbs_s), joules + climbs_j])

    def escape_j(self, vehicle: int, performance: Performance, homeward: Legs) -> Array:
        """The energy to fly each of these legs to the vehicle's pad in the worst wind, and to land.

        For a vehicle that may land anywhere, only the landing counts.
        """
        home_j = performance.worst_per_metre_j(self.wind_m_s) * homeward.metres.astype(float)
        home_j = home_j + homeward.extras(performance)[JOULES]
        return home_j * (not lands_anywhere(self._view.mission, vehicle)) + performance.landing_j

    def launch(self, vehicle: int, performance: Performance) -> np.ndarray:
        """The cost of the vehicle's take-off, with the wait for its neighbours if they all fly."""
        wait_s = LAUNCH_GAP_S * self._waves[vehicle]
        return np.array([performance.launch_s + wait_s, performance.launch_j])

    def landing(self, vehicle: int, performance: Performance) -> np.ndarray:
        """The cost of the vehicle's landing. The first to take off are planned to land first."""
        wait_s = LANDING_GAP_S * (self._last_wave - self._waves[vehicle])
        return np.array([performance.landing_s + wait_s, performance.landing_j])


def _waves_of(vehicles: list[int], pads: Sequence[Point], apart_m: float) -> dict[int, int]:
    """Each vehicle's wave, from 0. Those of one wave are far enough apart to take off and to land
    together."""
    waves: dict[int, int] = {}
    for vehicle in vehicles:
        near = {wave for v, wave in waves.items() if math.dist(pads[v], pads[vehicle]) < apart_m}
        waves[vehicle] = next(wave for wave in range(len(near) + 1) if wave not in near)
    return waves
