"""Reads a PX4's release, parameters and geofence, and finds what is unsafe for a mission."""

from dataclasses import dataclass

import shapely

from uav_router.files.wording import counted
from uav_router.mission.frame import Frame
from uav_router.mission.geofence import Fence
from uav_router.mission.pads import why_too_close
from uav_router.mission.zones import obstacle_shape
from uav_router.ros.px4.setup import advice, transfers
from uav_router.ros.px4.setup.connection import Connection
from uav_router.ros.px4.setup.fence import FEWEST_POINTS, Geofence, geofence_of
from uav_router.ros.px4.setup.parameters import RELEASES, RULES, Job, needs

RELEASE = "its release"


@dataclass(frozen=True)
class Audit:
    release: tuple[int, ...]
    values: dict[str, float]
    fences: list[Fence]  # those stored on the PX4
    changes: dict[str, float]  # the parameters to set, in order
    holds_geofence: bool
    unsafe: dict[str, str]  # reasons, by parameter name, RELEASE or "the geofence"
    warnings: list[str]


def audit(px4: Connection, job: Job) -> Audit:
    release = transfers.read_release(px4)
    names = dict.fromkeys((*(rule.name for rule in RULES), *advice.NAMES))
    values = transfers.read_parameters(px4, names)
    unsafe, changes, minor = {}, {}, release[1]
    warnings = list(advice.warnings(job, minor, values))
    if not any(release):
        warnings.append("PX4 does not state its release; these checks are for 1.15 to 1.18")
    elif release[0] != 1 or minor not in RELEASES:
        unsafe[RELEASE] = (
            f"PX4 is {release[0]}.{minor}, whose parameters may mean something else; install one "
            f"of 1.{RELEASES[0]} to 1.{RELEASES[-1]}"
        )
    for rule, need in needs(job):
        name, value = rule.name, values.get(rule.name)
        if value is None:
            if rule.releases == RELEASES or minor in rule.releases:
                unsafe[name] = f"{name} cannot be checked, since PX4 did not report it"
        elif not need.is_safe(value, values):
            changes[name] = type(value)(need.value)
            unsafe[name] = f"{name} is {value:g}, and should be {need.value:g}: {rule.why}"
    held = transfers.read_fences(px4)
    geofence = geofence_of(job.mission)
    if minor == 15 and (small := geofence_of(job.mission, FEWEST_POINTS)).is_held(held):
        geofence = small
    if not (holds_geofence := geofence.is_held(held)):
        unsafe["the geofence"] = (
            f"PX4 holds {'another' if held else 'no'} geofence, and this mission's is the only "
            "fence that outlives the companion computer"
        )
    if count := transfers.count_rally_points(px4):
        warnings.append(
            f"PX4 holds {counted(count, 'rally point')}, where a return may land in place of the "
            "pad; delete them in a ground station"
        )
    warnings += [*_misplaced(px4, job), *mission_warnings(job, geofence)]
    return Audit(release, values, held, changes, holds_geofence, unsafe, warnings)


def mission_warnings(job: Job, geofence: Geofence) -> list[str]:
    """The warnings that follow from the mission alone, without a connection to PX4."""
    mission, found = job.mission, list(geofence.gaps)
    if doubts := "; ".join(job.returns.doubts):
        found.append(f"do not use PX4's Return mode in this mission: {doubts}")
    pads = [(vehicle.x, vehicle.y) for vehicle in mission.vehicles]
    if why := why_too_close(mission, pads, job.vehicle, mission.position_error.level):
        found.append(f"it will refuse to start where the mission has it: {why}")
    return found


def _misplaced(px4: Connection, job: Job) -> list[str]:
    place, mission = px4.latest.get("GLOBAL_POSITION_INT"), job.mission
    if place is None or mission.origin is None or not (place.lat or place.lon):
        return []
    point = shapely.Point(Frame(mission.origin).to_xy(place.lat / 1e7, place.lon / 1e7))
    shapes = map(obstacle_shape, mission.obstacles)
    if shapely.Polygon(mission.area).covers(point) and not any(s.covers(point) for s in shapes):
        return []
    return [
        "the vehicle stands outside the area or in an obstacle. PX4 ignores a fence that shuts out "
        "its home, so restart PX4 once the vehicle is on its pad"
    ]
