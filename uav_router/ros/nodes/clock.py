"""Publishes /clock for a simulation that runs under use_sim_time."""

from rclpy.node import Node
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from uav_router.ros.nodes.wiring.node import declare, run
from uav_router.ros.nodes.wiring.timing import steady_timer
from uav_router.ros.nodes.wiring.topics import RELIABLE

STEP_NS = 40_000_000  # the pilots' period


class ClockNode(Node):
    """Adds a fixed step at each tick, so simulated time slows if the machine cannot keep up."""

    def __init__(self) -> None:
        super().__init__("clock")
        speedup = declare(self, "speedup", 1.0, "Simulated seconds for each real one")
        self._publisher = self.create_publisher(Clock, "/clock", RELIABLE)
        self._now_ns = 0
        steady_timer(self, STEP_NS * 1e-9 / speedup, self._tick)

    def _tick(self) -> None:
        self._now_ns += STEP_NS
        self._publisher.publish(Clock(clock=Time(nanoseconds=self._now_ns).to_msg()))


if __name__ == "__main__":
    run(ClockNode)
