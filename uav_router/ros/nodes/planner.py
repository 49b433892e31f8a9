"""The planner's node: plans the pilot's trajectories, asking the energy predictor their costs."""

from typing import Any

import uav_router.srv as srv
from uav_router.onboard.messages import (
    Event,
    PathCosts,
    PathQuery,
    PlannedTrajectory,
    PlannedWay,
    PlannerStatus,
)
from uav_router.onboard.planner import Planner
from uav_router.ros.nodes.wiring.calls import Calls
from uav_router.ros.nodes.wiring.conversion import to_ros
from uav_router.ros.nodes.wiring.node import run
from uav_router.ros.nodes.wiring.vehicle_node import TICK_S, VehicleNode

PATIENCE_S = 10.0


class PlannerNode(VehicleNode):
    def __init__(self) -> None:
        super().__init__("planner")
        self.connect(
            Planner(self.mission.on_board(), self.vehicle),
            (PlannedTrajectory, PlannedWay, PlannerStatus, Event),
        )
        self.clock.every(TICK_S, self.tick)
        self._predictor = self.create_client(srv.PricePaths, "price_paths")
        self._calls = Calls(PATIENCE_S)

    def send(self, message: object) -> None:
        if isinstance(message, PathQuery):
            request = to_ros(message, srv.PricePaths.Request)
            self._calls.make(self.now(), self._predictor, request, self._priced)
        else:
            super().send(message)

    def _priced(self, response: Any) -> None:
        self.send_all(self.deliver(self.now(), response, PathCosts))


if __name__ == "__main__":
    run(PlannerNode)
