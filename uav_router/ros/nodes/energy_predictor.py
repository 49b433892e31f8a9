"""The energy predictor's node: estimates the wind, and serves the energy cost of paths."""

from typing import Any

import uav_router.srv as srv
from uav_router.onboard.messages import Estimate, Event, PathCosts, PathQuery
from uav_router.onboard.predictor import Predictor
from uav_router.ros.nodes.wiring.conversion import to_ros
from uav_router.ros.nodes.wiring.node import run
from uav_router.ros.nodes.wiring.vehicle_node import TICK_S, VehicleNode


class PredictorNode(VehicleNode):
    def __init__(self) -> None:
        super().__init__("energy_predictor")
        self.connect(Predictor(self.mission.on_board(), self.vehicle), (Estimate, Event))
        self.clock.every(TICK_S, self.tick)
        self.create_service(srv.PricePaths, "price_paths", self._price)

    def tick(self, now: float) -> None:
        self.collect(now)

    def _price(self, request: Any, response: Any) -> Any:
        for message in self.deliver(self.now(), request, PathQuery):
            if isinstance(message, PathCosts):
                response = to_ros(message, srv.PricePaths.Response)
        return response


if __name__ == "__main__":
    run(PredictorNode)
