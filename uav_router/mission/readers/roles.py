"""Telling the area from the obstacles, in files that hold polygons and do not say which."""

from dataclasses import replace

import shapely

from uav_router.errors import InputError
from uav_router.files.wording import counted
from uav_router.mission.draft import ALL_PARTS, Draft, Site, Zone

_REMEDY = "Put 'keep-in' in the name of the area, and 'keep-out' in the names of obstacles"


def assign_roles(draft: Draft) -> None:
    """Makes each unmarked zone the area or an obstacle, once a reader has filled the draft.

    If there is a survey spacing and no goal, polygons become surveys first.
    """
    if draft.spacing_m and not draft.sites:
        _survey_polygons(draft)
    unnamed = [zone for zone in draft.zones if zone.part is None]
    if not unnamed:
        return
    has_area = any(zone.part == "area" for zone in draft.zones)
    area = None if has_area else _area_among(unnamed, draft)
    obstacles = [zone for zone in unnamed if zone is not area]
    for zone in unnamed:
        zone.part = "area" if zone is area else "obstacles"
    if {"goals", "obstacles"} <= draft.wanted and _goals_in(obstacles, draft) > len(
        draft.sites
    ) / 2:
        raise InputError(
            f"{draft.file}: most goals lie in polygons that would be obstacles, since a mission "
            f"has one area. Draw one polygon round them all. {_REMEDY}"
        )
    if draft.wanted == ALL_PARTS and draft.sites:
        taken = ["the polygon round the goals is the area"] if area else []
        taken += [f"{counted(len(obstacles), 'polygon')} kept out of"] if obstacles else []
        draft.note(f"{'; '.join(taken)}. To say otherwise: {_REMEDY[0].lower()}{_REMEDY[1:]}")


def _survey_polygons(draft: Draft) -> None:
    """Turns the unmarked polygons into surveys.

    If there are none, the keep-in polygons are surveyed, and still bound the area.
    """
    polygons = [zone for zone in draft.zones if zone.radius_m is None]
    fields = [zone for zone in polygons if zone.part is None]
    draft.zones = [zone for zone in draft.zones if zone.radius_m or zone.part]
    for zone in fields or [zone for zone in polygons if zone.part == "area"]:
        first = replace(zone.spots[0], where=zone.where)
        label = zone.name or "survey"
        draft.add_site(
            Site(first, None, label, survey=zone.spots, holes=zone.holes, spacing=draft.spacing_m)
        )


def _area_among(zones: list[Zone], draft: Draft) -> Zone | None:
    """The largest zone if it should be the area; otherwise None.

    It is the area if it holds most of the goals, or if the file is read for an area and not for
    goals. In the second case it must overlap every other zone, or InputError is raised.
    """
    if draft.wanted == {"obstacles"}:
        return None
    largest = max(zones, key=lambda zone: _outline(zone).area)
    if _goals_in([largest], draft) > len(draft.sites) / 2:
        return largest
    if "area" not in draft.wanted or "goals" in draft.wanted:
        return None
    outline = _outline(largest)
    if not all(outline.intersects(_outline(zone)) for zone in zones):
        raise InputError(f"{draft.file}: {len(zones)} shapes could each be the area. {_REMEDY}")
    return largest


def _goals_in(zones: list[Zone], draft: Draft) -> int:
    if not zones or not draft.sites:
        return 0
    points = shapely.points([(site.spot.east, site.spot.north) for site in draft.sites])
    inside, _ = shapely.STRtree([_outline(zone) for zone in zones]).query(points, "intersects")
    return len(set(inside.tolist()))


def _outline(zone: Zone) -> shapely.Geometry:
    """The zone's shape in the file's own coordinates, which is enough to tell what lies in what."""
    corners = [(spot.east, spot.north) for spot in zone.spots]
    if zone.radius_m or len(corners) < 4:
        return shapely.MultiPoint(corners).convex_hull
    return shapely.make_valid(shapely.Polygon(corners))
