"""Plays a mission's changing wind in a simulator, from the moment that the mission starts."""

from collections.abc import Callable

from rclpy.node import Node

from uav_router.errors import InputError
from uav_router.mission.load import load_mission
from uav_router.mission.model import Mission, Point
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.node import declare, run
from uav_router.ros.nodes.wiring.timing import NodeClock
from uav_router.ros.nodes.wiring.topics import TOPICS
from uav_router.ros.simulators import classic, classic_wind, harmonic, sih
from uav_router.ros.simulators.installation import px4_tree
from uav_router.sim.wind import wind_model
from uav_router.team.messages import Heartbeat


def blower_for(sim: str, mission: Mission) -> tuple[Callable[[Point], None], float]:
    """What sets this simulator's wind, and the seconds between its calls."""
    if sim == "gz":
        return harmonic.blow, 1.0  # each call waits 0.8 s for Gazebo to subscribe
    if sim == "gazebo-classic":
        return classic_wind.Publisher(classic.MASTER_PORT, classic.WIND_TOPIC).blow, 0.2
    if sim == "sih":
        return sih.WindParameters(px4_tree(), len(mission.vehicles)).blow, 0.4
    raise InputError(f"parameter sim: {sim!r} is none of gz, gazebo-classic, sih")


class WindSource(Node):
    def __init__(self) -> None:
        super().__init__("wind_source")
        mission = load_mission(declare(self, "mission", "", "The mission's file"))
        sim = declare(self, "sim", "", "gz, gazebo-classic or sih")
        self._wind = wind_model(mission)
        self._blow, period_s = blower_for(sim, mission)
        name, interface, qos = TOPICS[Heartbeat]
        self._beats = Mailbox(self, interface, name, qos)
        self._started_at: float | None = None
        NodeClock(self).every(period_s, self._tick)

    def _tick(self, now: float) -> None:
        if self._started_at is None:
            elapsed_s = [beat.elapsed_s for beat in self._beats.take() if beat.started]
            if elapsed_s:
                self._started_at = now - max(elapsed_s)
                self.destroy_subscription(self._beats.subscription)
        self._blow(self._wind(0.0 if self._started_at is None else now - self._started_at))


if __name__ == "__main__":
    run(WindSource)
