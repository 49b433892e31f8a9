"""Taking control of the vehicle in offboard mode, landing it, and yielding to a takeover."""

import math
from enum import Enum, auto
from typing import Any

from uav_router.onboard.link import LinkMode
from uav_router.ros.px4 import reasons
from uav_router.ros.px4.commands import ARM, DISARM, HOLD, LAND, OFFBOARD, Commands, Request
from uav_router.ros.px4.topics import ARM_DISARM_REASON_LANDING, ARMING_STATE_ARMED, NavigationState

SIGNAL_LEAD_S = 0.4  # PX4 wants the offboard signal before the mode
LATE_ARMING_S = 1.0  # an arm command that is on its way shows in the status within this time
LANDING_ORDER_S = 5.0  # how long an order to land is repeated for PX4 to accept it
# We disarm after the vehicle has been still for this long in Land mode. PX4 normally disarms by
# itself sooner.
STILL_S = 4.0


class Stage(Enum):
    RELEASED = auto()
    CLAIMING = auto()
    FLYING = auto()
    LANDING = auto()  # never cancelled: the vehicle lands before it flies again


class Control:
    """Decides which commands go to PX4, and what is streamed to it.

    `signal` says to stream the offboard signal, and `setpoints` to stream setpoints. `override` is
    the reason why we have given up control. While it is set, nothing is sent except an operator's
    order to land.
    """

    def __init__(self, commands: Commands, patience_s: float) -> None:
        self._commands = commands
        self._patience_s = patience_s
        self._stage = Stage.RELEASED
        self._stage_since = -math.inf
        self._moved_at = -math.inf
        # PX4's timestamp of entering the mode that we asked for.
        self._offboard_since: int | None = None
        # Being armed is expected: we sent the command, or the operator handed the vehicle back.
        self._may_be_armed = False
        self._has_heard = False
        # When the operator ordered a landing; None once PX4 has accepted it.
        self._ordered_down_at: float | None = None
        self.armed = False
        self.descending = False  # our setpoints command a descent
        self.override = ""
        self.signal = False
        self.setpoints = False

    @property
    def engaged(self) -> bool:
        return self.armed and self._stage in (Stage.FLYING, Stage.LANDING)

    @property
    def claiming(self) -> bool:
        return self._stage is Stage.CLAIMING

    @property
    def landing(self) -> bool:
        return self._stage is Stage.LANDING

    def reclaim(self) -> None:
        self._ordered_down_at = None
        if self.override:
            self.override, self._may_be_armed = "", self.armed

    def leave_to_land(self, now: float) -> None:
        self._let_go(now, "PX4 was told to land it")
        self._ordered_down_at = now

    def observe(self, now: float, status: Any, flags: Any) -> None:
        """Call it with every VehicleStatus in order, so that a brief exit from offboard is seen."""
        was_armed, self.armed = self.armed, status.arming_state == ARMING_STATE_ARMED
        is_first, self._has_heard = not self._has_heard, True
        if self.override:
            return
        if self.armed and is_first:
            self._let_go(now, "the vehicle was armed before this pilot heard it")
        elif self.armed and not self._may_be_armed:
            self._let_go(now, "the vehicle was armed by someone else")
        elif self._stage is Stage.RELEASED:
            self._may_be_armed &= self.armed
        elif self._stage is Stage.LANDING:
            self._observe_landing(now, status, flags, was_armed)
        elif was_armed and not self.armed:
            if self.descending and status.latest_disarming_reason == ARM_DISARM_REASON_LANDING:
                self._release(now)  # the ground came sooner than the pilot expected
            else:
                self._let_go(now, "the vehicle was disarmed, and not by us")
        else:
            self._observe_offboard(now, status, flags)

    def _observe_offboard(self, now: float, status: Any, flags: Any) -> None:
        offboard = status.nav_state == NavigationState.OFFBOARD and not status.failsafe
        if self._offboard_since is None:
            if not offboard:
                return
            self._offboard_since = status.nav_state_timestamp
        # After a failsafe PX4 resumes offboard mode by itself. If we missed the statuses in
        # between, only the changed timestamp of the mode shows it.
        if not offboard or status.nav_state_timestamp != self._offboard_since:
            self._let_go(now, reasons.takeover(status, flags))
        elif self.armed and self._stage is Stage.CLAIMING:
            self._stage = Stage.FLYING

    def _observe_landing(self, now: float, status: Any, flags: Any, was_armed: bool) -> None:
        if not self.armed:
            if was_armed or now - self._stage_since > LATE_ARMING_S:
                self._release(now)
        elif status.nav_state not in (NavigationState.OFFBOARD, NavigationState.AUTO_LAND):
            landing_unasked = self._offboard_since is None and not self._commands.accepted(LAND)
            if not landing_unasked:
                self._let_go(now, reasons.takeover(status, flags, wanted_offboard=False))
        elif status.nav_state == NavigationState.AUTO_LAND:
            self._offboard_since = status.nav_state_timestamp

    def drive(self, now: float, mode: LinkMode, status: Any, moving: bool) -> None:
        self.signal = self.setpoints = False
        if moving or status.nav_state != NavigationState.AUTO_LAND:
            self._moved_at = now
        request = None
        if not self.override:
            self._follow(now, mode)
            request = self._request(now, mode, status)
        elif self._ordered_down_at is not None:
            request = self._insist_on_landing(now - self._ordered_down_at)
        self._commands.want(now, request, status)

    def _insist_on_landing(self, for_s: float) -> Request | None:
        """Returns LAND until PX4 accepts it, for at most LANDING_ORDER_S, and then None.

        The command is not repeated after that, so that a person can still cancel the landing.
        """
        if self.armed and not self._commands.accepted(LAND):
            if for_s < LANDING_ORDER_S:
                return LAND
            self.override = "PX4 has not accepted the order to land; use the remote control"
        self._ordered_down_at = None
        return None

    def _follow(self, now: float, mode: LinkMode) -> None:
        if self._stage is Stage.RELEASED and mode is LinkMode.FLY:
            self._enter(now, Stage.CLAIMING)
        elif self._stage is Stage.CLAIMING and mode is not LinkMode.FLY and not self.armed:
            self._enter(now, Stage.LANDING if self._may_be_armed else Stage.RELEASED)
        elif self._stage is not Stage.LANDING and mode is LinkMode.LAND and self.armed:
            self._stage, self._stage_since = Stage.LANDING, now

    def _request(self, now: float, mode: LinkMode, status: Any) -> Request | None:
        offboard = status.nav_state == NavigationState.OFFBOARD
        if self._stage is Stage.RELEASED:
            # Left in offboard mode without a signal, PX4 fails its preflight checks for good.
            return HOLD if offboard and not self.armed else None
        if self._stage is Stage.LANDING:
            if not self.armed:
                return None
            if status.nav_state == NavigationState.AUTO_LAND:
                return DISARM if now - self._moved_at > STILL_S else None
            # Setpoints are sent only in offboard mode: in another they conflict with PX4's own.
            self.signal = True
            self.setpoints = offboard and not self._commands.accepted(LAND)
            return LAND
        if self._stage is Stage.CLAIMING and now - self._stage_since > self._patience_s:
            self._let_go(now, f"PX4 did not give us the vehicle in {self._patience_s:.0f} s")
            return None
        if mode is not LinkMode.FLY:
            return None
        self.signal, self.setpoints = True, self._offboard_since is not None
        if self._stage is Stage.FLYING or now - self._stage_since < SIGNAL_LEAD_S:
            return None
        if self._offboard_since is None:
            return OFFBOARD
        self._may_be_armed = True
        return ARM

    def _enter(self, now: float, stage: Stage) -> None:
        self._stage, self._stage_since, self._offboard_since = stage, now, None

    def _release(self, now: float) -> None:
        self._enter(now, Stage.RELEASED)
        self._may_be_armed = False

    def _let_go(self, now: float, reason: str) -> None:
        self._release(now)
        self.override = reason
