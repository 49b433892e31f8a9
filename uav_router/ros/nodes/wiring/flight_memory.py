"""Saves the state of the current flight, so that a pilot restarted in the air can take over.

The file is read when the pilot starts, and rewritten every PERIOD_S in flight.
"""

import math
import time
from functools import partial
from pathlib import Path

from rclpy.node import Node

from uav_router.mission.model import Mission
from uav_router.onboard.messages import FlightState
from uav_router.onboard.saved_flight import SavedFlight, restore, store
from uav_router.ros.nodes.wiring.write_behind import WriteBehind

PERIOD_S = 2.0


class FlightMemory:
    def __init__(self, node: Node, path: Path, mission: Mission, vehicle: int) -> None:
        self.earlier = restore(path, mission, vehicle, time.time())
        self._record = partial(
            SavedFlight, in_flight=True, mission=mission.fingerprint(), vehicle=vehicle
        )
        self._file = WriteBehind(
            partial(store, path),
            lambda error: node.get_logger().error(
                f"the state of the flight was not saved: {error}", throttle_duration_sec=10.0
            ),
        )
        self._flight, self._saved_at = self.earlier, -math.inf

    def keep(self, now: float, state: FlightState, datum: tuple[float, float, int]) -> None:
        if not (state.started and state.airborne):
            self.end()
        elif self._flight is None or now - self._saved_at >= PERIOD_S:
            self._saved_at = now
            self._flight = self._record(utc=time.time(), battery=state.battery, datum=datum)
            self._file.keep(self._flight)

    def end(self) -> None:
        """Records that the vehicle is on the ground, so that no later pilot resumes this flight."""
        if self._flight:
            self._file.keep(self._flight.model_copy(update={"in_flight": False}))
            self._flight = None
