"""The recorder's node: it listens until the flight is over, then writes the run's folder."""

from functools import partial
from typing import Any

from geometry_msgs.msg import Vector3Stamped
from rclpy.node import Node

import uav_router.msg as msg
from uav_router.airspace.messages import Statement
from uav_router.errors import InputError
from uav_router.files.wording import printable
from uav_router.onboard.messages import Assignment, Event, Photo, Visit
from uav_router.report.folder import claim_folder, free_folder, write_run
from uav_router.ros.ground.ending import Ending
from uav_router.ros.ground.flight_record import FlightRecord
from uav_router.ros.ground.listener import Listener, ground_mission
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.node import Finished, declare, run
from uav_router.ros.nodes.wiring.topics import KEPT, PLAYED_WIND
from uav_router.sim.wind import wind_model


class RecorderNode(Node):
    def __init__(self) -> None:
        super().__init__("recorder")
        out = declare(self, "out", "", "The folder for the run's files")
        source = declare(self, "source", "ROS 2 nodes", "What flies, for the report")
        patience_s = declare(self, "patience", 30.0, "Silence after which a vehicle is lost, s")
        self._ends = declare(self, "auto_end", True, "If false, it records until it is stopped")
        played = declare(self, "wind_is_played", False, "A simulator plays the mission's wind")
        ordered = declare(self, "orders_are_played", False, "A node plays the mission's orders")
        if not out:
            raise InputError("name a folder for the record: --ros-args -p out:=DIR")
        self._folder = claim_folder(out)
        self._listener = Listener(
            self, ground_mission(self), also=(Assignment, Visit, Photo, Event, Statement)
        )
        self._record = FlightRecord(self._listener.fleet, source, self._listener.clock.simulated)
        self._ending = Ending(
            self._listener.fleet,
            patience_s,
            self._listener.fleet.mission.simulation.orders if ordered else (),
            self._listener.clock.simulated,
        )
        self._wind = wind_model(self._listener.fleet.mission) if played else None
        self._played = Mailbox(self, Vector3Stamped, PLAYED_WIND, KEPT) if played else None
        self._progress = ""
        for vehicle, namespace in enumerate(self._listener.namespaces):
            # A callback, because the time of arrival is what aligns the vehicles' clocks.
            on_track = partial(self._on_track, vehicle)
            self.create_subscription(msg.Track, f"{namespace}/track", on_track, KEPT)
        self._listener.clock.every(0.2, self._tick)

    def _on_track(self, vehicle: int, track: Any) -> None:
        if (now := self._listener.now()) > 0:
            self._record.track(now, vehicle, track)

    def _collect(self, now: float) -> None:
        for vehicle, message in self._listener.collect():
            self._record.hear(now, vehicle, message)
            if isinstance(message, Event):
                self.get_logger().info(printable(self._listener.fleet.told(message)))
        for wind in self._played.take() if self._played else ():
            time = wind.header.stamp.sec + wind.header.stamp.nanosec * 1e-9
            self._record.played(time, (wind.vector.x, wind.vector.y))

    def _tick(self, now: float) -> None:
        fleet = self._listener.fleet
        self._collect(now)
        if fleet.started and fleet.progress() != self._progress:
            self._progress = fleet.progress()
            self.get_logger().info(self._progress)
        # `stop` needs this too, because `has_come` measures how long the fleet has been settled.
        is_over = self._ending.has_come(now, self._record.is_caught_up(now))
        if is_over and self._ends:
            raise Finished(self._write(interrupted=False))

    def stop(self) -> int:
        now = self._listener.now()
        self._collect(now)
        if not self._listener.fleet.started:
            self.get_logger().info("Nothing has flown, so there is no record.")
            return 1
        return self._write(interrupted=not self._ending.has_come(now))

    def _write(self, interrupted: bool) -> int:
        record = self._record.run(self._listener.now(), interrupted, self._wind)
        folder = free_folder(self._folder)
        write_run(record, folder)
        for goal in record.goals:
            if goal.visited_by is None:
                self.get_logger().warning(printable(f"Not visited: {goal.id}: {goal.reason}"))
        for vehicle in record.vehicles:
            if vehicle.in_air:
                text = f"{vehicle.id} may be in the air: {vehicle.in_air}"
                self.get_logger().warning(printable(text))
        self.get_logger().info(f"Report: {folder.absolute() / 'report.html'}")
        return 0 if record.complete and not interrupted else 1


if __name__ == "__main__":
    run(RecorderNode, on_stop=RecorderNode.stop)
