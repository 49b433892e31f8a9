"""Checks that refuse a mission whose values are each in range, but cannot be flown together."""

import math
from collections.abc import Sequence

import shapely

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.files.wording import did_you_mean, listed, quoted
from uav_router.mission.levels import LOWEST_M, keeps_apart, why_no_own_levels
from uav_router.mission.model import Mission
from uav_router.mission.places import Obstacle, Point
from uav_router.mission.zones import obstacle_shape


def check_on_open_ground(
    what: str,
    point: Point,
    where: object,
    area: Sequence[Point] | None,
    obstacles: Sequence[tuple[Obstacle, object]],
) -> None:
    """Raises InputError if the point is outside the area or inside an obstacle.

    Each obstacle comes with its location in its file, for the message.
    """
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


def check_heights(mission: Mission, place: Place) -> None:
    """Raises InputError unless the travel heights fit between the ground and the ceiling."""
    altitude_m, error_m, surface = mission.altitude, mission.height_error_m, mission.surface
    if error_m and altitude_m < error_m + LOWEST_M:
        raise InputError(
            f"{place / 'altitude'}: with its `position_error`, a vehicle at {altitude_m:g} m could "
            f"touch the ground; raise `altitude` to at least {error_m + LOWEST_M:.1f} m"
        )
    if altitude_m > mission.top_level_m + 1e-9:
        why = f", and its error may add {error_m:.1f} m" if error_m else ""
        remedy = "In a mission file, lower `altitude` or raise `ceiling`"
        if altitude_m + error_m <= mission.ceiling:
            x, y = surface.most_lifted
            why += f", and steep ground near x = {x:.0f} m, y = {y:.0f} m adds "
            why += f"{surface.greatest_lift_m:g} m"
            remedy += ", or leave that ground out of the `area`"
        raise InputError(
            f"{place / 'ceiling'}: the altitude is {altitude_m:g} m{why}, above the ceiling of "
            f"{mission.ceiling:g} m. {remedy}"
        )
    if mission.finish == "stop" and keeps_apart(mission) and (why := why_no_own_levels(mission)):
        raise InputError(
            f"{place / 'finish'}: with `finish: stop` each vehicle starts and parks at a height "
            f"of its own, but {why}. Use `finish: home`, or `separation: 0`"
        )


def check_air_density(mission: Mission, place: Place) -> None:
    for vehicle, entry in enumerate(mission.vehicles):
        if flaw := mission.airframe(vehicle).flaw():
            raise InputError(
                f"{place / 'air_density'}: in air of {mission.air_density:g} kg/m³, the airframe "
                f"{quoted(entry.airframe)} cannot fly: {flaw}"
            )


def check_batteries(mission: Mission, place: Place) -> None:
    if mission.finish != "home" and any(vehicle.batteries > 1 for vehicle in mission.vehicles):
        raise InputError(
            f"{place / 'finish'}: batteries are changed on the pads, and with `finish: "
            f"{mission.finish}` vehicles do not return there. Use `finish: home`, or one battery"
        )


def check_ground_covers_area(mission: Mission, file: str) -> None:
    """Raises InputError if the area reaches beyond the mission's stored ground.

    A stored mission holds only the ground under the area that it had when it was stored.
    """
    if mission.ground and not shapely.box(*mission.ground.bounds).buffer(0.01).covers(
        shapely.Polygon(mission.area)
    ):
        raise InputError(
            f"{file}, ground: the stored ground does not cover this area; replace it by "
            f"`ground: {mission.ground.file}`"
        )


def check_vehicle_names(mission: Mission, place: Place) -> None:
    """Raises InputError if the `simulation` block names a vehicle that the mission lacks."""
    ids = [vehicle.id for vehicle in mission.vehicles]
    block = place / "simulation"
    named = [(name, block / "vehicles" / name) for name in mission.simulation.vehicles]
    for index, fault in enumerate(mission.simulation.faults):
        named += [(name, block / "faults" / index) for name in fault.vehicle_ids()]
    for index, order in enumerate(mission.simulation.orders):
        if order.vehicle and order.vehicle != "all":
            named.append((order.vehicle, block / "orders" / index / order.name))
    for name, where in named:
        if name not in ids:
            raise InputError(
                f"{where}: there is no vehicle {quoted(name)}.{did_you_mean(name, ids, 0.8)} "
                f"The vehicles are {listed(map(quoted, ids))}"
            )
