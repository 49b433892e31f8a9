"""The parts of a mission's SDF world that Gazebo Harmonic and Gazebo Classic share."""

import math
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from uav_router.mission.levels import height_over_ground, highest_level
from uav_router.mission.model import Mission
from uav_router.mission.places import Obstacle, Point
from uav_router.mission.zones import obstacle_shape
from uav_router.ros.px4.origin import origin_of
from uav_router.ros.simulators import ground_mesh
from uav_router.ros.simulators.sitl import elevation_m

NAME = "uav_router"  # gz requires the world and its file to have the same name
STEP_S = 0.004
BEYOND_AREA_M = 500.0
ABOVE_CRUISE_M = 3.0  # an obstacle with no height reaches this far past the highest vehicle
PAD_RADIUS_M, PAD_DEPTH_M = 0.8, 3.0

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


def build(mission: Mission, place: Placing, folder: Path) -> Element:
    """Builds the world, except for the flat ground. A mesh of any hills is written to `folder`."""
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
    add(earth, "elevation", elevation_m(mission))

    sun = add(world, "light", name="sun", type="directional")
    add(sun, "pose", 0, 0, 500, 0, 0, 0)
    add(sun, "diffuse", 0.9, 0.9, 0.9, 1)
    add(sun, "direction", 0.2, 0.5, -0.8)

    # Gazebo gives `::`, `/` and more a meaning inside a name, so `_label` replaces such characters.
    pads, goals = _link(world, "pads"), _link(world, "goals")
    for index, vehicle in enumerate(mission.vehicles):
        # On a slope the pad is a level platform, so that the vehicle does not slide.
        depth_m = PAD_DEPTH_M if mission.ground else 0.01
        top_m = pad_height_m(mission, index) if mission.ground else depth_m
        at, shape = (
            (*place(vehicle.x, vehicle.y), top_m - depth_m / 2),
            _cylinder(PAD_RADIUS_M, depth_m),
        )
        _body(pads, _label(index, vehicle.id), shape, at, CONCRETE, solid=bool(mission.ground))
    for index, goal in enumerate(mission.goals):
        height_m = mission.ground_at(goal.x, goal.y) + (height_over_ground(mission, goal) or 0.02)
        at = (*place(goal.x, goal.y), height_m)
        _body(goals, _label(index, goal.id), _cylinder(mission.goal_radius, 0.01), at, AMBER)

    for index, obstacle in enumerate(mission.obstacles):
        grounds = [
            mission.ground_at(*corner) for corner in obstacle_shape(obstacle).exterior.coords
        ]
        # Its top is level, and nowhere above the one that the mission states.
        top_m = (
            min(grounds) + obstacle.height
            if obstacle.height
            else max(grounds) + highest_level(mission) + ABOVE_CRUISE_M
        )
        shape, at = _solid(obstacle, place, min(grounds), top_m - min(grounds))
        _body(_link(world, f"obstacle_{index}"), "body", shape, at, BRICK, solid=True)
    if mission.ground:
        ground_mesh.write_mesh(mission.ground, place, folder / "ground.obj")
        mesh = Element("mesh")
        add(mesh, "uri", f"file://{(folder / 'ground.obj').resolve()}")
        _body(_link(world, "hills"), "hills", mesh, (0, 0, 0), GRASS, solid=True)
    return world


def pad_height_m(mission: Mission, vehicle: int) -> float:
    """The height of the top of a vehicle's pad, which is that of the ground at its uphill edge."""
    x, y = mission.vehicles[vehicle].x, mission.vehicles[vehicle].y
    rim = ((math.cos(angle), math.sin(angle)) for angle in range(7))
    return max(mission.ground_at(x + PAD_RADIUS_M * a, y + PAD_RADIUS_M * b) for a, b in rim)


def floor_m(mission: Mission) -> float:
    """The height of the level ground, which lies under all hills."""
    return float(ground_mesh.heights_of(mission.ground)[2].min()) - 1 if mission.ground else 0.0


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
    obstacle: Obstacle, place: Placing, base_m: float, height_m: float
) -> tuple[Element, tuple[float, float, float]]:
    if circle := obstacle.circle:
        return _cylinder(circle.radius, height_m), (
            *place(circle.x, circle.y),
            base_m + height_m / 2,
        )
    shape = Element("polyline")
    corners = obstacle.polygon or ()
    for corner in (*corners, corners[0]):
        add(shape, "point", *place(*corner))
    add(shape, "height", height_m)
    return shape, (0, 0, base_m)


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
