"""One PX4 SITL for each vehicle, and the agent that serves them all."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from uav_router.mission.model import Mission
from uav_router.ros.launching.process import Process, Role
from uav_router.ros.nodes.wiring.discovery import PROFILE_VARIABLES, loopback_profile
from uav_router.ros.px4.setup.parameters import Job, safe_values
from uav_router.ros.simulators.installation import Px4Tree, find_agent
from uav_router.ros.simulators.occupied import check_instance, check_port

AGENT_PORT = 8888
GROUND_STATION_PORT = 18570  # plus the instance; it sends to a station on this host's 14550
GROUND_ELEVATION_M = 488.0

# Removed from PX4's environment: if set in the user's shell, these would change the simulation's
# speed, location, model or host.
UNWANTED = (
    "PX4_SIM_SPEED_FACTOR",
    "PX4_HOME_LAT",
    "PX4_HOME_LON",
    "PX4_HOME_ALT",
    "PX4_GZ_MODEL_NAME",
    "PX4_SIM_MODEL",
    "PX4_SIM_HOSTNAME",
    "PX4_SIM_HOST_ADDR",
)

# Besides those that `uav-router prepare` sets on a real vehicle.
PARAMETERS: dict[str, float] = {
    "COM_RC_IN_MODE": 4,  # fly without sticks
    "SIM_BAT_MIN_PCT": 100,  # the simulated battery is a timer; the pilot models the real one
    "UXRCE_DDS_PTCFG": 2,  # take the agent's DDS profile, which stays on this host
    "UXRCE_DDS_SYNCT": 0,  # simulated time drifts from the agent's, which upsets their sync
    # The gyro calibration module resets its timer on arming. On a busy machine that races with
    # PX4's timer thread, which then loses other modules' timers: the simulated compass and battery
    # stop for good.
    "IMU_GYRO_CAL_EN": 0,
    "SDLOG_MODE": 2,  # one log from boot to shutdown, over any number of flights
}
CAMERA = {"TRIG_MODE": 4, "TRIG_INTERFACE": 3}  # on command only, and over MAVLink
# Spare estimators and the vibration analysis only cost CPU here. A build may lack them.
ECONOMIES = {"EKF2_MULTI_IMU": 0, "SENS_IMU_MODE": 1, "IMU_GYRO_FFT_EN": 0}

# The topics that PX4 logs, with the milliseconds between samples; 0 keeps them all. PX4's default
# list would write a few megabytes a minute.
LOGGED_TOPICS = {
    "vehicle_global_position_groundtruth": 50,
    "vehicle_local_position_groundtruth": 50,
    "vehicle_attitude_groundtruth": 50,
    "trajectory_setpoint": 0,
    "vehicle_status": 0,
    "vehicle_command": 0,
    "vehicle_command_ack": 0,
    "vehicle_land_detected": 0,
    "failsafe_flags": 0,
    "event": 0,
    "camera_trigger": 0,
    "vehicle_local_position": 50,
    "vehicle_local_position_setpoint": 100,
    "vehicle_global_position": 200,
    "vehicle_attitude": 50,
    "vehicle_attitude_setpoint": 100,
    "actuator_motors": 100,
    "estimator_status": 500,
    "battery_status": 1000,
    "wind": 500,
}


def elevation_m(mission: Mission) -> float:
    """The height of the ground at the origin above sea level."""
    return mission.ground.elevation if mission.ground else GROUND_ELEVATION_M


def px4_namespace(vehicle: int) -> str:
    """The namespace of a simulated PX4. Unlike PX4's `px4_1`, a real one is unlikely to have it."""
    return f"sitl_{vehicle}"


def agent() -> Process:
    check_port("UDP", AGENT_PORT, "the agent")
    # The agent must load the DDS profile only once. It gets it with -r, so the environment
    # variables that name it for our nodes are removed.
    command = (find_agent(), "udp4", "-p", str(AGENT_PORT), "-r", str(loopback_profile()))
    return Process("agent", _without(PROFILE_VARIABLES, command))


def _without(variables: Iterable[str], command: tuple[str, ...]) -> tuple[str, ...]:
    return ("env", *(word for name in variables for word in ("-u", name)), *command)


def px4(
    tree: Px4Tree,
    mission: Mission,
    vehicle: int,
    folder: Path,
    env: Mapping[str, str],
    parameters: Mapping[str, float] | None = None,
    after: tuple[str, ...] = (),
) -> Process:
    """The PX4 process of one vehicle, whose index is its instance number.

    `env` and `parameters` are the settings that the chosen simulator needs.
    """
    check_instance(vehicle)
    check_port("UDP", GROUND_STATION_PORT + vehicle, f"PX4 instance {vehicle}")
    home = folder / f"px4_{vehicle}"
    wanted = safe_values(Job(mission, vehicle), tree.parameter_types)
    wanted |= {**PARAMETERS, **(parameters or {})}
    if any(goal.photo or goal.photo_every for goal in mission.goals):
        wanted |= CAMERA
    _furnish(home, tree, tree.those_it_has(ECONOMIES) | wanted)
    command = (str(tree.program("px4")), "-i", str(vehicle), "-d", str(tree.build / "etc"))
    return Process(
        home.name,
        _without((name for name in UNWANTED if name not in env), command),
        {
            "PATH": f"startup{os.pathsep}{os.environ.get('PATH', os.defpath)}",
            "PWD": "/proc/self/cwd",  # PX4's scripts break on a folder name with a space
            "PX4_UXRCE_DDS_NS": px4_namespace(vehicle),
            "PX4_UXRCE_DDS_PORT": str(AGENT_PORT),
            **env,
        },
        cwd=home,
        role=Role.EXPENDABLE,
        after=after,
    )


def _furnish(home: Path, tree: Px4Tree, parameters: Mapping[str, float]) -> None:
    """Fills a PX4's working folder with our start-up scripts and the list of topics to log.

    PX4 looks for its px4-rc.* scripts on PATH, so ours are found first. That sets the parameters
    after the airframe's defaults and before the modules start, on every release. PX4_PARAM_*
    variables would not do: some releases lose those that equal the general default.
    """
    (home / "startup").mkdir(parents=True, exist_ok=True)
    (home / "etc" / "logging").mkdir(parents=True, exist_ok=True)
    for entry in (tree.build / "etc").iterdir():
        link = home / "etc" / entry.name
        if not os.path.lexists(link):
            link.symlink_to(entry)
    # The parameters are set both before and after PX4's simulator script, which reads some of them
    # and then changes the defaults of others.
    settings = [f"param set {name} {value:.6g}" for name, value in parameters.items()]
    files = {
        "startup/px4-rc.simulator": [*settings, ". etc/init.d-posix/px4-rc.simulator", *settings],
        # One link for a ground station, in place of five fast ones that nobody reads.
        "startup/px4-rc.mavlink": [
            f"mavlink start -x -u $(({GROUND_STATION_PORT}+px4_instance)) -r 40000 -f"
        ],
        "etc/logging/logger_topics.txt": [f"{name} {ms} 0" for name, ms in LOGGED_TOPICS.items()],
    }
    for name, lines in files.items():
        (home / name).write_text("".join(f"{line}\n" for line in lines), encoding="ascii")
