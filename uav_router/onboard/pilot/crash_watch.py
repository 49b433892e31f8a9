"""Telling a tumble or a crash from a landing, by attitude and motion."""

import math
from collections import deque

from uav_router.onboard.link import LinkMode
from uav_router.onboard.messages import FlightPhase, Task
from uav_router.onboard.pilot.state import PilotState

TUMBLE_DEG = 75.0  # no airframe file may allow more than 60
STILL_M_S, STILL_S = 0.5, 1.0
AFTERMATH_S = 3.0  # PX4 may end our control, or disarm, just before we see why
FALL_M_S = 2.5  # sinking this much faster than the airframe's descent rate is a fall
IMPACT_M_S2, IMPACT_M_S = 25.0, 3.0  # rotors cannot brake this hard, by this much speed
IMPACT_S = 0.4
SETTLE_S = 10.0  # after an impact, for the estimator to recover
GROUND_M, SHORT_M = 1.0, 1.5  # a vehicle that flies does not rest this far below its setpoint
DISARM_PATIENCE_S = 10.0


class CrashWatch:
    """A vehicle that tumbles may recover, and then lands. One that has crashed stays down.

    A sudden change of velocity may be only an error of the estimator. So a crash also needs a sign
    that the vehicle has stopped flying, since a false alarm would bring down a flying vehicle.
    """

    def __init__(self) -> None:
        self._flying_at = self._ours_at = self._impact_at = -math.inf
        self._moved_at = self._impact_m_s = self._down_at_m = 0.0
        self._falling: deque[tuple[float, float]] = deque()  # the samples' times, and m/s
        self._warn_at = math.inf

    def check(self, state: PilotState) -> None:
        now, telemetry = state.now, state.telemetry
        # Someone may carry a disarmed vehicle any way up.
        watched = telemetry.armed or now - self._flying_at <= AFTERMATH_S
        if math.hypot(*telemetry.velocity) > STILL_M_S or not watched:
            self._moved_at = now
        if state.crashed or not state.started or not watched:
            return
        self._note_fall(state)
        self._flying_at = now if telemetry.armed or self._falling else self._flying_at
        self._ours_at = now if telemetry.engaged else self._ours_at
        tilt_deg = math.degrees(math.acos(min(max(telemetry.thrust_axis[2], -1.0), 1.0)))
        if how := self._how_it_came_down(state, tilt_deg):
            state.crashed, state.recalled, state.recalled_for = True, Task.LAND, "has crashed"
            self._warn_at, self._down_at_m = now + DISARM_PATIENCE_S, telemetry.position[2]
            state.say("crash", f"has crashed: {how}")
        elif tilt_deg > TUMBLE_DEG and not state.tumbled and now - self._ours_at < AFTERMATH_S:
            state.tumbled, state.recalled, state.recalled_for = True, Task.LAND, "has tumbled"
            height_m = state.height_m
            state.say("crash", f"has tumbled at {height_m:.1f} m, and ends its flight")

    def stand_down(self, state: PilotState, in_control: bool) -> None:
        """Runs at each tick after a crash. It asks the autopilot to land, which also disarms it."""
        armed = state.telemetry.armed
        state.setpoint.mode = LinkMode.LAND if armed and in_control else LinkMode.IDLE
        if state.now >= self._warn_at:
            self._warn_at = math.inf
            if armed and state.telemetry.position[2] < self._down_at_m + SHORT_M:
                state.say("crash", "is still armed; keep clear of it, and use the kill switch")
        stopping = armed and self._warn_at < math.inf
        state.phase = FlightPhase.LANDING if stopping else FlightPhase.GROUNDED
        if not armed:
            state.air.release_all()

    def _note_fall(self, state: PilotState) -> None:
        sampled_at, sinking_m_s = state.now - state.telemetry.age_s, -state.telemetry.velocity[2]
        while self._falling and sampled_at - self._falling[0][0] > IMPACT_S:
            self._falling.popleft()
        for at, speed_m_s in self._falling:
            lost_m_s = speed_m_s - sinking_m_s
            if lost_m_s > max(IMPACT_M_S, IMPACT_M_S2 * (sampled_at - at)):
                if state.now - self._impact_at > SETTLE_S:
                    self._impact_m_s = 0.0
                self._impact_at, self._impact_m_s = state.now, max(self._impact_m_s, speed_m_s)
        if sinking_m_s > state.performance.airframe.descent_m_s + FALL_M_S:
            self._falling.append((sampled_at, sinking_m_s))

    def _how_it_came_down(self, state: PilotState, tilt_deg: float) -> str:
        now, telemetry, setpoint = state.now, state.telemetry, state.setpoint
        still = now - self._moved_at > STILL_S
        short_m = setpoint.trajectory.point_at(now)[2] - state.point[2] if still else 0.0
        steered = telemetry.engaged and setpoint.mode == LinkMode.FLY
        stuck = still and steered and short_m > SHORT_M
        # With its rotors running it may thrash about on the ground, and never be still.
        stopped = stuck or state.tumbled or tilt_deg > TUMBLE_DEG or not telemetry.armed
        if stopped and now - self._impact_at < SETTLE_S:
            return f"it hit something, falling at {self._impact_m_s:.1f} m/s"
        if still and tilt_deg > TUMBLE_DEG:
            return f"it lies overturned, tilted by {tilt_deg:.0f}°"
        height_m = state.height_m if stuck and state.phase != FlightPhase.TAKEOFF else math.inf
        if height_m < GROUND_M + state.mission.height_error_m:
            return f"it is on the ground, and was to fly at {height_m + short_m:.0f} m"
        return ""
