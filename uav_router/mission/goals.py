"""Turns a draft's sites into the mission's goals: in metres, validated, and within the limits."""

import math

import numpy as np
import shapely

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.place import Place
from uav_router.files.validation import validated
from uav_router.files.wording import listed, quoted
from uav_router.mission import polyline
from uav_router.mission.draft import Draft, Site
from uav_router.mission.ids import unique_ids
from uav_router.mission.places import HIGHEST_M, Goal
from uav_router.mission.projection import Projection
from uav_router.mission.work import length_of
from uav_router.mission.zones import ring_of

SHORTEST_LINE_M = 0.1
_CARRIED = ("dwell", "height", "frame", "heading", "speed", "photo")
_OF_LINES = ("spacing", "angle", "photo_every", "facing")


def place_goals(draft: Draft, projection: Projection) -> tuple[Goal, ...]:
    sites = draft.sites
    entries = [(s.id, s.label or f"g{n}", s.spot.where) for n, s in enumerate(sites, 1)]
    goals, renamed, totals = [], [], np.zeros(3)
    for site, goal_id in zip(sites, unique_ids(entries, "goal"), strict=True):
        goals.append(goal_at(site, goal_id, projection))
        if not goals[-1].is_a_point:
            totals += _sizes(goals[-1])
            _check_limits(totals, site)
        if site.label and site.label != goal_id:
            renamed.append(quoted(goal_id))
    if renamed:
        draft.note(f"goals that share a name are numbered: {listed(renamed)}")
    return tuple(goals)


def goal_at(site: Site, goal_id: str, projection: Projection) -> Goal:
    keys = {key: getattr(site, key) for key in (*_CARRIED, *_OF_LINES)} | {"id": goal_id}
    where = site.spot.where
    if site.line:
        keys["line"] = _line(site, projection)
    elif site.survey:
        keys["survey"] = ring_of(list(site.survey), where, projection)
        keys["holes"] = [ring_of(list(hole), where, projection) for hole in site.holes] or None
        if not shapely.Polygon(keys["survey"], keys["holes"]).is_valid:
            raise InputError(
                f"{where}: the survey's holes must lie inside it and apart; draw them again"
            )
    else:
        keys["x"], keys["y"] = projection.point(site.spot)
    return validated(Goal, keys, where if isinstance(where, Place) else Place(str(where)))


def _line(site: Site, projection: Projection) -> list[tuple[float, ...]]:
    points = []
    for spot, height in site.line:
        if height is not None and not abs(height) <= HIGHEST_M:
            raise InputError(f"{spot.where}: a height must be within {HIGHEST_M:,} m; correct it")
        points.append((*projection.point(spot), *(() if height is None else (height,))))
    whole = np.array([(*point, site.height or 0.0)[:3] for point in points])
    if polyline.distances_along(whole)[-1] < SHORTEST_LINE_M:
        raise InputError(
            f"{site.spot.where}: a line needs two or more points that lie apart; add one, or make "
            "it a point with x and y"
        )
    return points


def _sizes(goal: Goal) -> tuple[float, float, float]:
    """The goal's size, estimated for the limits: (metres of line, survey lines, photos)."""
    metres = length_of(goal)
    width_m = 2 * shapely.minimum_bounding_radius(shapely.MultiPoint(goal.outline))
    return metres, width_m / (goal.spacing or math.inf), metres / (goal.photo_every or math.inf)


def _check_limits(totals: np.ndarray, site: Site) -> None:
    most = (
        (limits.LINES_M, f"{limits.LINES_M / 1000:,.0f} km of lines", "widen any `spacing`"),
        (limits.SURVEY_LINES, f"{limits.SURVEY_LINES:,} survey lines", "widen the `spacing`"),
        (limits.PHOTOS, f"{limits.PHOTOS:,} photos", "raise `photo_every`"),
    )
    for total, (limit, what, remedy) in zip(totals, most, strict=True):
        if total > limit:
            raise InputError(
                f"{site.spot.where}: with this, the mission has more than the limit of {what}; "
                f"{remedy}, or split the job into smaller missions"
            )
