"""PX4's camera trigger: one command for each photo, and a notice to the operator if it fails."""

import math
from typing import Any

from uav_router.ros.px4.commands import ONBOARD_COMPUTER, Request, send
from uav_router.ros.px4.notices import Notices
from uav_router.ros.px4.topics import Bus, VehicleCmd, VehicleCmdResult

# A 1 in the fifth parameter takes the photo. A 1 in the seventh would make it a test shot, which
# PX4 does not log.
SHOOT = Request("take a photo", VehicleCmd.DO_DIGICAM_CONTROL, (0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0))
ANSWER_S = 2.0
# Retries are quick and few: PX4 answers within 0.05 s, and a late photo would show another place.
REPEAT_S, TRIES = 0.18, 3


class CameraTrigger:
    """A command can be lost, so one that is not answered within REPEAT_S is sent again."""

    def __init__(self, bus: Bus, notices: Notices) -> None:
        self._bus, self._notices = bus, notices
        self._unanswered_since = self._sent_at = math.inf
        self._tries_left, self._has_answered = 0, False

    def step(self, now: float, status: Any, fire: bool) -> None:
        if fire:
            is_absent = not self._has_answered and now - self._unanswered_since > ANSWER_S
            self._tries_left = 1 if is_absent else TRIES
        if self._tries_left and (fire or REPEAT_S <= now - self._sent_at < 2 * REPEAT_S):
            send(self._bus, SHOOT, status)
            self._tries_left, self._sent_at = self._tries_left - 1, now
            self._unanswered_since = min(self._unanswered_since, now)

    def hear(self, ack: Any) -> None:
        if ack.target_component == ONBOARD_COMPUTER and ack.command == SHOOT.command:
            self._unanswered_since, self._tries_left, self._has_answered = math.inf, 0, True
            if ack.result != VehicleCmdResult.ACCEPTED:
                self._notices.say_on_change(
                    "camera refuses",
                    "PX4 refused to take a photo, which photos.csv still lists; it does so for one "
                    "that comes within TRIG_MIN_INTERVA of the last",
                )

    def watch(self, now: float) -> None:
        if now - self._unanswered_since > ANSWER_S:
            text = "PX4 did not answer the command to take a photo, which photos.csv still lists"
            hint = "" if self._has_answered else "; its trigger runs only if TRIG_MODE is set"
            self._notices.say_on_change("camera is silent", text + hint)
