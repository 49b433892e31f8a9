"""Vehicle commands, repeated without blocking until their effect shows in PX4's status."""

import math
from dataclasses import dataclass
from typing import Any

from uav_router.ros.px4.topics import COMMAND, Bus, VehicleCmd, VehicleCmdResult

ONBOARD_COMPUTER = 191  # our MAVLink component id, which PX4 addresses its answers to
RESEND_S = 0.5
RESEND_ANSWERED_S = 1.5
UNANSWERED_TRIES = 4


@dataclass(frozen=True)
class Request:
    purpose: str
    command: VehicleCmd
    params: tuple[float, ...] = ()


# Mode numbers are PX4's MAVLink custom modes: the custom flag, the main mode, the sub-mode.
OFFBOARD = Request("enter offboard mode", VehicleCmd.DO_SET_MODE, (1.0, 6.0, 0.0))
HOLD = Request("enter Hold mode", VehicleCmd.DO_SET_MODE, (1.0, 4.0, 3.0))
ARM = Request("arm", VehicleCmd.COMPONENT_ARM_DISARM, (1.0, 0.0))
DISARM = Request("disarm", VehicleCmd.COMPONENT_ARM_DISARM, (0.0, 0.0))  # never forced
LAND = Request("land", VehicleCmd.NAV_LAND)


def send(bus: Bus, request: Request, status: Any) -> None:
    params = (*request.params, *[math.nan] * (7 - len(request.params)))
    bus.send(
        COMMAND,
        command=int(request.command),
        **{f"param{number}": value for number, value in enumerate(params, 1)},
        # PX4 ignores a command to any other id, without an answer.
        target_system=status.system_id,
        target_component=status.component_id,
        source_system=status.system_id,
        source_component=ONBOARD_COMPUTER,
        from_external=True,
    )


class Commands:
    """Sends one request at a time.

    PX4's answer names only the command number, which several requests share (arm and disarm).
    """

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        self._due = -math.inf
        self._unanswered = 0
        self._result: int | None = None
        self.request: Request | None = None

    def want(self, now: float, request: Request | None, status: Any) -> None:
        """Call on every tick for as long as the request has not had its effect."""
        if request != self.request:
            self.request, self._due, self._unanswered, self._result = request, now, 0, None
        if request is None or now < self._due:
            return
        self._due = now + RESEND_S
        self._unanswered += 1
        send(self._bus, request, status)

    def hear(self, now: float, ack: Any) -> None:
        ours = ack.target_component == ONBOARD_COMPUTER
        if ours and self.request is not None and ack.command == self.request.command:
            self._result, self._unanswered, self._due = ack.result, 0, now + RESEND_ANSWERED_S

    def accepted(self, request: Request) -> bool:
        return request == self.request and self._result == VehicleCmdResult.ACCEPTED

    @property
    def refused(self) -> bool:
        return self._result not in (None, VehicleCmdResult.ACCEPTED, VehicleCmdResult.IN_PROGRESS)

    @property
    def unanswered(self) -> bool:
        return self._unanswered > UNANSWERED_TRIES
