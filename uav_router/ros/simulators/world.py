"""The SDF world of a mission, as far as both Gazebos share it."""

from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from uav_router.mission.model import Mission, Obstacle, Point
from uav_router.ros.px4.origin import origin_of
from uav_router.ros.simulators.sitl import GROUND_ELEVATION_M

NAME = "uav_router"  # gz wants the world and its file to share it
STEP_S = 0.004
BEYOND_AREA_M = 500.0
ABOVE_CRUISE_M = 3.0  # obstacles are kept out of at every height, so they reach past the highest

GRASS, CONCRETE, BRICK, AMBER = "0.45 0.6 0.4 1", "0.8 0.8 0.8 1", "0.7 0.4 0.3 1", "1 0.7 0 1"

Placing = Callable[[float, float], Point]  # from the mission's frame to the world's


def add(parent: Element, tag: str, *values: object, **attributes: str) -> Element:
    """Adds a child whose text is the values. A tag like `a/b` adds one inside the other."""
    for name in tag.split("/"):
        parent = ElementTree.SubElement(parent, name)
    parent.attrib.update(attributes)
    words = (f"{value:.12g}" if isinstance(value, float) else str(value) for value in values)
    parent.text = " ".join(words) or None
    return parent


def build(mission: Mission, place: Placing) -> Element:
    """All but the ground."""
    world = Element("world", name=NAME)
    physics = add(world, "physics", type="ode")
    add(physics, "max_step_size", STEP_S)
    add(physics, "real_time_factor", 1)
    add(physics, "real_time_update_rate", round(1 / STEP_S))
    add(world, "gravity", 0, 0, -9.8066)

    origin = origin_of(mission, simulated=True)
    earth = add(world, "spherical_coordinates")
    add(earth, "surface_model", "EARTH_WGS84")
    add(earth, "world_frame_orientation", "ENU")
    add(earth, "latitude_deg", origin.lat)
    add(earth, "longitude_deg", origin.lon)
    add(earth, "elevation", GROUND_ELEVATION_M)

    sun = add(world, "light", name="sun", type="directional")
    add(sun, "pose", 0, 0, 500, 0, 0, 0)
    add(sun, "diffuse", 0.9, 0.9, 0.9, 1)
    add(sun, "direction", 0.2, 0.5, -0.8)

    # Gazebo reads `::`, `/` and more inside a name, so ids go in only as far as they are safe.
    pads, goals = _link(world, "pads"), _link(world, "goals")
    for index, vehicle in enumerate(mission.vehicles):
        at = (*place(vehicle.x, vehicle.y), 0.005)
        _body(pads, _label(index, vehicle.id), _cylinder(0.8, 0.01), at, CONCRETE)
    for index, goal in enumerate(mission.goals):
        at = (*place(goal.x, goal.y), 0.02)
        _body(goals, _label(index, goal.id), _cylinder(mission.goal_radius, 0.01), at, AMBER)

    height_m = mission.height(len(mission.vehicles) - 1) + ABOVE_CRUISE_M
    for index, obstacle in enumerate(mission.obstacles):
        shape, at = _solid(obstacle, place, height_m)
        _body(_link(world, f"obstacle_{index}"), "body", shape, at, BRICK, solid=True)
    return world


def extent(mission: Mission) -> tuple[Point, Point]:
    """The middle and the size of the ground, which reaches well past the area."""
    corners = [*(mission.area or ()), *((vehicle.x, vehicle.y) for vehicle in mission.vehicles)]
    (west, east), (south, north) = ((min(axis), max(axis)) for axis in zip(*corners, strict=True))
    size = east - west + 2 * BEYOND_AREA_M, north - south + 2 * BEYOND_AREA_M
    return ((west + east) / 2, (south + north) / 2), size


def add_ground(world: Element, shape: Element, at: tuple[float, float, float]) -> None:
    _body(_link(world, "ground"), "ground", shape, at, GRASS, solid=True)


def write(world: Element, version: str, folder: Path) -> Path:
    root = Element("sdf", version=version)
    root.append(world)
    ElementTree.indent(root)
    path = folder / f"{NAME}.sdf"
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
    return path


def _label(index: int, name: str) -> str:
    safe = "".join(char if char.isascii() and char.isalnum() else "_" for char in name[:40])
    return f"{index}_{safe}"


def _link(world: Element, name: str) -> Element:
    model = add(world, "model", name=name)
    add(model, "static", "true")
    return add(model, "link", name="link")


def _cylinder(radius_m: float, length_m: float) -> Element:
    shape = Element("cylinder")
    add(shape, "radius", radius_m)
    add(shape, "length", length_m)
    return shape


def _solid(
    obstacle: Obstacle, place: Placing, height_m: float
) -> tuple[Element, tuple[float, float, float]]:
    if circle := obstacle.circle:
        return _cylinder(circle.radius, height_m), (*place(circle.x, circle.y), height_m / 2)
    shape = Element("polyline")
    corners = obstacle.polygon or ()
    for corner in (*corners, corners[0]):
        add(shape, "point", *place(*corner))
    add(shape, "height", height_m)
    return shape, (0, 0, 0)


def _body(
    link: Element,
    name: str,
    shape: Element,
    at: tuple[float, float, float],
    colour: str,
    solid: bool = False,
) -> None:
    for kind in ("visual", "collision") if solid else ("visual",):
        part = add(link, kind, name=f"{kind}_{name}")
        add(part, "pose", *at, 0, 0, 0)
        add(part, "geometry").append(shape)
        if kind == "visual":
            material = add(part, "material")
            add(material, "ambient", colour)
            add(material, "diffuse", colour)
