"""The ground's monitor node: displays, diagnostics, and orders for all vehicles at once."""

from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from std_srvs.srv import Trigger

import uav_router.msg as msg
from uav_router.onboard.messages import ORDERS, ActiveTrajectory, Assignment
from uav_router.ros.ground.diagnostics import status_of
from uav_router.ros.ground.listener import Listener, ground_mission
from uav_router.ros.ground.orders import Relay
from uav_router.ros.ground.views import Views
from uav_router.ros.nodes.wiring.mailbox import Mailbox
from uav_router.ros.nodes.wiring.node import run
from uav_router.ros.nodes.wiring.topics import LATEST, RELIABLE


class MonitorNode(Node):
    def __init__(self) -> None:
        super().__init__("monitor")
        self._listener = listener = Listener(
            self, ground_mission(self), also=(Assignment, ActiveTrajectory)
        )
        self._views = Views(self, listener)
        self._tracks = [
            Mailbox(self, msg.Track, f"{ns}/track", LATEST) for ns in listener.namespaces
        ]
        self._gaps_s: dict[int, float] = {}
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", RELIABLE)
        # A `land` must not queue behind a `pause` that waits for a lost vehicle.
        group = ReentrantCallbackGroup()
        for order in ORDERS:
            give = partial(self._give, order, Relay(self, Trigger, listener.services(order)))
            self.create_service(Trigger, f"/{order}_all", give, callback_group=group)
        listener.clock.every(0.2, self._tick)
        listener.clock.every(1.0, self._report)

    def _tick(self, now: float) -> None:
        self._listener.collect()
        self._views.show_vehicles()

    def _report(self, now: float) -> None:
        self._views.show_map()
        report = DiagnosticArray()
        report.header.stamp = self.get_clock().now().to_msg()
        for vehicle, mailbox in enumerate(self._tracks):
            for track in mailbox.take():
                self._gaps_s[vehicle] = track.longest_gap_s
            gap_s = self._gaps_s.get(vehicle)
            report.status.append(status_of(self._listener.fleet, vehicle, now, gap_s))
        self._diagnostics.publish(report)

    async def _give(self, order: str, relay: Relay, request: Any, response: Any) -> Any:
        listener = self._listener
        if order == "start" and (refusals := relay.objections(listener.fleet, listener.now())):
            reasons = "; ".join(f"{vehicle_id}: {why}" for vehicle_id, why in refusals.items())
            response.message = f"no vehicle was started. {reasons}"
            return response
        left_out = listener.fleet.left_out_of_start() if order == "start" else ()
        answers = await relay.ask(request, left_out)
        response.success = bool(answers) and all(answer.success for answer in answers.values())
        response.message = "; ".join(f"{key}: {answer.message}" for key, answer in answers.items())
        return response


if __name__ == "__main__":
    run(MonitorNode)
