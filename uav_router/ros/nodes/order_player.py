"""Plays a mission's `simulation.orders` to the vehicles of a simulation."""

import math
from collections.abc import Callable

from rclpy.node import Node
from std_srvs.srv import Trigger

from uav_router.mission.edit import Edit, EditKind, edit_for
from uav_router.mission.simulation import Order
from uav_router.onboard.messages import Event
from uav_router.ros.ground.edit_calls import SERVICES, call_for
from uav_router.ros.ground.listener import Listener, ground_mission
from uav_router.ros.ground.orders import Answer, Relay
from uav_router.ros.ground.sent_edit import SentEdit
from uav_router.ros.nodes.wiring.conversion import to_ros
from uav_router.ros.nodes.wiring.node import run
from uav_router.ros.nodes.wiring.topics import SIMULATOR_EVENTS, WORLD


class OrderPlayerNode(Node):
    def __init__(self) -> None:
        super().__init__("order_player")
        self._mission = mission = ground_mission(self)
        self._listener = Listener(self, mission)
        self._orders = sorted(mission.simulation.orders, key=lambda order: order.at)
        self._started_at = math.inf
        # Each with a function that gives the answers by vehicle id, or None until they have come.
        self._asked: list[tuple[Order, Callable[[], dict[str, Answer] | None]]] = []
        self._events = self.create_publisher(
            SIMULATOR_EVENTS.interface, SIMULATOR_EVENTS.name, SIMULATOR_EVENTS.qos
        )
        # The relays are created in advance, so that DDS discovery does not delay an order.
        self._relays = {
            (service, vehicle): Relay(
                self, SERVICES.get(service, Trigger), self._listener.services(service, [vehicle])
            )
            for service in {self._service_of(order) for order in self._orders}
            for vehicle in range(len(mission.vehicles))
        }
        self._listener.clock.every(0.1, self._tick)

    def _service_of(self, order: Order) -> str:
        edit = edit_for(order, self._mission)
        return call_for(edit)[0] if edit else order.name

    def _tick(self, now: float) -> None:
        fleet = self._listener.fleet
        self._listener.collect()
        if fleet.started:
            self._started_at = min(self._started_at, now - fleet.elapsed_s)
        while self._orders and self._orders[0].at <= now - self._started_at:
            self._give(now, self._orders.pop(0))
        for asked in self._asked.copy():
            order, poll = asked
            if (answers := poll()) is not None:
                self._asked.remove(asked)
                for name, answer in answers.items():
                    if not answer.success:
                        self._complain(now, order, name, answer.message)

    def _give(self, now: float, order: Order) -> None:
        fleet = self._listener.fleet
        if edit := edit_for(order, self._mission):
            self._send_edit(now, order, edit)
        for vehicle in order.vehicles([member.id for member in fleet.members]):
            name = fleet.members[vehicle].id
            if order.name != "down":
                self._send_order(order, vehicle)
            elif objection := fleet.objection_to_down(now, vehicle):
                self._complain(now, order, name, objection)
            else:
                self._send_edit(now, order, Edit(EditKind.DOWN, name))

    def _send_order(self, order: Order, vehicle: int) -> None:
        answers = self._relays[order.name, vehicle].ask(Trigger.Request())
        self._asked.append((order, lambda: answers.result() if answers.done() else None))

    def _send_edit(self, now: float, order: Order, edit: Edit) -> None:
        fleet = self._listener.fleet
        vehicle = fleet.taker_of(now, edit)
        sent = SentEdit(fleet, self._relays[call_for(edit)[0], vehicle], edit, vehicle)
        self._asked.append((order, sent.answers))

    def _complain(self, now: float, order: Order, name: str, why: str) -> None:
        event = Event(now, WORLD, "order", order.failure(name if order.vehicle else "", why))
        self._events.publish(to_ros(event, SIMULATOR_EVENTS.interface))


if __name__ == "__main__":
    run(OrderPlayerNode)
