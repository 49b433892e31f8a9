"""Publishes /clock for a PX4 simulation, in step with the simulator."""

import time
from functools import partial

from uav_router.ros.nodes.clock import STEP_NS, ClockNode
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.node import declare, run
from uav_router.ros.nodes.wiring.topics import LATEST
from uav_router.ros.px4 import topics
from uav_router.ros.px4.installed import message_types
from uav_router.ros.simulators.pace import Pace
from uav_router.ros.simulators.sitl import px4_namespace


class SimulatorClock(ClockNode):
    def __init__(self) -> None:
        super().__init__()
        vehicles = declare(self, "vehicles", 1, "How many PX4 instances there are")
        kind = message_types()[topics.ATTITUDE]
        path = topics.versioned(topics.ATTITUDE, kind)
        names = (f"/{px4_namespace(vehicle)}/{path}" for vehicle in range(vehicles))
        stamps = [partial(_stamp_s, Mailbox(self, kind, name, LATEST)) for name in names]
        self._pace = Pace(stamps, STEP_NS * 1e-9)

    def _tick(self) -> None:
        if steps := self._pace.steps(time.monotonic()):
            self._now_ns += (steps - 1) * STEP_NS
            super()._tick()


def _stamp_s(mailbox: Mailbox) -> float | None:
    samples = mailbox.take()
    return samples[-1].timestamp * 1e-6 if samples else None


if __name__ == "__main__":
    run(SimulatorClock)
