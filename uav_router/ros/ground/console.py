"""The short-lived ROS node through which a terminal command watches a fleet and gives orders."""

import os
import signal
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_srvs.srv import Trigger

from uav_router.errors import InputError
from uav_router.files.wording import did_you_mean, listed, quoted
from uav_router.mission.edit import Edit
from uav_router.mission.model import Mission
from uav_router.onboard.messages import ActiveTrajectory, Assignment, Event
from uav_router.ros.ground.edit_calls import SERVICES, call_for
from uav_router.ros.ground.listener import Listener, mission_in_flight
from uav_router.ros.ground.orders import Answer, Relay
from uav_router.ros.ground.sent_edit import SentEdit
from uav_router.ros.nodes.wiring.joining import join, leave
from uav_router.ros.nodes.wiring.timing import ConsoleClock

FAREWELL_S = 30  # long, so that a busy machine does not turn an order's success into a failure


class Console:
    def __init__(self, node: Node, mission: Mission | None, simulated: bool) -> None:
        self._node, self.is_simulated = node, simulated
        self.mission = mission or mission_in_flight(node)
        self.listener = Listener(node, self.mission, also=(Assignment, ActiveTrajectory, Event))
        if simulated:
            self.listener.now = ConsoleClock(node).now
        self.fleet = self.listener.fleet
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)

    def spin(self, longest_s: float) -> None:
        """Runs the executor once, for at most `longest_s`, so that relays send and get answers."""
        self._executor.spin_once(longest_s)

    def vehicles(self, names: list[str]) -> list[int]:
        """The sorted indices of the vehicles with these ids or namespaces; all if none is named."""
        ids = [vehicle.id for vehicle in self.mission.vehicles]
        known = {name.lstrip("/"): index for index, name in enumerate(self.listener.namespaces)}
        known |= {name: index for index, name in enumerate(ids)}
        for name in names:
            if name not in known:
                raise InputError(
                    f"the fleet has no vehicle {quoted(name)}, only {listed(ids)}."
                    + did_you_mean(name, ids)
                )
        return sorted({known[name] for name in names or ids})

    def listen_until(self, enough: Callable[[], object], longest_s: float) -> None:
        deadline = time.monotonic() + longest_s
        self.listener.collect()
        while not enough() and time.monotonic() < deadline:
            time.sleep(0.05)
            self.listener.collect()

    def relay(self, service: str, vehicles: list[int]) -> Relay:
        """A `Relay` to `service` on these vehicles: an order's name, or a key of `SERVICES`."""
        kind = SERVICES.get(service, Trigger)
        return Relay(self._node, kind, self.listener.services(service, vehicles))

    def ask(self, relay: Relay, but: Collection[str] = ()) -> Mapping[str, Answer]:
        answers = relay.ask(relay.kind.Request(), but)
        while not answers.done():
            self.spin(0.1)
        return answers.result()

    def submit(self, edit: Edit, vehicle: int) -> Mapping[str, Answer]:
        """Gives an edit to one vehicle, and returns its answer by its id."""
        sent = SentEdit(self.fleet, self.relay(call_for(edit)[0], [vehicle]), edit, vehicle)
        while (answers := sent.answers()) is None:
            self.spin(0.05)
            self.listener.collect()
        return answers


@contextmanager
def console(mission: Mission | None = None, simulated: bool = False) -> Iterator[Console]:
    """Joins the fleet's DDS domain for the length of the block, and yields a `Console`.

    If `mission` is None, the mission is fetched from the vehicles.
    """
    quiet = ["--ros-args", "--disable-external-lib-logs"]
    # Cyclone DDS would log a warning for each of PX4's topics.
    quiet += ["--log-level", "rmw_cyclonedds_cpp:=error"]
    name = f"uav_router_console_{os.getpid()}"
    node = join(lambda: Node(name, enable_rosout=False, start_parameter_services=False), quiet)
    try:
        yield Console(node, mission, simulated)
    finally:
        leave(node, FAREWELL_S)
        signal.alarm(0)
