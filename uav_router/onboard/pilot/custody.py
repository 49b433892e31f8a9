"""Whether the pilot controls its vehicle: giving up control, taking it back, and leaving a landing
to the autopilot."""

import math
from dataclasses import replace

from uav_router.mission.levels import LOWEST_M
from uav_router.onboard.link import Link, LinkMode
from uav_router.onboard.messages import FlightPhase, Task
from uav_router.onboard.pilot.state import PilotState

BLIND_S = 1.0  # without telemetry for this long, the pilot gives up control
NO_POSITION_GIVEN = "the autopilot gives no valid position"
TAKE_BACK_S = 3.0  # if the autopilot keeps the vehicle for longer, it is told to land by itself


class Custody:
    """Once a person or a failsafe may have the vehicle, only the operator's order takes it back."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self.has_let_go = False
        self._seen_at = -math.inf
        self._hand_over_at = math.inf  # when to tell the autopilot to land by itself
        self._is_taking_back = self._was_taken_to_land = False

    def note_telemetry(self, state: PilotState) -> None:
        telemetry, self._seen_at = state.telemetry, state.now
        if telemetry.engaged or not telemetry.armed:
            self._is_taking_back, self._hand_over_at = False, math.inf
        self._was_taken_to_land &= telemetry.armed
        if telemetry.overridden and not (state.started or telemetry.armed):
            self._link.reclaim()  # someone has flown it by hand, and it may yet be started

    def note_silence(self, state: PilotState) -> None:
        if state.telemetry.armed and self.has_let_go and self._link.is_disarmed():
            state.telemetry = replace(state.telemetry, armed=False, engaged=False, doubt="")
            state.air.release_all()
            state.say("manual", "has been disarmed; without a position, it is not known where")

    def has_control(self, state: PilotState, stalled: bool) -> bool:
        if state.now > self._hand_over_at:
            self._hand_over_at = math.inf
            state.say("order", f"could not take the vehicle back; {self._link.land()[1]}")
        telemetry, blind = state.telemetry, state.now - self._seen_at > BLIND_S
        mode, phase = state.setpoint.mode, state.phase
        flying = mode == LinkMode.FLY and phase not in (FlightPhase.TAKEOFF, FlightPhase.LANDING)
        armed_by_others = mode == LinkMode.IDLE and phase == FlightPhase.GROUNDED
        lost = telemetry.overridden or (telemetry.armed and (blind or stalled or armed_by_others))
        if (lost or (flying and not telemetry.armed)) and not self.has_let_go and state.started:
            self.has_let_go = True
            why = NO_POSITION_GIVEN if blind else telemetry.problem or "it left offboard control"
            state.say("manual", f"lets go of the vehicle and gives its goals back: {why}")
        if blind or self.has_let_go:
            state.phase = FlightPhase.SILENT if blind else FlightPhase.MANUAL
            state.setpoint.mode = LinkMode.IDLE
        return not (blind or self.has_let_go)

    def take_back(self, state: PilotState) -> None:
        self._link.reclaim()
        state.paused_at = None  # this order supersedes any earlier pause
        self.has_let_go = self._was_taken_to_land = False
        self._is_taking_back, self._hand_over_at = True, math.inf

    def see_to_landing(self, state: PilotState) -> None:
        """Call after any order. If the pilot is taking the vehicle back to land it, this sets a
        deadline after which the autopilot is told to land, in case it never gives up control."""
        if self._is_taking_back and state.telemetry.armed and state.recalled is Task.LAND:
            self._was_taken_to_land = True
            self._hand_over_at = min(self._hand_over_at, state.now + TAKE_BACK_S)
        else:
            self._hand_over_at = math.inf

    def can_land(self, state: PilotState) -> bool:
        """Whether the pilot can land the vehicle on clear ground. If not, the autopilot must."""
        if state.phase == FlightPhase.SILENT or (state.telemetry.armed and not state.started):
            return state.mission.finish == "stop"
        if not (state.telemetry.armed and (self.has_let_go or state.telemetry.overridden)):
            return True
        return not (why_not_back(state) or is_low(state) or self._was_taken_to_land)


def is_low(state: PilotState) -> bool:
    """Whether the vehicle is so low that it may be standing on the ground, with people near it."""
    return state.height_m < LOWEST_M


def why_not_back(state: PilotState) -> str:
    """Why it is not safe to take a flying vehicle from the autopilot; empty if it is."""
    telemetry = state.telemetry
    if state.damaged:
        return "it has tumbled or crashed"
    if telemetry.battery_is_critical:
        return telemetry.battery_warning
    if not state.air.informed:
        return "it has not heard from every peer's pilot which air they hold"
    return telemetry.hands_off or telemetry.doubt
