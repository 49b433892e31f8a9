"""RotorPy's AscTec Hummingbird under its SE(3) controller, and the same vehicle as an airframe."""

import math
from typing import Any

import numpy as np

from uav_router.vehicle.air import AIR_DENSITY
from uav_router.vehicle.airframe import Airframe
from uav_router.vehicle.power_fit import GRAVITY

try:
    from rotorpy.controllers.quadrotor_control import SE3Control
    from rotorpy.vehicles.hummingbird_params import quad_params as HUMMINGBIRD
    from rotorpy.vehicles.multirotor import Multirotor
except ModuleNotFoundError:
    raise SystemExit("This benchmark needs RotorPy: pip install rotorpy==3.0.0") from None

HOVER_RAD_S = math.sqrt(HUMMINGBIRD["mass"] * GRAVITY / (4 * HUMMINGBIRD["k_eta"]))


def hummingbird_airframe() -> Airframe:
    """As much of it as an airframe file can say."""
    return Airframe(
        name="hummingbird",
        mass_kg=HUMMINGBIRD["mass"],
        arm_m=float(np.linalg.norm(HUMMINGBIRD["rotor_pos"]["r1"])),
        inertia_kg_m2=(HUMMINGBIRD["Ixx"], HUMMINGBIRD["Iyy"], HUMMINGBIRD["Izz"]),
        thrust_coefficient=HUMMINGBIRD["k_eta"],
        moment_coefficient=HUMMINGBIRD["k_m"],
        max_rotor_speed_rad_s=HUMMINGBIRD["rotor_speed_max"],
        drag_area_m2=2 * HUMMINGBIRD["c_Dx"] / AIR_DENSITY,
        rotor_drag_n_s_m=4 * HUMMINGBIRD["k_d"] * HOVER_RAD_S,
        battery_wh=23.0,  # assumed; RotorPy has no battery
        max_wind_m_s=8.0,
        bandwidth_rad_s=2.5,
    )


class RotorPyVehicle:
    """Starts in a hover. Parameters and gains are RotorPy's own."""

    def __init__(self, position: Any, step_s: float, **integrator: Any) -> None:
        self._step_s = step_s
        self._state = {
            "x": np.array(position, dtype=float),
            "v": np.zeros(3),
            "q": np.array([0.0, 0.0, 0.0, 1.0]),
            "w": np.zeros(3),
            "wind": np.zeros(3),
            "rotor_speeds": np.full(4, HOVER_RAD_S),
        }
        self._vehicle = Multirotor(HUMMINGBIRD, self._state, integrator_kwargs=integrator or None)
        self._controller = SE3Control(HUMMINGBIRD)
        self.energy_j = 0.0

    @property
    def position(self) -> np.ndarray:
        return self._state["x"]

    def step(self, position: Any, velocity: Any, acceleration: Any, wind: Any) -> None:
        self._state["wind"] = np.array([*wind, 0.0])
        wanted = {"x": position, "x_dot": velocity, "x_ddot": acceleration, "yaw": 0, "yaw_dot": 0}
        control = self._controller.update(0.0, self._state, wanted)
        self._state = self._vehicle.step(self._state, control, self._step_s)
        # RotorPy reports no power; this is each rotor's torque times its speed.
        shaft_w = HUMMINGBIRD["k_m"] * (self._state["rotor_speeds"] ** 3).sum()
        self.energy_j += shaft_w * self._step_s
