"""Whether PX4's position is good enough for the mission's margins."""

import math
from typing import Any

from uav_router.mission.model import Mission
from uav_router.ros.px4.notices import Notices

LEAST_ALLOWED_M = 1.0
SETTLING_S = 3.0  # the position must be good for this long before a stopped vehicle flies on


class PositionWatch:
    def __init__(self, mission: Mission, notices: Notices) -> None:
        self._allowed_m = max(mission.clearance, mission.position_error.level, LEAST_ALLOWED_M)
        self._doubt, self._flawed_at = "", -math.inf
        self._notices = notices

    def flaw(self, local: Any) -> str:
        """Why this VehicleLocalPosition is not good enough; empty if it is."""
        if local.dead_reckoning:
            return "PX4's position is not being corrected (dead reckoning)"
        if not local.eph <= self._allowed_m:
            return (
                f"PX4's position is only good to {local.eph:.1f} m; "
                f"the mission allows {self._allowed_m:.1f} m"
            )
        return ""

    def doubt_in_flight(self, now: float, local: Any, armed: bool) -> str:
        """The latest flaw while armed; empty once the position has been good for SETTLING_S."""
        if not armed:
            self._doubt = ""
        elif flaw := self.flaw(local):
            if not self._doubt:
                self._notices.say(flaw)
            self._doubt, self._flawed_at = flaw, now
        elif self._doubt and now - self._flawed_at > SETTLING_S:
            self._doubt = ""
            self._notices.say("PX4's position is good again")
        return self._doubt
