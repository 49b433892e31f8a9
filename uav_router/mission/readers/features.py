"""Points, lines and polygons from a mapping program, as goals, the area and obstacles."""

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
    """One geometry. A polygon's first ring is its outline; the others are its holes."""

    shape: Literal["point", "line", "polygon"]
    rings: list[list[Spot]]
    where: object
    properties: dict[str, Any] = field(default_factory=dict)  # by folded key
    folder: str = ""
    has_height: bool = False

    def text(self, *keys: str) -> str | None:
        values = (self.properties.get(key) for key in keys)
        texts = (" ".join(str(v).split()) for v in values if isinstance(v, str | int | float))
        return unicodedata.normalize("NFC", next(filter(None, texts), "")) or None

    def number(self, *keys: str) -> float | None:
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
    where: object
    key: str

    def __str__(self) -> str:
        return f"{self.where}, property {self.key}"


def add_features(draft: Draft, features: list[Feature]) -> None:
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
    """What the file says that a feature is, or else what its shape suggests."""
    is_point = feature.shape == "point"
    stated = [feature.text(key) or "" for key in _ROLE_KEYS]
    # A point's name is no guide unless it has a size: "obstacle light" may be a goal.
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
