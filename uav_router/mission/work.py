"""Splits a mission into the parts that the team shares out: point goals and stretches of lines.

Part n is goal n, or its first stretch if that goal is a line or a survey. The other stretches are
numbered after the last goal. So in a mission of points, the parts are the goals.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from uav_router.mission import polyline
from uav_router.mission.bearing import best_bearing
from uav_router.mission.levels import clear_level, path_margin_m
from uav_router.mission.model import ByIdentity, Mission
from uav_router.mission.places import Goal, Obstacle, Stretch
from uav_router.mission.polyline import Array
from uav_router.mission.shapes import grown
from uav_router.mission.sweeps import covering_lines, field_of, lines_in, parallel_lines

# Short stretches waste little if one must be flown again, but many cost radio and search time.
SHORTEST_STRETCH_M, USUAL_LONGEST_M, USUAL_COUNT, MOST_COUNT = 30.0, 150.0, 600, 3000
CORNERS_A_STRETCH = 12
STRAIGHT_M = 0.05  # a point this near the line between its neighbours is no corner
SPARE_M = 0.1  # lines keep this much further from obstacles and the edge than paths do
FASTEST_PHOTOS_S = 0.25  # the least time between photos; it limits the speed on a line
MOST_SAMPLES = 20_000  # along one line, to find where it meets obstacles


def parts_of(mission: Mission) -> tuple[Goal, ...]:
    return _parts(ByIdentity(mission))


def goal_number(mission: Mission, part: int) -> int:
    """The number of the goal that a part belongs to. A goal added in flight is its own part."""
    parts = parts_of(mission)
    found = parts[part] if 0 <= part < len(parts) else None
    return found.goal if isinstance(found, Stretch) else part


def goal_id_of(part: Goal) -> str:
    return part.goal_id if isinstance(part, Stretch) else part.id


def part_word(mission: Mission) -> str:
    """The word for a part in messages to the operator: "goal" if all goals are points."""
    return "goal" if all(goal.is_a_point for goal in mission.goals) else "part"


def length_of(goal: Goal) -> float:
    """The horizontal metres of line in a goal: 0 for a point, and an estimate for a survey."""
    if goal.survey and goal.spacing:
        field = field_of(goal)
        return field.area / goal.spacing + field.length
    return sum(math.dist(a[:2], b[:2]) for a, b in pairwise(goal.line or ()))


def wanted_cover(mission: Mission, survey: Goal) -> shapely.Geometry:
    """The survey's polygon, less the obstacles that its lines cannot pass over."""
    solids = [grown(obstacle, 0.0) for obstacle in _in_the_way(mission, survey)]
    return field_of(survey).difference(shapely.union_all(solids))


@lru_cache(maxsize=16)
def _parts(key: ByIdentity) -> tuple[Goal, ...]:
    mission = key.mission
    if all(goal.is_a_point for goal in mission.goals):
        return mission.goals
    total_m = sum(map(length_of, mission.goals))
    step_m = max(min(total_m / USUAL_COUNT, USUAL_LONGEST_M), total_m / MOST_COUNT)
    step_m = max(math.ceil(step_m), SHORTEST_STRETCH_M)
    parts, later, strand = list(mission.goals), list[Goal](), 0
    for number, goal in enumerate(mission.goals):
        if goal.is_a_point:
            continue
        flyable, stretches = _flyable(mission, goal), list[Stretch]()
        for points in _strands(mission, goal, flyable):
            cuts = _cuts(points, None if goal.survey else flyable, step_m)
            stretches += _stretches(goal, number, strand, points, cuts, len(stretches))
            strand += 1
        parts[number] = stretches[0]
        later += stretches[1:]
    return (*parts, *later)


def _in_the_way(mission: Mission, goal: Goal) -> list[Obstacle]:
    """The obstacles near a goal that are too high to fly over at the goal's lowest height."""
    lowest_m = min(_heights(mission, goal)) - mission.surface.greatest_lift_m
    reach = shapely.MultiPoint(goal.outline).envelope.buffer((goal.spacing or 0) + 1)
    found = []
    for obstacle in mission.obstacles:
        shape = grown(obstacle, path_margin_m(mission))
        if not reach.intersects(shape):
            continue
        corners = shape.exterior.coords if goal.frame == "origin" else ()
        ground_m = max((mission.ground_at(*corner) for corner in corners), default=0.0)
        if (clear_level(mission, obstacle) or math.inf) > lowest_m - ground_m:
            found.append(obstacle)
    return found


