"""The short-lived ROS node through which a terminal command watches a fleet and gives orders."""

import os
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import rclpy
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
from uav_router.ros.nodes.wiring.joining import join
from uav_router.ros.nodes.wiring.timing import ConsoleClock

ECHO_S = 2.0  # how long to listen for an edit in the heartbeats, before believing that it failed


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

    def ask(self, relay: Relay, but: Collection[str] = (), **fields: Any) -> Mapping[str, Answer]:
        answers = relay.ask(relay.kind.Request(**fields), but)
        while not answers.done():
            self.spin(0.1)
        return answers.result()

    def submit(self, edit: Edit, vehicle: int) -> Mapping[str, Answer]:
        """Gives an edit to one vehicle, and returns its answer by its id.

        If the answer is lost, the request is repeated, and the vehicle refuses it as a duplicate.
        So a failure counts as a success if the edit has appeared in the heartbeats meanwhile.
        """
        fleet = self.fleet
        earlier, was_heard = set(fleet.edits), fleet.members[vehicle].beat is not None

        def has_appeared() -> bool:
            return any(
                (new.author, new.kind, new.name, new.values)
                == (vehicle, edit.kind, edit.name, edit.values)
                for key, new in fleet.edits.items()
                if key not in earlier
            )

        service, fields = call_for(edit)
        answers = self.ask(self.relay(service, [vehicle]), **fields)
        if not was_heard or all(answer.success for answer in answers.values()):
            return answers
        self.listen_until(has_appeared, ECHO_S)
        return dict.fromkeys(answers, Answer(True, "accepted")) if has_appeared() else answers


@contextmanager
def console(mission: Mission | None = None, simulated: bool = False) -> Iterator[Console]:
    """Joins the fleet's DDS domain and yields a `Console`.

    If `mission` is None, the mission is fetched from the vehicles.
    """
    quiet = ["--ros-args", "--disable-external-lib-logs"]
    # Cyclone DDS would log a warning for each of PX4's topics.
    quiet += ["--log-level", "rmw_cyclonedds_cpp:=error"]
    name = f"uav_router_console_{os.getpid()}"
    try:
        node = join(lambda: Node(name, enable_rosout=False, start_parameter_services=False), quiet)
        yield Console(node, mission, simulated)
    finally:
        rclpy.try_shutdown()
