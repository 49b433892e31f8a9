"""Turns a ground station's route, a list of waypoints flown in order, into goals and lines.

A leg on which the camera runs has to be flown as planned, so it becomes a line. Any other waypoint
is a goal, and how to get there is left to the team.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any, Literal, NamedTuple

from uav_router.files.wording import listed
from uav_router.mission.draft import Draft, Site, Spot
from uav_router.mission.places import CLOSEST_M

Above = Literal["ground", "home", "sea"]

USUAL_SPEED_M_S = 5.0  # for photos by time, where the route states no speed
SLOWEST_M_S, FASTEST_M_S = 0.1, 100.0


class Camera(NamedTuple):
    """The interval between photos on a leg. If both are 0, the leg is a line without photos."""

    every_m: float = 0.0
    every_s: float = 0.0


@dataclass
class RoutePoint:
    spot: Spot
    label: str
    height_m: float | None
    above: Above
    speed: float | None  # m/s, on the leg that ends here
    camera: Camera | None  # on the leg that ends here; None if the camera is off
    dwell_s: float = 0.0
    heading: float | None = None
    photo: bool = False
    only_to_turn: bool = False  # it only gives room to turn between two lines, so is not a goal


class Route:
    """Collects a route's waypoints.

    A reader calls `go_to` for each, and `finish` at the end. It sets `speed` and `camera` as it
    goes, and they apply to all the legs that follow.
    """

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.points: list[RoutePoint] = []
        self.speed: float | None = None
        self.camera: Camera | None = None
        self._is_joined = False
        self._left: dict[str, list[object]] = defaultdict(list)

    @property
    def here(self) -> RoutePoint | None:
        """The latest waypoint; None before the first, and after `break_off`."""
        return self.points[-1] if self._is_joined else None

    def go_to(self, spot: Spot, label: str, height_m: float | None, above: Above) -> RoutePoint:
        speed = self.speed and min(max(self.speed, SLOWEST_M_S), FASTEST_M_S)
        camera = self.camera if self._is_joined else None
        self.points.append(RoutePoint(spot, label, height_m, above, speed, camera))
        self._is_joined = True
        return self.points[-1]

    def break_off(self) -> None:
        """Marks a gap, such as a landing: no line joins the latest waypoint to the next."""
        self._is_joined = False

    def turn_to(self, heading: float) -> None:
        """Sets the latest waypoint's heading.

        If that waypoint already has a photo at another heading, a second one is added at the same
        place.
        """
        here = self.points[-1]
        if here.photo and here.heading != heading % 360:
            self.points.append(replace(here, camera=None, dwell_s=0.0, photo=False))
        self.points[-1].heading = heading % 360

    def take_photo(self, item: object) -> None:
        if self.points[-1].photo:
            self.leave_out("a further photo at the same place and heading", item)
        self.points[-1].photo = True

    def leave_out(self, what: str, item: object) -> None:
        """Records that `what` is not carried over from `item`, for the note from `finish`."""
        self._left[what].append(item)

    def finish(self, item_word: str) -> None:
        """Adds the goals to the draft, with notes on what was left out."""
        draft = self._draft
        if self._left:
            kinds = [
                f"{what} ({item_word}{'s' * (len(set(items)) > 1)} {listed(dict.fromkeys(items))})"
                for what, items in self._left.items()
            ]
            draft.note(
                f"not carried over: {'; '.join(kinds)}. Each vehicle takes off from its own pad, "
                "and ends as `finish` says"
            )
        if draft.points_only or not self.points:
            return
        speeds = [point.speed for point in self.points[len(self.points) > 1 :]]
        draft.planned_speed = max(filter(None, speeds)) if all(speeds) else None
        lines, on_lines = self._lines()
        for index, point in enumerate(self.points):
            is_work = point.dwell_s or point.photo or not (point.only_to_turn or index in on_lines)
            if is_work:
                draft.add_site(self._goal(point))
            if index in lines:
                draft.add_site(lines[index])
        draft.note(
            "not carried over: the order of the waypoints, and the legs between them on which no "
            "camera runs. Vehicles travel at `altitude`, and go straight down to a lower goal"
        )

    def _goal(self, point: RoutePoint) -> Site:
        speed = None if point.speed == self._draft.planned_speed else point.speed
        keys: dict[str, Any] = {"heading": point.heading, "photo": point.photo, "speed": speed}
        return Site(
            point.spot,
            None,
            point.label,
            point.dwell_s,
            **keys,
            **height_keys(point.height_m, point.above),
        )

    def _lines(self) -> tuple[dict[int, Site], set[int]]:
        """The lines by the index of their first point, and the indices of all points on lines."""
        lines, on_lines = {}, set()
        for kind, group in groupby(enumerate(pairwise(self.points)), lambda leg: _kind(*leg[1])):
            indices = [index for index, _ in group]
            points = self.points[indices[0] : indices[-1] + 2]
            places = {
                (round(p.spot.east, 6), round(p.spot.north, 6), round(p.height_m or 0))
                for p in points
            }
            if kind and len(places) > 1:
                lines[indices[0]] = self._line(points)
                on_lines |= {*indices, indices[-1] + 1}
        return lines, on_lines

    def _line(self, points: list[RoutePoint]) -> Site:
        first, last = points[0], points[-1]
        assert last.camera
        speed, every_m = last.speed, last.camera.every_m
        if last.camera.every_s and not every_m:
            speed = speed or USUAL_SPEED_M_S
            every_m = round(last.camera.every_s * speed, 2)
            self._draft.note("photos by time are taken by distance: the same at the line's speed")
        if first.above != last.above:
            self._draft.note(
                f"{first.label} and {last.label} count heights differently; the line between them "
                f"is flown at the height of {last.label}"
            )
            points = [replace(first, height_m=last.height_m), *points[1:]]
        heights = {point.height_m for point in points}
        own = len(heights) > 1 and None not in heights
        keys = height_keys(last.height_m, last.above) | ({"height": None} if own else {})
        return Site(
            first.spot,
            None,
            f"{first.label}-{last.label}",
            heading=last.heading if first.heading == last.heading else None,
            speed=speed,
            line=[(point.spot, point.height_m if own else None) for point in points],
            photo_every=max(every_m, CLOSEST_M) if every_m else None,
            **keys,
        )


def height_keys(height_m: float | None, above: Above) -> dict[str, Any]:
    """The keyword arguments that give a `Site` this height; none if `height_m` is None."""
    if height_m is None:
        return {}
    datum = {} if above == "ground" else {"datum": above}
    return {
        "height": height_m,
        "frame": "origin" if datum else "ground",
        "is_planned": True,
        **datum,
    }


def _kind(a: RoutePoint, b: RoutePoint) -> object:
    """A key for the leg from `a` to `b`.

    Consecutive legs with equal keys form one line. It is None if the camera is off, so that the leg
    is not a line.
    """
    heading = b.heading if a.heading == b.heading else None
    return None if b.camera is None else (b.camera, b.speed, a.above, b.above, heading)
