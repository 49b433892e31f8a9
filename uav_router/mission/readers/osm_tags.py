"""Decides from OpenStreetMap's tags which features are obstacles, and how high they are."""

import re
from collections import Counter

from uav_router.files.wording import counted, listed
from uav_router.mission.draft import Draft, Zone
from uav_router.mission.places import HIGHEST_M
from uav_router.mission.readers.features import Feature, role_of

LEVEL_M, ROOF_M = 4.0, 2.0  # per storey and for the roof; generous, as a storey is usually 3 m
STRUCTURE_RADIUS_M, TURBINE_RADIUS_M, CABLE_HALF_WIDTH_M = 5.0, 90.0, 10.0

# Keys have gone through `folded`, so `man_made` is "manmade". An empty set matches any value.
_IN_THE_WAY: dict[str, set[str]] = {
    "building": set(),
    "buildingpart": set(),
    "manmade": {
        *("antenna", "chimney", "communications_tower", "crane", "flagpole", "gasometer"),
        *("lighthouse", "mast", "silo", "storage_tank", "tower", "water_tower", "windmill"),
    },
    "power": {"line", "minor_line", "pole", "portal", "tower"},
    "generatorsource": {"wind"},
    "aerialway": set(),
}
_CLOSED: dict[str, set[str]] = {
    "military": set(),
    "landuse": {"military"},
    "aeroway": {"aerodrome", "heliport"},
}
_KINDS = (
    *("amenity", "highway", "landuse", "natural", "leisure", "waterway", "railway", "barrier"),
    *("boundary", "place", "route", "tourism", "shop", "aeroway", "power", "manmade"),
)
_GIVEN_ROLES = ("area", "obstacles", "home")  # a role that the user gave overrides the tags
_OSM_ID = re.compile(r"(node|way|relation)/-?\d+")
_LENGTH = re.compile(r"(\d+(?:[.,]\d+)?) ?(m|ft|'(?: ?(\d+)\")?)?")


def take_osm_features(
    draft: Draft, features: list[Feature], all_are_osm: bool = False
) -> list[Feature]:
    """Adds the features that are obstacles by their tags, and returns those the tags do not decide.

    Other OpenStreetMap features are left out, with a note. From a file that also gives goals or the
    area, only the outlines of buildings are taken.
    """
    is_map = all_are_osm or (
        draft.wanted == {"obstacles"}
        and any(_has(feature, _IN_THE_WAY) or _has_osm_id(feature) for feature in features)
    )
    others, left = [], Counter[str]()
    for feature in features:
        is_building = feature.shape == "polygon" and _has(feature, {"building": set()})
        is_judged = is_map or (is_building and "obstacles" in draft.wanted)
        if not all_are_osm and (not is_judged or role_of(feature, draft) in _GIVEN_ROLES):
            others.append(feature)
        elif is_obstacle(feature):
            _add_obstacle(draft, feature)
        elif kind := _kind(feature):
            left[kind] += 1
        else:
            others.append(feature)
    if left:
        draft.is_public = True
        kinds = listed(f"{count:,} {kind}" for kind, count in left.most_common())
        draft.note(
            f"left out: {counted(left.total(), 'feature')} that OpenStreetMap does not mark as "
            f"buildings, masts or cables: {kinds}. Trees are not obstacles unless you add them"
        )
    return others


def is_obstacle(feature: Feature) -> bool:
    return _has(feature, _IN_THE_WAY | _CLOSED) or bool(_kind(feature) and feature.text("height"))


def _add_obstacle(draft: Draft, feature: Feature) -> None:
    height, remark = (None, "") if _has(feature, _CLOSED) else _height(feature)
    outline, *_ = feature.rings  # holes are dropped, so a courtyard is kept out of too
    radius_m = None
    if feature.shape == "point":
        is_turbine = feature.text("generatorsource") == "wind"
        radius_m = feature.radius_m or (TURBINE_RADIUS_M if is_turbine else STRUCTURE_RADIUS_M)
    elif feature.shape == "line":
        is_cable = feature.text("power", "aerialway")
        is_closed = (outline[0].east, outline[0].north) == (outline[-1].east, outline[-1].north)
        radius_m = CABLE_HALF_WIDTH_M if is_cable else None if is_closed else 1.0
    zone = Zone(outline, feature.where, "obstacles", radius_m, height=height, is_public=True)
    zone.remarks = (remark,) if remark else ()
    draft.add_zone(zone)


def _has(feature: Feature, tags: dict[str, set[str]]) -> bool:
    values = ((feature.text(key), wanted) for key, wanted in tags.items())
    return any(
        value and value.casefold() not in ("no", "false") and (not wanted or value in wanted)
        for value, wanted in values
    )


def _has_osm_id(feature: Feature) -> bool:
    return bool(_OSM_ID.fullmatch(feature.text("id") or "") or feature.text("osmid", "osmwayid"))


def _kind(feature: Feature) -> str:
    key = next((key for key in _KINDS if feature.text(key)), None)
    return f"{key}={feature.text(key)}" if key else "other" * _has_osm_id(feature)


def _height(feature: Feature) -> tuple[float | None, str]:
    """The obstacle's height in metres, or None if it is not sure, and a remark on any assumption.

    Turbines and cables get None: the tag may give the height of the hub, or of the cable's sag.
    """
    stated, levels = feature.text("height", "buildingheight"), feature.text("buildinglevels")
    is_solid = not feature.text("generatorsource", "aerialway") and (
        feature.shape != "line" or not feature.text("power")
    )
    height_m, remark = None, ""
    if stated and (match := _LENGTH.fullmatch(stated)):
        height_m = float(match[1].replace(",", ".")) + int(match[3] or 0) / 12
        height_m *= 1.0 if match[2] in (None, "m") else 0.3048
    elif not stated and levels and re.fullmatch(r"\d{1,3}(\.\d+)?", levels):
        roof = feature.text("rooflevels") or ""
        height_m = LEVEL_M * (float(levels) + (int(roof) if roof.isdecimal() else 0)) + ROOF_M
        remark = f"its height is a guess, of {LEVEL_M:g} m a level and {ROOF_M:g} m of roof"
    if is_solid and height_m and height_m <= HIGHEST_M:
        return height_m, remark
    return None, "its tags give no sure height, so it is never flown over"
