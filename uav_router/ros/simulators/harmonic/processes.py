"""Gazebo Harmonic's world for a mission, and the processes that fly it."""

import os
import sys
from pathlib import Path
from xml.etree.ElementTree import Element

from uav_router.mission.model import Mission
from uav_router.ros.launching.process import Process, Role
from uav_router.ros.simulators import sitl, world
from uav_router.ros.simulators.harmonic import spawn, transport
from uav_router.ros.simulators.installation import Px4Tree
from uav_router.ros.simulators.world import add
from uav_router.sim.wind import wind_model

# A world that lists any system loses Gazebo's default ones, so every system that the x500 needs is
# listed here.
SYSTEMS = {
    "physics": "Physics",
    "user-commands": "UserCommands",
    "scene-broadcaster": "SceneBroadcaster",
    "imu": "Imu",
    "air-pressure": "AirPressure",
    "navsat": "NavSat",
    "wind-effects": "WindEffects",
}
# An attitude that is 1° off reads as 1.4 m/s of wind, and PX4's stock set-up for Gazebo has three
# faults that tilt it.
TUNING = {
    # PX4 reads Gazebo's magnetometer in a mirrored frame, which also turns its heading by twice the
    # declination. So the magnetometer is left out of SYSTEMS, and PX4 simulates its own.
    "SENS_EN_MAGSIM": 1,
    # PX4 assumes that GNSS data is 110 ms old, but Gazebo's has no delay. The parameter's name
    # changed in PX4 1.18.
    "EKF2_GPS_DELAY": 0,
    "SENS_GPS0_DELAY": 0,
    # PX4's estimator loses an IMU sample whenever another thread is late to pass it on, and its
    # attitude is then off by the rotation that it missed. In this mode it reads the IMU itself.
    "SENS_IMU_MODE": 0,
    "EKF2_MULTI_IMU": 1,
}
GROUND_DEPTH_M = 10.0


def build_world(mission: Mission, folder: Path) -> Element:
    # Gazebo's tangent plane on WGS 84 is the mission's frame to a millimetre within 5 km.
    scene = world.build(mission, lambda x, y: (x, y), folder)
    # Gazebo's physics makes every plane 2,100 m wide, so the ground is a box.
    (x, y), size = world.extent(mission)
    slab = Element("box")
    add(slab, "size", *size, GROUND_DEPTH_M)
    world.add_ground(scene, slab, (x, y, world.floor_m(mission) - GROUND_DEPTH_M / 2))
    add(scene, "atmosphere", type="adiabatic")
    add(scene, "wind/linear_velocity", *wind_model(mission)(0.0), 0)
    plugins = {
        name: add(
            scene, "plugin", filename=f"gz-sim-{file}-system", name=f"gz::sim::systems::{name}"
        )
        for file, name in SYSTEMS.items()
    }
    # The rotor model already applies the wind's drag, so WindEffects only has to pass the wind on.
    # Its filters are set to one step, because the direction filter would turn the long way round
    # when the wind passes through west.
    add(plugins["WindEffects"], "force_approximation_scaling_factor", 0)
    horizontal = add(plugins["WindEffects"], "horizontal")
    add(horizontal, "magnitude/time_for_rise", world.STEP_S)
    add(horizontal, "direction/time_for_rise", world.STEP_S)
    return scene


def transport_env() -> dict[str, str]:
    return transport.environment(f"{world.NAME}_{os.getpid()}")


def processes(tree: Px4Tree, mission: Mission, folder: Path, window: bool) -> list[Process]:
    """Writes the world, and lists Gazebo, the task that adds the models, and each PX4.

    The world starts paused; our `clock` node advances it.
    """
    path = world.write(build_world(mission, folder), "1.9", folder)
    env = {**transport_env(), "GZ_SIM_RESOURCE_PATH": str(tree.gz_models)}
    model, log = tree.gz_models / "x500" / "model.sdf", folder.parent / "gazebo.log"
    pads = (
        f"{v.x:.3f},{v.y:.3f},{world.pad_height_m(mission, n):.3f}"
        for n, v in enumerate(mission.vehicles)
    )
    spawning = (sys.executable, "-m", spawn.__name__, str(model), str(log), *pads)
    listed = [
        Process("gazebo", ("gz", "sim", "--verbose=2", "-s", str(path)), env),
        Process("gazebo_models", spawning, env, role=Role.TASK),
    ]
    ready = ("gazebo_models",)
    if window:
        listed.append(
            Process("gazebo_window", ("gz", "sim", "-g"), env, role=Role.OPTIONAL, after=ready)
        )
    tuning = tree.those_it_has(TUNING)
    for index in range(len(mission.vehicles)):
        px4_env = {
            **env,
            "PX4_SYS_AUTOSTART": "4001",
            "PX4_SIMULATOR": "gz",
            "PX4_GZ_STANDALONE": "1",
            "PX4_GZ_WORLD": world.NAME,
            "PX4_GZ_MODEL_NAME": spawn.model_name(index),
        }
        listed.append(sitl.px4(tree, mission, index, folder, px4_env, tuning, after=ready))
    return listed
