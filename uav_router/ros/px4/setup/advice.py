"""Warnings about what only the vehicle's owner can set: its battery, wiring and camera."""

from collections.abc import Iterator

from uav_router.ros.px4.setup.parameters import Job, Values

CELL_V = 3.7
LEAST_BAUD = 921_600
# The values of UXRCE_DDS_CFG, as they are named in SER_*_BAUD.
_PORTS = {6: "URT6", 101: "TEL1", 102: "TEL2", 103: "TEL3", 104: "TEL4", 201: "GPS1"}
_PORTS |= {202: "GPS2", 203: "GPS3", 300: "RC", 301: "WIFI", 401: "EXT2"}

NAMES = (
    *("BAT1_N_CELLS", "BAT1_CAPACITY", "BAT1_A_PER_V", "BAT1_SOURCE", "BAT2_N_CELLS"),
    *("COM_RC_IN_MODE", "COM_POS_LOW_ACT", "TRIG_MODE", "UXRCE_DDS_CFG", "UXRCE_DDS_DOM_ID"),
    *(f"SER_{port}_BAUD" for port in _PORTS.values()),
)


def warnings(job: Job, minor_release: int, values: Values) -> Iterator[str]:
    yield from _battery(job, values)
    yield from _link(job, minor_release, values)
    mission = job.mission
    if mission.reserve < 0.08:
        yield (
            f"`reserve` is {mission.reserve:.0%}, and PX4 lands at 5% at the latest, which may be "
            "before the vehicle is home; raise it to 8% or more"
        )
    if values.get("COM_RC_IN_MODE") == 4:
        yield "COM_RC_IN_MODE is 4, so nobody can take over with the sticks"
    if any(g.photo or g.photo_every for g in mission.goals) and values.get("TRIG_MODE") != 4:
        yield (
            "the mission takes photos, and TRIG_MODE is not 4. Unless your camera follows the "
            "`photos` topic, set it, and TRIG_INTERFACE as the camera is wired"
        )


def _battery(job: Job, values: Values) -> Iterator[str]:
    cells, capacity_mah = values.get("BAT1_N_CELLS", 0), values.get("BAT1_CAPACITY", 0)
    if cells <= 0:
        yield "BAT1_N_CELLS is not set, so PX4 may not know the charge; enter the battery's cells"
    if capacity_mah <= 0:
        yield "BAT1_CAPACITY is not set, so PX4 judges the charge by voltage; enter it in mAh"
    held_wh = cells * CELL_V * capacity_mah / 1000
    planned_wh = job.mission.battery_j(job.vehicle) / 3600
    if cells > 0 and 0 < held_wh < 0.9 * planned_wh:
        yield (
            f"BAT1_CAPACITY and BAT1_N_CELLS make {held_wh:.0f} Wh, and the mission counts on "
            f"{planned_wh:.0f} Wh; unless there are further packs, correct `battery_wh`"
        )
    if values.get("BAT2_N_CELLS", 0) > 0:
        yield (
            "a second battery is set up, and PX4 tells the pilot the charge and current of the "
            "first alone. Of the second it hears only the warnings, so fit equally full packs"
        )
    if values.get("BAT1_A_PER_V", 0) < 0 and values.get("BAT1_SOURCE") == 0:
        yield "BAT1_A_PER_V is the board's default; with an analogue power module, calibrate it"


def _link(job: Job, minor_release: int, values: Values) -> Iterator[str]:
    port = values.get("UXRCE_DDS_CFG")
    name = f"SER_{_PORTS.get(int(port or 0))}_BAUD"
    baud = values.get(name)
    if port == 0:
        yield "UXRCE_DDS_CFG is 0; set it to the companion's port, unless a script starts the link"
    if baud is not None and baud < LEAST_BAUD:
        yield f"{name} is {baud}, too slow for PX4's topics; set {LEAST_BAUD} or more at both ends"
    elif baud == LEAST_BAUD and minor_release in (15, 16):
        yield (
            f"{name} is {baud}, near the limit for this release, which sends its topics at up to "
            "100 Hz; set 2000000 at both ends if the companion's port allows"
        )
    if job.domain is None and (domain := values.get("UXRCE_DDS_DOM_ID")):
        yield f"UXRCE_DDS_DOM_ID is {domain}, and ROS_DOMAIN_ID is not set here; the two must agree"
