"""Runs Gazebo no faster than PX4 can follow, and publishes its time as /clock."""

import time

from rclpy.node import Node
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from uav_router.onboard.messages import Event
from uav_router.ros.nodes.clock import STEP_NS
from uav_router.ros.nodes.wiring.conversion import to_ros
from uav_router.ros.nodes.wiring.node import declare, run
from uav_router.ros.nodes.wiring.timing import steady_timer
from uav_router.ros.nodes.wiring.topics import RELIABLE, SIMULATOR_EVENTS, WORLD
from uav_router.ros.simulators import world
from uav_router.ros.simulators.autopilot_times import autopilot_times
from uav_router.ros.simulators.harmonic.client import Gazebo
from uav_router.ros.simulators.harmonic.lockstep import WINDOW_S, Lockstep
from uav_router.ros.simulators.speed_watch import SpeedWatch

PERIOD_S = 0.008  # of simulated time; PX4 sends its attitude about this often
LONGEST_PERIOD_S = 0.02  # of real time
WORLD_STEP_NS, WINDOW_NS = round(world.STEP_S * 1e9), round(WINDOW_S * 1e9)


class HarmonicClock(Node):
    def __init__(self) -> None:
        super().__init__("clock")
        speedup = declare(self, "speedup", 1.0, "The most simulated seconds for each real one")
        self._times, self._gazebo = autopilot_times(self), Gazebo()
        self._lockstep, self._watch = Lockstep(len(self._times), speedup), SpeedWatch(speedup)
        self._clock_out = self.create_publisher(Clock, "/clock", RELIABLE)
        name, interface, qos = SIMULATOR_EVENTS
        self._events = self.create_publisher(interface, name, qos)
        self._ticked_at, self._limit_ns, self._now_ns = time.monotonic(), 0, 0
        self._speed = 0.0
        self._timer = steady_timer(self, PERIOD_S, self._tick)

    def _tick(self) -> None:
        wall, before = time.monotonic(), self._ticked_at
        self._ticked_at = wall
        for vehicle, read in enumerate(self._times):
            if (stamp_s := read()) is not None:
                self._lockstep.hear(vehicle, stamp_s)
        limit_ns = self._lockstep.limit_steps(wall - before) * WORLD_STEP_NS
        if (speed := self._lockstep.speed) != self._speed and self._gazebo.set_speed(speed):
            self._speed = speed
            self._timer.timer_period_ns = round(1e9 * min(PERIOD_S / speed, LONGEST_PERIOD_S))
        if limit_ns > self._limit_ns and self._gazebo.run_until(limit_ns):
            self._limit_ns = limit_ns
        now_ns = (self._limit_ns - WINDOW_NS) // STEP_NS * STEP_NS
        if now_ns > self._now_ns:
            self._now_ns = now_ns
            self._clock_out.publish(Clock(clock=Time(nanoseconds=now_ns).to_msg()))
        if not self._lockstep.booting and (news := self._watch.news(wall, now_ns * 1e-9)):
            event = Event(now_ns * 1e-9, WORLD, "speed", f"Gazebo {news}")
            self.get_logger().info(event.text)
            self._events.publish(to_ros(event, SIMULATOR_EVENTS.interface))


if __name__ == "__main__":
    run(HarmonicClock)
