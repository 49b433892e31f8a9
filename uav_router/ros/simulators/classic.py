"""Gazebo Classic 11 with PX4's iris."""

import math
import os
import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from uav_router.errors import InputError
from uav_router.mission.frame import Frame
from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.ros.launching.process import Process, Role
from uav_router.ros.px4.origin import origin_of
from uav_router.ros.px4.projection import SphereMap
from uav_router.ros.simulators import sitl, world
from uav_router.ros.simulators.installation import Px4Tree, find_program
from uav_router.ros.simulators.occupied import check_port
from uav_router.ros.simulators.weather import is_steady
from uav_router.ros.simulators.world import add
from uav_router.sim.wind import wind_model

MASTER_PORT = 11345
SIMULATOR_PORT = 4560  # plus the instance
GPS_EARTH_RADIUS_M = 6_353_000.0  # the sphere on which PX4's plugins turn metres into degrees
# The iris's hover thrust. With 0.5 it is slow to leave the ground.
TUNING = {"MPC_THR_HOVER": 0.7}
WIND_TOPIC = f"/gazebo/{world.NAME}/world_wind"


def build_world(tree: Px4Tree, mission: Mission, folder: Path) -> Element:
    origin = origin_of(mission, simulated=True)
    frame, gps = Frame(origin), SphereMap(origin.lat, origin.lon, GPS_EARTH_RADIUS_M)

    def place(x: float, y: float) -> Point:
        return gps.to_east_north(*frame.to_lat_lon(x, y))

    scene = world.build(mission, place, folder)
    (x, y), size = world.extent(mission)
    plane = Element("plane")
    add(plane, "normal", 0, 0, 1)
    add(plane, "size", *size)
    world.add_ground(scene, plane, (x, y, world.floor_m(mission)))
    solver = add(scene.findall("physics")[0], "ode/solver")  # as in PX4's own worlds
    add(solver, "type", "quick")
    add(solver, "iters", 10)
    add(solver, "sor", 1.3)
    add(scene.findall("physics/ode")[0], "constraints/contact_surface_layer", 0.001)
    if is_steady(mission):
        _add_wind_plugin(scene, wind_model(mission)(0.0))
    for index, vehicle in enumerate(mission.vehicles):
        model = _iris(tree, index)
        add(
            model,
            "pose",
            *place(vehicle.x, vehicle.y),
            world.pad_height_m(mission, index) + 0.06,
            0,
            0,
            0,
        )
        scene.append(model)
    return scene


def processes(tree: Px4Tree, mission: Mission, folder: Path, window: bool) -> list[Process]:
    check_port("TCP", MASTER_PORT, "Gazebo")
    for index in range(len(mission.vehicles)):
        check_port("TCP", SIMULATOR_PORT + index, f"Gazebo's link to PX4 instance {index}")
    path = world.write(build_world(tree, mission, folder), "1.6", folder)
    origin = origin_of(mission, simulated=True)
    env = {
        "GAZEBO_MASTER_URI": f"http://127.0.0.1:{MASTER_PORT}",
        "GAZEBO_IP": "127.0.0.1",
        "IGN_IP": "127.0.0.1",
        "GAZEBO_MODEL_DATABASE_URI": "",  # or it waits for the internet
        "GAZEBO_MODEL_PATH": _ahead_of("GAZEBO_MODEL_PATH", tree.classic_models),
        "GAZEBO_PLUGIN_PATH": _ahead_of("GAZEBO_PLUGIN_PATH", tree.classic_plugins),
        "LD_LIBRARY_PATH": _ahead_of("LD_LIBRARY_PATH", tree.classic_plugins),
        # The plugins prefer these to the world's origin, so any values in the user's shell must be
        # overridden.
        "PX4_HOME_LAT": repr(origin.lat),
        "PX4_HOME_LON": repr(origin.lon),
        "PX4_HOME_ALT": str(sitl.elevation_m(mission)),
    }
    listed = [Process("gazebo", ("gzserver", "--verbose", str(path)), env)]
    if window:
        client = find_program("gzclient", "install Gazebo Classic's window, or fly without it")
        listed.append(Process("gazebo_window", (client,), env, role=Role.OPTIONAL))
    px4_env = {
        "PX4_SYS_AUTOSTART": "10015",
        "PX4_SIMULATOR": "gazebo-classic",
        "PX4_SIM_MODEL": "gazebo-classic_iris",
    }
    for index in range(len(mission.vehicles)):
        listed.append(sitl.px4(tree, mission, index, folder, px4_env, TUNING))
    return listed


def _ahead_of(variable: str, folder: Path) -> str:
    return os.pathsep.join(filter(None, (str(folder), os.environ.get(variable))))


def _add_wind_plugin(scene: Element, wind: Point) -> None:
    speed = math.hypot(*wind)
    plugin = add(scene, "plugin", name="wind", filename="libgazebo_wind_plugin.so")
    add(plugin, "robotNamespace")
    add(plugin, "frameId", "base_link")
    add(plugin, "windPubTopic", "world_wind")
    add(plugin, "windVelocityMean", speed)
    add(plugin, "windVelocityMax", speed + 1)
    add(plugin, "windDirectionMean", *(wind if speed else (1, 0)), 0)
    for unwanted in ("VelocityVariance", "DirectionVariance", "GustDuration"):
        add(plugin, f"wind{unwanted}", 0)


def _iris(tree: Px4Tree, instance: int) -> Element:
    """The iris model for one PX4 instance, from PX4's Jinja template.

    The template has only plain placeholders, so no template engine is needed.
    """
    path = tree.classic_models / "iris" / "iris.sdf.jinja"
    values = {
        "mavlink_tcp_port": SIMULATOR_PORT + instance,
        "mavlink_udp_port": 14560 + instance,
        "serial_enabled": 0,
        "serial_device": "/dev/null",
        "serial_baudrate": 921600,
        "hil_mode": 0,
    }
    try:
        template = path.read_text(encoding="utf-8")
        text = re.sub(r"\{\{\s*(.*?)\s*\}\}", lambda found: str(values[found[1]]), template)
        model = ElementTree.fromstring(text).findall("model")[0]
    except (OSError, KeyError, IndexError, ElementTree.ParseError) as error:
        raise InputError(
            f"{path} is not the iris of PX4 1.15 to 1.18 ({error}); "
            "run `git submodule update --init` in PX4_DIR"
        ) from error
    model.set("name", f"iris_{instance}")
    for switch in model.iter("send_odometry"):
        switch.text = "0"  # true odometry, which the estimator does not use
    return model