def _flyable(mission: Mission, goal: Goal) -> shapely.Geometry:
    margin_m = path_margin_m(mission)
    area = shapely.Polygon(mission.area).buffer(-margin_m, join_style="mitre", mitre_limit=1.1)
    solids = shapely.union_all([grown(o, margin_m) for o in _in_the_way(mission, goal)])
    return area.difference(solids).buffer(-SPARE_M, join_style="mitre")


def _heights(mission: Mission, goal: Goal) -> list[float]:
    usual_m = mission.altitude if goal.height is None else goal.height
    return [point[2] if len(point) > 2 else usual_m for point in goal.line or [()]]


def _strands(mission: Mission, goal: Goal, flyable: shapely.Geometry) -> list[Array]:
    """A goal's unbroken lines as rows of x, y and height: one for a line, many for a survey."""
    heights = _heights(mission, goal)
    if not goal.spacing:
        return [polyline.simplified(np.column_stack([goal.outline, heights]), STRAIGHT_M)]
    angle = best_bearing(mission, goal, (0.0, 0.0)) if goal.angle is None else goal.angle
    field, wanted = field_of(goal), wanted_cover(mission, goal)
    lines = covering_lines(wanted, goal.spacing, angle, flyable) if wanted.area else []
    # Lines outside the area are kept, so that they are reported as not flown. So are all the lines
    # of a survey of which nothing can be flown.
    beyond = field.difference(shapely.Polygon(mission.area).buffer(SPARE_M)) if lines else field
    if beyond.area:
        outside = shapely.MultiLineString(parallel_lines(field, goal.spacing, angle))
        lines += lines_in(outside.intersection(beyond)) or ([] if lines else list(outside.geoms))
    flat = (shapely.get_coordinates(line.simplify(STRAIGHT_M)) for line in lines)
    return [np.column_stack([points, heights * len(points)]) for points in flat]


def _cuts(points: Array, flyable: shapely.Geometry | None, step_m: float) -> list[float]:
    """The distances along a line at which its stretches begin and end.

    A line gets at least two stretches, since their order tells which way it is flown.
    """
    marks = polyline.distances_along(points)
    fixed = {0.0, marks[-1], *marks[::CORNERS_A_STRETCH]}
    if flyable is not None and not flyable.covers(shapely.LineString(points[:, :2])):
        along = np.linspace(0, marks[-1], min(math.ceil(2 * marks[-1]) + 1, MOST_SAMPLES))
        is_free = shapely.contains_xy(flyable, *polyline.points_at(points, along)[:, :2].T)
        changes = np.flatnonzero(np.diff(is_free))
        fixed |= set(along[changes + is_free[changes + 1]])  # cut on the flyable side
    cuts = [0.0]
    for start, end in pairwise(sorted(fixed)):
        count = max(math.ceil(round((end - start) / step_m, 3)), 1 + (len(fixed) == 2))
        cuts += np.linspace(start, end, count + 1)[1:].tolist() if end - start > 0.01 else []
    return cuts if len(cuts) > 1 else [0.0, marks[-1]]


def _stretches(
    goal: Goal, number: int, strand: int, points: Array, cuts: list[float], earlier: int
) -> Iterator[Stretch]:
    photos, speed = np.empty(0), goal.speed
    if every_m := goal.photo_every:
        photos = np.arange(0, cuts[-1], every_m)
        if not len(photos) or cuts[-1] - photos[-1] > every_m / 4:
            photos = np.append(photos, cuts[-1])
        speed = min(speed or 100.0, every_m / FASTEST_PHOTOS_S)
    shares = np.split(photos, np.searchsorted(photos, cuts[1:-1]))
    for place, ((start, end), own) in enumerate(zip(pairwise(cuts), shares, strict=True)):
        x, y, height = polyline.points_at(points, np.array([(start + end) / 2]))[0].round(3)
        yield Stretch(
            id=f"{goal.id} #{earlier + place + 1}",
            x=x,
            y=y,
            height=height,
            frame=goal.frame,
            heading=goal.heading,
            speed=speed,
            line=polyline.piece(points, start, end).round(3).tolist(),
            facing=goal.facing,
            goal=number,
            goal_id=goal.id,
            strand=strand,
            place=place,
            length_m=end - start,
            photos=(own - start).tolist(),
        )
