"""PX4's camera trigger: one command for each photo, and a word to the operator if it fails."""

import math
from typing import Any

from uav_router.ros.px4.commands import ONBOARD_COMPUTER, Request, send
from uav_router.ros.px4.notices import Notices
from uav_router.ros.px4.topics import Bus, VehicleCmd, VehicleCmdResult

# The fifth parameter shoots. A 1 in the seventh would make it a test shot, which is not logged.
SHOOT = Request("take a photo", VehicleCmd.DO_DIGICAM_CONTROL, (0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0))
ANSWER_S = 2.0


class CameraTrigger:
    """A command is never repeated, since a late photo would be of another place."""

    def __init__(self, bus: Bus, notices: Notices) -> None:
        self._bus, self._notices = bus, notices
        self._unanswered_since = math.inf

    def fire(self, now: float, status: Any) -> None:
        send(self._bus, SHOOT, status)
        self._unanswered_since = min(self._unanswered_since, now)

    def hear(self, ack: Any) -> None:
        if ack.target_component == ONBOARD_COMPUTER and ack.command == SHOOT.command:
            self._unanswered_since = math.inf
            if ack.result != VehicleCmdResult.ACCEPTED:
                self._notices.say_on_change(
                    "camera refuses",
                    "PX4 refused to take a photo, which photos.csv still lists; it does so for one "
                    "that comes within TRIG_MIN_INTERVA of the last",
                )

    def watch(self, now: float) -> None:
        if now - self._unanswered_since > ANSWER_S:
            self._notices.say_on_change(
                "camera is silent",
                "PX4 did not answer the command to take a photo; its camera trigger runs only if "
                "TRIG_MODE is set",
            )
