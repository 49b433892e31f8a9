"""Plays a mission's `simulation.orders` to the vehicles of a simulation."""

import math
from typing import Any

from rclpy.node import Node
from rclpy.task import Future
from std_srvs.srv import Trigger

from uav_router.mission.edit import Edit, EditKind, edit_for
from uav_router.mission.simulation import Order
from uav_router.onboard.messages import Event
from uav_router.ros.ground.edit_calls import SERVICES, call_for
from uav_router.ros.ground.listener import Listener, ground_mission
from uav_router.ros.ground.orders import Relay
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
        self._asked: list[tuple[Order, Future]] = []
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
        for order, answers in [entry for entry in self._asked if entry[1].done()]:
            self._asked.remove((order, answers))
            for name, answer in answers.result().items():
                if not answer.success:
                    self._complain(now, order, name, answer.message)

    def _give(self, now: float, order: Order) -> None:
        fleet = self._listener.fleet
        heard = fleet.dispatchers_heard(now) or [0]
        if edit := edit_for(order, self._mission):
            self._ask(order, heard[0], *call_for(edit))
        for vehicle in order.vehicles([member.id for member in fleet.members]):
            name = fleet.members[vehicle].id
            if order.name != "down":
                self._ask(order, vehicle, order.name, {})
            elif objection := fleet.objection_to_down(now, vehicle):
                self._complain(now, order, name, objection)
            else:  # send it to that vehicle if it is heard: it must learn that it is down
                through = vehicle if vehicle in heard else heard[0]
                self._ask(order, through, *call_for(Edit(EditKind.DOWN, name)))

    def _ask(self, order: Order, vehicle: int, service: str, fields: dict[str, Any]) -> None:
        relay = self._relays[service, vehicle]
        self._asked.append((order, relay.ask(relay.kind.Request(**fields))))

    def _complain(self, now: float, order: Order, name: str, why: str) -> None:
        event = Event(now, WORLD, "order", order.failure(name if order.vehicle else "", why))
        self._events.publish(to_ros(event, SIMULATOR_EVENTS.interface))


if __name__ == "__main__":
    run(OrderPlayerNode)
