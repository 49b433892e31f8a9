"""Telling a tumble or a crash from a landing, by attitude and motion."""

import math

from uav_router.onboard.link import LinkMode
from uav_router.onboard.messages import LEVEL_PHASES, FlightPhase, Task
from uav_router.onboard.pilot.state import PilotState

TUMBLE_DEG = 75.0  # no airframe file may allow more than 60
OVERTURNED_S, STILL_M_S = 1.0, 1.0  # tilted that far and still for this long, it cannot be flying
AFTERMATH_S = 3.0  # PX4 may end our control, or disarm, just before we see why
IMPACT_M_S = 2.5  # above the airframe's descent rate
IMPACT_S = 0.3  # rotors cannot stop such a fall in this time
LOW_M, GROUND_M, ALOFT_M = 2.0, 0.3, 2.0
DISARM_PATIENCE_S = 10.0


class CrashWatch:
    """A vehicle that tumbles may recover, and then lands. One that has crashed stays down."""

    def __init__(self) -> None:
        self._armed_at = self._ours_at = self._falling_at = -math.inf
        self._upright_at = self._fall_m_s = 0.0
        self._warn_at = math.inf

    def check(self, state: PilotState) -> None:
        now, telemetry = state.now, state.telemetry
        self._armed_at = now if telemetry.armed else self._armed_at
        self._ours_at = now if telemetry.engaged else self._ours_at
        if state.crashed or not state.started or now - self._armed_at > AFTERMATH_S:
            self._upright_at = now
            return  # someone may carry a disarmed vehicle any way up
        tilt_deg = math.degrees(math.acos(min(max(telemetry.thrust_axis[2], -1.0), 1.0)))
        if how := self._how_it_came_down(state, tilt_deg):
            state.crashed, state.recalled = True, Task.LAND
            self._warn_at = now + DISARM_PATIENCE_S
            state.say("crash", f"has crashed: {how}")
        elif tilt_deg > TUMBLE_DEG and not state.tumbled and now - self._ours_at < AFTERMATH_S:
            state.tumbled, state.recalled = True, Task.LAND
            height_m = telemetry.position[2]
            state.say("crash", f"has tumbled at {height_m:.1f} m, and ends its flight")

    def stand_down(self, state: PilotState, in_control: bool) -> None:
        """One tick after a crash. The autopilot is asked to land, which also disarms it."""
        armed = state.telemetry.armed
        state.setpoint.mode = LinkMode.LAND if armed and in_control else LinkMode.IDLE
        if state.now >= self._warn_at:
            self._warn_at = math.inf
            if armed:
                state.say("crash", "is still armed; keep clear of it, and use the kill switch")
        stopping = armed and self._warn_at < math.inf
        state.phase = FlightPhase.LANDING if stopping else FlightPhase.GROUNDED
        if not armed:
            state.turns.release()

    def _how_it_came_down(self, state: PilotState, tilt_deg: float) -> str:
        now, telemetry = state.now, state.telemetry
        height_m, sinking_m_s = telemetry.position[2], -telemetry.velocity[2]
        if sinking_m_s > state.performance.airframe.descent_m_s + IMPACT_M_S:
            recent = now - self._falling_at < IMPACT_S
            self._falling_at, self._fall_m_s = now, max(sinking_m_s, recent * self._fall_m_s)
        elif sinking_m_s < STILL_M_S and now - self._falling_at < IMPACT_S and height_m < LOW_M:
            return f"it hit the ground at {self._fall_m_s:.1f} m/s"
        if tilt_deg < TUMBLE_DEG or math.hypot(*telemetry.velocity) > STILL_M_S:
            self._upright_at = now
        elif now - self._upright_at > OVERTURNED_S:
            return f"it lies overturned, tilted by {tilt_deg:.0f}°"
        wanted_m = state.setpoint.height
        cruising = telemetry.engaged and state.phase in LEVEL_PHASES and wanted_m >= ALOFT_M
        if cruising and height_m < GROUND_M and sinking_m_s < STILL_M_S:
            return f"it is on the ground, and was to fly at {wanted_m:.0f} m"
        return ""
