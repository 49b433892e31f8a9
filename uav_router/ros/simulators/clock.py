"""Publishes /clock in step with SIH or Gazebo Classic, which wait for PX4 by themselves."""

import time

from uav_router.ros.nodes.clock import STEP_NS, ClockNode
from uav_router.ros.nodes.wiring.node import run
from uav_router.ros.simulators.autopilot_times import autopilot_times
from uav_router.ros.simulators.pace import Pace


class SimulatorClock(ClockNode):
    def __init__(self) -> None:
        super().__init__()
        self._pace = Pace(autopilot_times(self), STEP_NS * 1e-9)

    def _tick(self) -> None:
        if steps := self._pace.steps(time.monotonic()):
            self._now_ns += (steps - 1) * STEP_NS
            super()._tick()


if __name__ == "__main__":
    run(SimulatorClock)
