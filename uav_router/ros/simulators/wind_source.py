"""Plays a mission's changing wind in a simulator, and tells the recorder what has blown."""

from collections.abc import Callable

from geometry_msgs.msg import Vector3Stamped
from rclpy.node import Node
from rclpy.time import Time

import uav_router.msg as msg
from uav_router.errors import InputError
from uav_router.mission.load import load_mission
from uav_router.mission.model import Mission
from uav_router.mission.names import ros_name
from uav_router.mission.places import Point
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.node import declare, run
from uav_router.ros.nodes.wiring.timing import NodeClock
from uav_router.ros.nodes.wiring.topics import KEPT, LATEST, PLAYED_WIND
from uav_router.ros.simulators import classic, classic_wind, sih
from uav_router.ros.simulators.harmonic.client import Gazebo
from uav_router.ros.simulators.installation import px4_tree
from uav_router.sim.wind import wind_model

Blower = Callable[[Point], Point | None]  # returns the wind in the world, if it knows it

STRAGGLERS_S = 2.0  # how long after the first start we listen for the other vehicles' start times


def blower_for(sim: str, mission: Mission) -> tuple[Blower, float]:
    """The function that sets this simulator's wind, and the seconds between calls to it."""
    if sim == "gz":
        return Gazebo().blow, 0.08
    if sim == "gazebo-classic":
        return classic_wind.Publisher(classic.MASTER_PORT, classic.WIND_TOPIC).blow, 0.2
    if sim == "sih":
        return sih.WindParameters(px4_tree(), len(mission.vehicles)).blow, 0.4
    raise InputError(f"parameter sim: {sim!r} is none of gz, gazebo-classic, sih")


class WindSource(Node):
    """Times the wind from the start of the first vehicle, as the run's record does."""

    def __init__(self) -> None:
        super().__init__("wind_source")
        mission = load_mission(declare(self, "mission", "", "The mission's file"))
        sim = declare(self, "sim", "", "gz, gazebo-classic or sih")
        self._wind = wind_model(mission)
        self._blow, period_s = blower_for(sim, mission)
        self._tracks = [
            Mailbox(self, msg.Track, f"/{ros_name(mission, vehicle)}/track", LATEST)
            for vehicle in range(len(mission.vehicles))
        ]
        self._starts: set[float] = set()
        self._blown: Point | None = None
        self._played = self.create_publisher(Vector3Stamped, PLAYED_WIND, KEPT)
        self._node_clock = NodeClock(self)
        self._node_clock.every(period_s, self._tick)

    def _tick(self, now: float) -> None:
        self._starts |= {track.started_at for mailbox in self._tracks for track in mailbox.take()}
        elapsed_s = now - min(self._starts, default=now)
        while elapsed_s > STRAGGLERS_S and self._tracks:
            self.destroy_subscription(self._tracks.pop().subscription)
        blown = self._blow(self._wind(elapsed_s))
        if blown is not None and blown != self._blown:
            self._blown, played = blown, Vector3Stamped()
            played.header.stamp = Time(nanoseconds=round(self._node_clock.now() * 1e9)).to_msg()
            played.vector.x, played.vector.y = map(float, blown)
            self._played.publish(played)


if __name__ == "__main__":
    run(WindSource)
