"""PX4's built-in simulator. Each vehicle flies in a level world of its own, without obstacles."""

import subprocess
from pathlib import Path

from uav_router.mission.frame import Frame
from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.ros.launching.process import Process
from uav_router.ros.px4.origin import origin_of
from uav_router.ros.simulators import sitl
from uav_router.ros.simulators.installation import Px4Tree
from uav_router.sim.wind import wind_model

# SIH's vehicle has several times a real one's drag. With PX4's stock gains, and its 12° of tilt
# near the ground, 4 m/s of wind carries it 4 m from its pad.
TUNING = {
    "MPC_TILTMAX_LND": 35,
    "MPC_TKO_RAMP_T": 1,
    "MPC_XY_VEL_P_ACC": 3,
    "MPC_XY_VEL_I_ACC": 1.5,
    "EKF2_HGT_REF": 0,  # the barometer, which is less noisy than SIH's GNSS
    # Its noise is 0.1 m. With the default of 3.5, the height estimate wanders by 1 m.
    "EKF2_BARO_NOISE": 0.3,
    "EKF2_GND_EFF_DZ": 0,  # SIH's barometer feels no rotor wash near the ground
}


def wind_parameters(wind: Point) -> dict[str, float]:
    """SIH's parameters for a wind (east, north; m/s). They point to where the wind comes from."""
    return {"SIH_WIND_N": -wind[1], "SIH_WIND_E": -wind[0]}


def processes(tree: Px4Tree, mission: Mission, folder: Path) -> list[Process]:
    frame = Frame(origin_of(mission, simulated=True))
    wind = wind_parameters(wind_model(mission)(0.0)) if tree.sih_has_wind else {}
    parameters = {**TUNING, **wind}
    whole_numbers = tree.parameter_types.get("SIH_LOC_LAT0") == "Int32"  # up to PX4 1.15
    autopilots = []
    for index, vehicle in enumerate(mission.vehicles):
        lat, lon = (
            f"{degrees * 1e7:.0f}" if whole_numbers else f"{degrees:.8f}"
            for degrees in frame.to_lat_lon(vehicle.x, vehicle.y)
        )
        env = {
            "PX4_SYS_AUTOSTART": "10040",
            "PX4_SIMULATOR": "sihsim",
            "PX4_SIM_MODEL": "quadx",
            "PX4_HOME_LAT": lat,
            "PX4_HOME_LON": lon,
            "PX4_HOME_ALT": str(
                sitl.elevation_m(mission) + mission.ground_at(vehicle.x, vehicle.y)
            ),
        }
        autopilots.append(sitl.px4(tree, mission, index, folder, env, parameters))
    return autopilots


class WindParameters:
    """Sets the wind in every PX4 instance, skipping any that does not answer."""

    def __init__(self, tree: Px4Tree, vehicles: int) -> None:
        self._client = str(tree.program("px4-param"))
        self._vehicles = vehicles
        self._set: dict[tuple[int, str], str] = {}

    def blow(self, wind: Point) -> Point:
        for instance in range(self._vehicles):
            for name, value in wind_parameters(wind).items():
                text = f"{value + 0.0:.1f}"
                if self._set.get((instance, name)) == text:
                    continue
                command = (self._client, "--instance", str(instance), "set", name, text)
                try:
                    subprocess.run(command, capture_output=True, timeout=1, check=True)
                except subprocess.SubprocessError:
                    continue
                self._set[instance, name] = text
        return round(wind[0], 1), round(wind[1], 1)
