"""The shape of the power model against two outside curves, each as a share of its hover power."""

import math

import numpy as np
from rotorpy_vehicle import HOVER_RAD_S, HUMMINGBIRD, Multirotor, hummingbird_airframe
from scipy.optimize import fsolve
from scipy.spatial.transform import Rotation

from uav_router.vehicle.airframe import bundled_airframes
from uav_router.vehicle.power import PowerModel
from uav_router.vehicle.power_fit import GRAVITY, PowerFit, level_power_w

# Zeng, Xu and Zhang, "Energy Minimization for Wireless Communication with Rotary-Wing UAV", 2019.
WEIGHT_N, DISC_M2, DRAG_M2, TIP_M_S = 20.0, 0.503, 0.0151, 120.0
PROFILE_W, INDUCED_W, HOVER_M_S, INDUCED_FACTOR = 79.86, 88.63, 4.03, 1.1


def rotorpy_w(airspeed: float, climb: float = 0.0) -> float:
    """Shaft power at the pitch and the rotor speed that balance RotorPy's forces."""
    vehicle = Multirotor(HUMMINGBIRD)

    def unbalanced_n(trim: np.ndarray) -> tuple[float, float]:
        attitude = Rotation.from_euler("y", trim[0])
        air = attitude.inv().apply((airspeed, 0.0, climb))
        force = attitude.apply(
            vehicle.compute_body_wrench(np.zeros(3), np.full(4, trim[1]), air)[0]
        )
        return force[0], force[2] - HUMMINGBIRD["mass"] * GRAVITY

    return 4 * HUMMINGBIRD["k_m"] * fsolve(unbalanced_n, (0.1, HOVER_RAD_S))[1] ** 3


def zeng_w(airspeed: float) -> float:
    ratio = (airspeed / HOVER_M_S) ** 2 / 2
    induced_w = INDUCED_W * math.sqrt(math.hypot(1, ratio) - ratio)
    profile_w = PROFILE_W * (1 + 3 * (airspeed / TIP_M_S) ** 2)
    return induced_w + profile_w + 0.5 * 1.225 * DRAG_M2 * airspeed**3


def zeng_vehicle() -> PowerFit:
    """The same vehicle in our terms. Nothing is fitted to the curve."""
    return PowerFit(
        airspeed_range_m_s=(0, 30),
        disc_area_m2=DISC_M2,
        efficiency=1 / INDUCED_FACTOR,
        drag_area_m2=DRAG_M2 / INDUCED_FACTOR,
        rotor_drag_n_s_m=3 * PROFILE_W / TIP_M_S**2 / INDUCED_FACTOR,
        blade_loss=PROFILE_W / INDUCED_W,
    )


def show(title: str, speeds: range, curves: dict[str, list[float]]) -> None:
    print(f"\n| {title} | {' | '.join(map(str, speeds))} |\n|{'---|' * (len(speeds) + 1)}")
    for name, watts in curves.items():
        print(f"| {name} | {' | '.join(f'{w / watts[0]:.2f}' for w in watts)} |")


if __name__ == "__main__":
    ours, speeds = PowerModel(hummingbird_airframe()), range(0, 15, 2)
    level = {
        "RotorPy's Hummingbird": [rotorpy_w(v) for v in speeds],
        "Ours, from its airframe file": [ours.now_w((v, 0, 0)) for v in speeds],
    }
    show("Airspeed, m/s", speeds, level)
    climbing = {
        "RotorPy's Hummingbird": [rotorpy_w(0, v) for v in range(4)],
        "Ours, from its airframe file": [ours.now_w((0, 0, v)) for v in range(4)],
    }
    show("Climb, m/s", range(4), climbing)
    speeds = range(0, 29, 4)
    curves = {
        "Zeng, Xu and Zhang's rotorcraft": [zeng_w(v) for v in speeds],
        "Ours, from its dimensions": [
            level_power_w(zeng_vehicle(), WEIGHT_N / GRAVITY, v) for v in speeds
        ],
    }
    for name in ("x500", "m100"):
        curves[f"`{name}`"] = [
            PowerModel(bundled_airframes()[name]).now_w((v, 0, 0)) for v in speeds
        ]
    show("Airspeed, m/s", speeds, curves)
