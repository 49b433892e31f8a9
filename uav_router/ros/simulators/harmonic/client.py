"""Requests to a running Gazebo. The protobuf field numbers are those of gz-msgs."""

import math
import os
import time

from uav_router.mission.places import Point
from uav_router.ros.simulators import world
from uav_router.ros.simulators.harmonic.transport import Transport
from uav_router.ros.simulators.protobuf import encode

WORLD = f"/world/{world.NAME}"
ANSWER_S = 2.0
# How many times to read a new wind back, and the pause before each: Gazebo applies it only in its
# next step.
WIND_LOOKS, WIND_LOOK_S = 8, 0.005


class Gazebo:
    def __init__(self, transport: Transport | None = None) -> None:
        self._transport = transport or Transport(os.environ["GZ_PARTITION"])
        self._wind: Point | None = None

    def models(self) -> set[str] | None:
        """The names of the models in the world; None while the world is not loaded."""
        scene = self._transport.call(f"{WORLD}/scene/info", b"", ANSWER_S)
        return None if scene is None else {model.text(2) for model in scene.parts(9)}

    def create(self, name: str, file: str, position: tuple[float, float, float]) -> bool:
        """Asks for a model. Returns whether Gazebo accepted; the model may still not appear."""
        x, y, z = map(float, position)
        pose = encode({4: encode({2: x, 3: y, 4: z}), 5: encode({5: 1.0})})
        request = encode({3: file, 7: pose, 8: name})
        answer = self._transport.call(f"{WORLD}/create", request, ANSWER_S)
        return answer is not None and bool(answer.number(2))

    def run_until(self, time_ns: int) -> bool:
        """Runs the world to this simulated time, where it pauses. Returns whether that was sent.

        The time must be later than the world's, or the world runs on without limit.
        """
        seconds, nanoseconds = divmod(time_ns, 10**9)
        request = encode({7: encode({1: seconds, 2: nanoseconds})})
        return self._transport.send(f"{WORLD}/control", request, ANSWER_S)

    def set_speed(self, speed: float) -> bool:
        """Sets the simulated seconds for each real one. Returns whether the request was sent."""
        return self._transport.send(f"{WORLD}/set_physics", encode({14: float(speed)}), ANSWER_S)

    def blow(self, wind: Point) -> Point | None:
        """Sets the wind (east, north; m/s). Returns the wind that Gazebo reports, or None."""
        # Sent even when unchanged, which keeps Gazebo connected for the next change.
        # Calm is a wind of zero: with `enable_wind` false, the rotors would keep the last one.
        message = encode({2: encode({2: float(wind[0]), 3: float(wind[1])}), 3: True})
        self._transport.publish(f"{WORLD}/wind", "gz.msgs.Wind", message)
        for _ in range(WIND_LOOKS):
            if self._wind is not None and math.dist(wind, self._wind) < 1e-6:
                break
            time.sleep(WIND_LOOK_S)
            answer = self._transport.call(f"{WORLD}/wind_info", b"", ANSWER_S)
            if answer is None:
                return None
            self._wind = answer.part(2).number(2), answer.part(2).number(3)
        return self._wind
