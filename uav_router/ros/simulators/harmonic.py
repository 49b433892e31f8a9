"""Gazebo Harmonic with PX4's x500."""

import os
import subprocess
from pathlib import Path
from xml.etree.ElementTree import Element

from uav_router.mission.model import Mission, Point
from uav_router.ros.launching.process import Process, Role
from uav_router.ros.simulators import sitl, world
from uav_router.ros.simulators.installation import Px4Tree
from uav_router.ros.simulators.world import add
from uav_router.sim.wind import wind_model

# A world that names one system loses the defaults, so these are the stock systems of PX4's
# server.config. Its two camera plugins are of no use to the x500.
SYSTEMS = {
    "physics": "Physics",
    "user-commands": "UserCommands",
    "scene-broadcaster": "SceneBroadcaster",
    "contact": "Contact",
    "imu": "Imu",
    "air-pressure": "AirPressure",
    "air-speed": "AirSpeed",
    "apply-link-wrench": "ApplyLinkWrench",
    "navsat": "NavSat",
    "magnetometer": "Magnetometer",
    "sensors": "Sensors",
    "wind-effects": "WindEffects",
}
WIND_TOPIC = f"/world/{world.NAME}/wind"
SPAWN_HEIGHT_M = 0.25  # the x500's legs
AWAIT_WORLD = f"""
for attempt in $(seq 60); do
    answer=$(gz service -i --service /world/{world.NAME}/scene/info 2>&1)
    case $answer in *'Service providers'*) exit 0;; esac
    sleep 1
done
echo 'Gazebo has not loaded the world; its log may say why'; exit 1
"""


def build_world(mission: Mission) -> Element:
    # Gazebo's tangent plane on WGS 84 is the mission's frame to a millimetre within 5 km.
    scene = world.build(mission, lambda x, y: (x, y))
    add(scene, "atmosphere", type="adiabatic")
    add(scene, "magnetic_field", 6e-06, 2.3e-05, -4.2e-05)
    add(scene, "wind/linear_velocity", *wind_model(mission)(0.0), 0)
    plugins = {
        name: add(
            scene, "plugin", filename=f"gz-sim-{file}-system", name=f"gz::sim::systems::{name}"
        )
        for file, name in SYSTEMS.items()
    }
    add(plugins["Sensors"], "render_engine", "ogre2")
    # The rotors' drag already feels the wind, so WindEffects only has to carry it. Its filters are
    # set to one step: the one on direction would turn the long way round through west.
    add(plugins["WindEffects"], "force_approximation_scaling_factor", 0)
    horizontal = add(plugins["WindEffects"], "horizontal")
    add(horizontal, "magnitude/time_for_rise", world.STEP_S)
    add(horizontal, "direction/time_for_rise", world.STEP_S)
    return scene


def transport_env() -> dict[str, str]:
    """Keeps this run's Gazebo on this host, and apart from any other on it."""
    return {"GZ_IP": "127.0.0.1", "GZ_PARTITION": f"{world.NAME}_{os.getpid()}"}


def processes(tree: Px4Tree, mission: Mission, folder: Path, window: bool) -> list[Process]:
    path = world.write(build_world(mission), "1.9", folder)
    env = {**transport_env(), "GZ_SIM_RESOURCE_PATH": str(tree.gz_models)}
    listed = [
        Process("gazebo", ("gz", "sim", "--verbose=2", "-r", "-s", str(path)), env),
        Process("gazebo_ready", ("sh", "-c", AWAIT_WORLD), env, role=Role.TASK),
    ]
    ready = ("gazebo_ready",)
    if window:
        listed.append(
            Process("gazebo_window", ("gz", "sim", "-g"), env, role=Role.OPTIONAL, after=ready)
        )
    for index, vehicle in enumerate(mission.vehicles):
        px4_env = {
            **env,
            "PX4_SYS_AUTOSTART": "4001",
            "PX4_SIMULATOR": "gz",
            "PX4_SIM_MODEL": "gz_x500",
            "PX4_GZ_STANDALONE": "1",
            "PX4_GZ_WORLD": world.NAME,
            "PX4_GZ_MODELS": str(tree.gz_models),
            "PX4_GZ_MODEL_POSE": f"{vehicle.x:.3f},{vehicle.y:.3f},{SPAWN_HEIGHT_M},0,0,0",
            "PX4_GZ_NO_FOLLOW": "1",
        }
        listed.append(sitl.px4(tree, mission, index, folder, px4_env, after=ready))
    return listed


def blow(wind: Point) -> None:
    # Sent even when unchanged, as nothing confirms that it arrived. Calm is a wind of zero:
    # with `enable_wind` false, the rotors would keep the last one.
    message = f"linear_velocity: {{x: {wind[0]:.2f}, y: {wind[1]:.2f}}}, enable_wind: true"
    command = ("gz", "topic", "-t", WIND_TOPIC, "-m", "gz.msgs.Wind", "-p", message)
    subprocess.run(command, check=True, timeout=30)
