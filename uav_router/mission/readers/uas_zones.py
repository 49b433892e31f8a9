"""Geographical zones for drones, as authorities publish them in EUROCAE's ED-269 and ED-318."""

from typing import Any

from uav_router.errors import InputError
from uav_router.files.place import Place
from uav_router.files.wording import counted, quoted
from uav_router.mission.draft import Draft, Zone
from uav_router.mission.places import HIGHEST_M
from uav_router.mission.readers.geojson_geometry import features_of
from uav_router.mission.readers.json_parts import as_list, as_mapping, as_number

_PROHIBITED, _OPEN = "PROHIBITED", "NO_RESTRICTION"
_ON_TERMS = ("REQ_AUTHORISATION", "REQ_AUTHORIZATION", "CONDITIONAL", "USPACE")
_METRES = {"M": 1.0, "FT": 0.3048}
_ED318_KEYS = {
    "lowerLimit": "lower",
    "upperLimit": "upper",
    "lowerVerticalReference": "lowerReference",
    "upperVerticalReference": "upperReference",
    "uomDimensions": "uom",
}


def is_ed269(document: dict[str, Any]) -> bool:
    zones = document.get("features")
    first = zones[0] if isinstance(zones, list) and zones else None
    has_volumes = isinstance(first, dict) and isinstance(first.get("geometry"), list)
    return "goals" not in document and ("UASZoneList" in document or has_volumes)


def is_zone_feature(feature: dict[str, Any]) -> bool:
    """Whether a GeoJSON feature is a zone for drones. ED-318 files are GeoJSON."""
    properties, geometry = feature.get("properties"), feature.get("geometry")
    restriction = _restriction(properties) if isinstance(properties, dict) else ""
    has_extent = isinstance(geometry, dict) and ("layer" in geometry or "extent" in geometry)
    return has_extent or restriction in (_PROHIBITED, _OPEN, *_ON_TERMS)


def read_ed269(document: dict[str, Any], place: Place, draft: Draft) -> None:
    key, zones = "UASZoneList" if "UASZoneList" in document else "features", UasZones(draft)
    for index, zone in enumerate(as_list(document[key], place / key)):
        where = place / key / index
        volumes = as_list(as_mapping(zone, where).get("geometry"), where / "geometry", 1)
        for number, volume in enumerate(volumes):
            zones.add_volume(zone, volume, where / "geometry" / number)
    zones.finish()


class UasZones:
    """Adds zones to a draft as obstacles. Where the file is unclear, vehicles keep out."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._open = draft, 0

    def add_feature(self, feature: dict[str, Any], place: Place) -> None:
        zone = as_mapping(feature.get("properties") or {}, place / "properties")
        self._add(zone, feature.get("geometry"), _as_layer(zone), place / "geometry")

    def add_volume(self, zone: dict[str, Any], volume: Any, place: Place) -> None:
        """Adds one volume of an ED-269 zone.

        There, a circle's radius has the unit of the heights.
        """
        layer, where = _as_layer(as_mapping(volume, place)), place / "horizontalProjection"
        shape = as_mapping(volume.get("horizontalProjection"), where)
        if shape.get("type") == "Circle":
            radius_m = as_number(shape.get("radius"), where / "radius") * _unit_m(layer, place)
            shape = {"type": "Point", "coordinates": shape.get("center")}
            shape["extent"] = {"radius": radius_m}
        self._add(zone, shape, layer, where)

    def finish(self) -> None:
        if self._open:
            self._draft.note(f"left out: {counted(self._open, 'zone')} with no restriction")

    def _add(
        self, zone: dict[str, Any], geometry: Any, layer: dict[str, Any], place: Place
    ) -> None:
        self._draft.is_public = True
        if _restriction(zone) == _OPEN:
            self._open += 1
            return
        layer = as_mapping(as_mapping(geometry, place).get("layer") or layer, place / "layer")
        if geometry.get("type") == "GeometryCollection":
            members = as_list(geometry.get("geometries"), place / "geometries", 1)
            for index, member in enumerate(members):
                self._add(zone, member, layer, place / "geometries" / index)
            return
        floor, top, remarks = _limits(layer, place)
        for feature in features_of(geometry, place, {}):
            radius_m = None if feature.shape == "polygon" else 1.0
            if feature.shape == "point":
                extent = as_mapping(geometry.get("extent") or zone, place / "extent")
                radius_m = as_number(extent.get("radius"), place / "extent" / "radius")
            outline, *holes = feature.rings
            found = Zone(outline, place, "obstacles", radius_m, holes, top, floor, is_public=True)
            found.remarks = (*_terms(zone), *remarks)
            self._draft.add_zone(found)


def _restriction(zone: dict[str, Any]) -> str:
    return str(zone.get("restriction") or zone.get("type") or "").strip().upper()


def _as_layer(volume: dict[str, Any]) -> dict[str, Any]:
    return {new: volume[old] for old, new in _ED318_KEYS.items() if old in volume}


def _unit_m(layer: dict[str, Any], place: Place) -> float:
    unit = str(layer.get("uom") or "M").strip().upper()
    if unit not in _METRES:
        raise InputError(f"{place}: the unit {quoted(layer['uom'])} is not known; give M or FT")
    return _METRES[unit]


def _limits(layer: dict[str, Any], place: Place) -> tuple[float, float | None, list[str]]:
    """A zone's floor and top in metres above the ground, and remarks on what was assumed.

    A top of None means that the zone is closed at every height.
    """
    heights, remarks = {}, []
    for end, otherwise in (("lower", "from the ground up"), ("upper", "at every height")):
        height_m = as_number(layer.get(end), place, 0.0) * _unit_m(layer, place)
        if str(layer.get(f"{end}Reference")).strip().upper() == "AGL":
            heights[end] = height_m
        elif height_m > 0:
            remarks.append(f"its {end} limit is not marked AGL, so it is closed {otherwise}")
    floor, top = max(heights.get("lower", 0.0), 0.0), heights.get("upper", 0.0)
    if floor:
        remarks.append(
            f"it begins {floor:.0f} m above the ground, and is closed from the ground up. To fly "
            "beneath it, set `ceiling` at least 1 m lower"
        )
    return floor, top if floor < top <= HIGHEST_M else None, remarks


def _terms(zone: dict[str, Any]) -> list[str]:
    remarks = []
    if _restriction(zone) != _PROHIBITED:
        remarks.append(
            "a zone that is not marked as prohibited, and is kept out of all the same. If you "
            "have leave to fly in it, remove it from the file"
        )
    periods = zone.get("limitedApplicability") or zone.get("applicability")
    if isinstance(periods, list) and any(
        not isinstance(period, dict) or period.get("permanent") != "YES" for period in periods
    ):
        remarks.append("a zone that applies at stated times, and is kept out of at all times")
    return remarks
