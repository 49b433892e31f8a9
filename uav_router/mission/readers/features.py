"""Turns points, lines and polygons from a mapping program into goals, the area and obstacles.

The GeoJSON, KML and GPX readers share this. A reader makes a `Feature` of each geometry in its
file, and passes them all to `add_features`. docs/importing.md gives the rules for users.
"""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any, Literal

from uav_router.errors import InputError
from uav_router.files.header import folded
from uav_router.files.wording import counted
from uav_router.mission.draft import Draft, Site, Spot, Zone
from uav_router.mission.readers.json_parts import as_number

Role = Literal["goals", "area", "obstacles", "home"]

_ROLE_KEYS = ("role", "type", "kind", "category", "class", "layer")
_ROLES: dict[str, Role] = {
    **dict.fromkeys(("goal", "goals", "waypoint"), "goals"),
    **dict.fromkeys(("area", "boundary", "fence", "geofence"), "area"),
    **dict.fromkeys(("home", "launch", "takeoff", "pad"), "home"),
}
_KEEP_OUT = re.compile(r"\b(keep.?outs?|no.?fly(.?zones?)?|nfz|obstacles?|exclusions?)\b")
_KEEP_IN = re.compile(r"\b(keep.?in|inclusion|flight.?area)\b")
_DWELL_KEYS = ("dwell", "dwells", "dwelltime", "hold", "holdtime")
_LINE_HALF_WIDTH_M = 0.5


@dataclass
class Feature:
    """One point, line or polygon from a file, with its properties.

    `rings` holds the positions: `[[spot]]` for a point, `[spots]` for a line, and
    `[outline, *holes]` for a polygon.
    """

    shape: Literal["point", "line", "polygon"]
    rings: list[list[Spot]]
    where: object  # prints as its location in the file, for error messages
    # Keys must have gone through `folded`, so "Dwell time" is stored as "dwelltime".
    properties: dict[str, Any] = field(default_factory=dict)
    folder: str = ""  # the name of the KML folder that holds it
    has_height: bool = False  # the file gave it heights, which are dropped with a note

    def text(self, *keys: str) -> str | None:
        """The first of these properties that is not empty, as text; None if there is none."""
        values = (self.properties.get(key) for key in keys)
        texts = (" ".join(str(v).split()) for v in values if isinstance(v, str | int | float))
        return unicodedata.normalize("NFC", next(filter(None, texts), "")) or None

    def number(self, *keys: str) -> float | None:
        """Like `text`, but as a number. Raises InputError if the value is not one."""
        text = self.text(*keys)
        return None if text is None else as_number(text, _Property(self.where, keys[0]))

    @property
    def name(self) -> str | None:
        return self.text("name", "title", "label")

    @property
    def radius_m(self) -> float | None:
        return self.number("radius", "radiusm")


@dataclass(frozen=True)
class _Property:
    """The location of a feature's property, for error messages."""

    where: object
    key: str

    def __str__(self) -> str:
        return f"{self.where}, property {self.key}"


def add_features(draft: Draft, features: list[Feature]) -> None:
    """Adds each feature to the draft as goals, a zone or the home, according to `role_of`.

    Pass all of a file's features in one call: the corners of lines become goals only if no point is
    a goal.
    """
    roles = [role_of(feature, draft) for feature in features]
    has_points = any(
        f.shape == "point" and r == "goals" for f, r in zip(features, roles, strict=True)
    )
    spare_lines = 0
    for feature, role in zip(features, roles, strict=True):
        if role == "home":
            if draft.home:
                draft.note(f"only the first home is used; {feature.name or 'another'} is not")
            draft.home = draft.home or feature.rings[0][0]
        elif role != "goals":
            _add_zone(draft, feature, role)
        elif feature.shape == "line" and has_points:
            spare_lines += 1
        else:
            _add_goals(draft, feature)
    if spare_lines:
        draft.note(
            f"not carried over: {counted(spare_lines, 'line')}, since the points are the goals. "
            "Put 'keep-out' in a line's name to make it an obstacle"
        )
    if any(feature.has_height for feature in features):
        draft.note("heights are not carried over: set `altitude`. Obstacles have no top")


def role_of(feature: Feature, draft: Draft) -> Role | None:
    """What a feature is for, from its role properties, its name or folder, or else its shape.

    None means a zone that is not marked as the area or an obstacle. `roles.assign_roles` decides
    those once the whole file is read.
    """
    is_point = feature.shape == "point"
    stated = [feature.text(key) or "" for key in _ROLE_KEYS]
    # A point's name is ignored unless the point has a radius: "obstacle light" may be a goal.
    named = [feature.name or "", feature.folder] if not is_point or feature.radius_m else []
    for index, label in enumerate(stated + named):
        words = label.casefold().replace("_", " ")
        role = _ROLES.get(folded(label)) if index <= len(stated) else None
        if _KEEP_OUT.search(words):
            return "obstacles"
        if (_KEEP_IN.search(words) or role == "area") and (not is_point or feature.radius_m):
            return "area"
        if role in ("goals", "home") and is_point:
            return role
    if is_point and _KEEP_OUT.fullmatch(feature.folder.casefold()):
        return "obstacles"
    if feature.shape == "polygon":
        return None
    return "goals" if "goals" in draft.wanted or (is_point and not feature.radius_m) else None


def _add_goals(draft: Draft, feature: Feature) -> None:
    """Adds a point as one goal, or a line as a separate goal at each corner."""
    dwell = feature.number(*_DWELL_KEYS) or 0.0
    spots = feature.rings[0]
    if feature.shape == "point":
        goal_id = None if feature.name else feature.text("id")
        draft.add_site(Site(spots[0], goal_id, feature.name, dwell))
        return
    name = feature.name or "path"
    draft.note(f"the corners of the line '{name}' become separate goals, flown in any order")
    for number, spot in enumerate(spots[:-1] if _is_closed(spots) else spots, 1):
        draft.add_site(Site(spot, None, f"{name}-{number}", dwell))


def _add_zone(draft: Draft, feature: Feature, part: Literal["area", "obstacles"] | None) -> None:
    """Adds a point as a circle, and a polygon or a closed line as a polygon.

    An open line becomes a strip to keep out of, unless it is taken as the outline of a polygon.
    """
    spots, radius_m = feature.rings[0], None
    if feature.shape == "point":
        radius_m = feature.radius_m
        if radius_m is None:
            raise InputError(
                f"{feature.where}: this obstacle is a point with no size; give it a radius "
                "property in metres, or draw a polygon"
            )
    elif feature.shape == "line" and not _is_closed(spots):
        is_outline = part == "area" or (part is None and "obstacles" not in draft.wanted)
        if not is_outline:
            part, radius_m = "obstacles", feature.radius_m or _LINE_HALF_WIDTH_M
    draft.add_zone(Zone(spots, feature.where, part, radius_m, feature.rings[1:], name=feature.name))


def _is_closed(spots: list[Spot]) -> bool:
    return len(spots) > 3 and (spots[0].east, spots[0].north) == (spots[-1].east, spots[-1].north)
