"""The mission and the fleet as markers for RViz and Foxglove."""

import colorsys
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from uav_router.mission.edit import EditKind, obstacle_of, pads_after
from uav_router.mission.levels import height_over_ground, highest_level
from uav_router.mission.places import Obstacle
from uav_router.ros.ground.fleet import Fleet

FRAME = "map"
MOST_LABELS = 100
WIND_ARROW_S = 1.5  # a wind arrow is as long as the distance that the air moves in this time

Place = Sequence[float]

WHITE = ColorRGBA(r=0.95, g=0.95, b=0.95, a=1.0)
GREY = ColorRGBA(r=0.5, g=0.5, b=0.5, a=1.0)
RED = ColorRGBA(r=0.9, g=0.25, b=0.2, a=1.0)


def colour_of(vehicle: int, opacity: float = 1.0) -> Any:
    """A vehicle's colour. Hues step by the golden ratio, so neighbours differ in any fleet."""
    r, g, b = colorsys.hsv_to_rgb((0.58 + vehicle * 0.618) % 1, 0.7, 1.0)
    return ColorRGBA(r=r, g=g, b=b, a=opacity)


def point(place: Place) -> Any:
    return Point(x=float(place[0]), y=float(place[1]), z=float(place[2]))


class Scene:
    """Markers are sized to the mission's area, so that they show at the zoom that fits it."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet, mission = fleet, fleet.mission
        xs, ys = zip(*(mission.area or ((0.0, 0.0),)), strict=True)
        self._size_m = max(0.5, max(max(xs) - min(xs), max(ys) - min(ys)) / 80)
        self._top_m = highest_level(mission) + 2

    def ground(self) -> list[Any]:
        """Markers for the area, obstacles, pads and goals.

        A goal has its owner's colour. It is white with no owner, and grey once visited or
        cancelled.
        """
        fleet, mission, size = self._fleet, self._fleet.mission, self._size_m
        added = [obstacle_of(e) for e in fleet.edits.values() if e.kind == EditKind.KEEP_OUT]
        cages = [end for obstacle in (*mission.obstacles, *added) for end in self._cage(obstacle)]
        fence = [
            self._over(corner) for corner in (*(mission.area or ()), *(mission.area or ())[:1])
        ]
        pads = pads_after(mission, fleet.edits.values())
        owners = {
            goal: vehicle
            for vehicle, member in enumerate(fleet.members)
            for goal in (member.beat.route if member.beat else ())
        }
        open_goals = fleet.open_goals
        places = {
            n: self._over((goal.x, goal.y), height_over_ground(mission, goal) or mission.altitude)
            for n, goal in fleet.goals.items()
        }
        goals = _shape("goals", 0, Marker.SPHERE_LIST, size, WHITE, places.values())
        goals.colors = [
            GREY if n not in open_goals else colour_of(owners[n]) if n in owners else WHITE
            for n in places
        ]
        pad_marks = _shape("pads", 0, Marker.CUBE_LIST, 1.5 * size, WHITE, map(self._over, pads))
        pad_marks.scale.z, pad_marks.colors = 0.1, [colour_of(v) for v in range(len(pads))]
        labels = [
            self._label("goal names", n, places[n], goal.id, WHITE if n in open_goals else GREY)
            for n, goal in fleet.goals.items()
            if len(fleet.goals) <= MOST_LABELS
        ]
        return [
            _shape("area", 0, Marker.LINE_STRIP, size / 4, WHITE, fence),
            _shape("obstacles", 0, Marker.LINE_LIST, size / 6, RED, cages),
            pad_marks,
            goals,
            *labels,
        ]

    def paths(self, vehicle: int, flown: Sequence[Place], planned: Sequence[Place]) -> list[Any]:
        width = self._size_m / 5
        return [
            _shape("flown", vehicle, Marker.LINE_STRIP, width, colour_of(vehicle), flown),
            _shape("planned", vehicle, Marker.LINE_STRIP, width, colour_of(vehicle, 0.4), planned),
        ]

    def vehicle(self, vehicle: int) -> list[Any]:
        member, colour = self._fleet.members[vehicle], colour_of(vehicle)
        if member.state is None:
            return []
        x, y, z = here = member.state.position
        wind = member.estimate.wind if member.estimate and member.estimate.known else (0.0, 0.0)
        tip = (x + WIND_ARROW_S * wind[0], y + WIND_ARROW_S * wind[1], z)
        ends = [here, tip] if math.hypot(*wind) > 0.1 else []
        arrow = _shape("wind", vehicle, Marker.ARROW, self._size_m / 5, WHITE, ends)
        arrow.scale.y, arrow.scale.z = self._size_m / 2, 0.0
        text = f"{member.id}\n{member.state.battery:.0%}"
        return [
            _shape("vehicles", vehicle, Marker.SPHERE_LIST, 1.5 * self._size_m, colour, [here]),
            self._label("vehicle names", vehicle, (x, y, z + self._size_m), text, colour),
            arrow,
        ]

    def _label(self, group: str, number: int, at: Place, text: str, colour: Any) -> Any:
        label = Marker(ns=group, id=number, type=Marker.TEXT_VIEW_FACING, text=text, color=colour)
        label.header.frame_id, label.scale.z = FRAME, 1.3 * self._size_m
        label.pose.position = point((at[0], at[1], at[2] + 2 * self._size_m))
        return label

    def _cage(self, obstacle: Obstacle) -> list[Place]:
        """The obstacle as a wire frame: a pair of end points for each edge.

        It reaches from the ground to the obstacle's top, or above the highest vehicle if the
        obstacle has no height.
        """
        ring = list(obstacle.polygon or ())
        if circle := obstacle.circle:
            angles = (math.tau * step / 16 for step in range(16))
            radius = circle.radius
            ring = [
                (circle.x + radius * math.cos(a), circle.y + radius * math.sin(a)) for a in angles
            ]
        top = obstacle.height or self._top_m
        return [
            self._over(*end)
            for a, b in pairwise([*ring, ring[0]])
            for end in ((a, 0), (b, 0), (a, top), (b, top), (a, 0), (a, top))
        ]

    def _over(self, place: Place, height_m: float = 0.0) -> Place:
        return place[0], place[1], self._fleet.mission.ground_at(place[0], place[1]) + height_m


def _shape(
    group: str, number: int, kind: int, size_m: float, colour: Any, places: Iterable[Place]
) -> Any:
    marker = Marker(ns=group, id=number, type=kind, color=colour, points=list(map(point, places)))
    is_line = kind in (Marker.LINE_STRIP, Marker.LINE_LIST)
    marker.header.frame_id = FRAME
    marker.scale = Vector3(x=size_m) if is_line else Vector3(x=size_m, y=size_m, z=size_m)
    if len(marker.points) < (2 if is_line else 1):  # RViz reports an empty marker as an error
        marker.action = Marker.DELETE
    return marker
