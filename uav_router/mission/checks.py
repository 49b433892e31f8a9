"""What makes a whole mission unflyable, though each of its values is in range."""

import math
from collections.abc import Sequence

import shapely

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.files.wording import did_you_mean, listed, quoted
from uav_router.mission.model import Mission, Obstacle, Point
from uav_router.mission.zones import obstacle_shape


def check_on_open_ground(
    what: str,
    point: Point,
    where: object,
    area: Sequence[Point] | None,
    obstacles: Sequence[tuple[Obstacle, object]],
) -> None:
    """`obstacles` come with their places in the files."""
    spot, at = shapely.Point(point), f"{what} at ({point[0]:g}, {point[1]:g})"
    if area and (outside_m := shapely.Polygon(area).distance(spot)) > 0:
        raise InputError(
            f"{where}: {at} is {outside_m:.3g} m outside the area; move it, or widen the area"
        )
    for obstacle, obstacle_where in obstacles:
        circle = obstacle.circle
        if (
            math.dist(point, (circle.x, circle.y)) <= circle.radius
            if circle
            else obstacle_shape(obstacle).intersects(spot)
        ):
            raise InputError(
                f"{where}: {at} is inside an obstacle ({obstacle_where}); move it to open ground"
            )


def check_ceiling(mission: Mission, place: Place) -> None:
    count = len(mission.vehicles)
    top_m = mission.height(count - 1)
    if top_m > mission.ceiling + 1e-9:
        who = (
            f"{count} vehicles need heights from {mission.altitude:g} m up to"
            if count > 1
            else "the altitude is"
        )
        raise InputError(
            f"{place / 'ceiling'}: {who} {top_m:g} m, above the ceiling of {mission.ceiling:g} m. "
            "In a mission file, lower `altitude` or `separation` or raise `ceiling`"
            + ("; or fly fewer vehicles" if count > 1 else "")
        )


def check_vehicle_names(mission: Mission, place: Place) -> None:
    """Those that the `simulation` block uses."""
    ids = [vehicle.id for vehicle in mission.vehicles]
    block = place / "simulation"
    named = [(name, block / "vehicles" / name) for name in mission.simulation.vehicles]
    for index, fault in enumerate(mission.simulation.faults):
        named += [(name, block / "faults" / index) for name in fault.vehicle_ids()]
    for name, where in named:
        if name not in ids:
            raise InputError(
                f"{where}: there is no vehicle {quoted(name)}.{did_you_mean(name, ids, 0.8)} "
                f"The vehicles are {listed(map(quoted, ids))}"
            )
