"""GeoJSON, as in RFC 7946."""

import re
from collections.abc import Iterator
from typing import Any

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.header import folded
from uav_router.files.place import Place
from uav_router.files.wording import counted, quoted
from uav_router.mission.draft import Draft, lat_lon
from uav_router.mission.readers.features import Feature, add_features
from uav_router.mission.readers.json_parts import as_list, as_mapping, as_number

_GEOMETRIES = ("Point", "LineString", "Polygon")
# WGS 84, and the datums within two metres of it: ETRS89, NAD83, GDA94 and GDA2020.
_DEGREE_SYSTEMS = re.compile(r"(CRS:?84|\b(4326|4979|4258|4269|4283|7844))$")


def is_geojson(document: dict[str, Any]) -> bool:
    return "type" in document and "goals" not in document


def read_geojson(document: dict[str, Any], place: Place, draft: Draft) -> None:
    if crs := document.get("crs"):
        system = as_mapping(as_mapping(crs, place / "crs").get("properties"), place / "crs")
        if not _DEGREE_SYSTEMS.search(str(system.get("name", system.get("code")))):
            raise InputError(
                f"{place / 'crs'}: the coordinate system {quoted(system.get('name'))} is not "
                "read; export the layer in WGS 84 (EPSG:4326)"
            )
    if document["type"] == "FeatureCollection":
        listed = as_list(document.get("features"), place / "features")
        draft.check_limit(len(listed), limits.GOALS + limits.OBSTACLES, "features")
        entries = [(entry, place / "features" / index) for index, entry in enumerate(listed)]
    else:
        entries = [(document, place)]
    features: list[Feature] = []
    without_geometry = 0
    for entry, where in entries:
        if as_mapping(entry, where).get("type") != "Feature" and "geometry" not in entry:
            features += _features(entry, where, {})
        elif entry.get("geometry") is None:
            without_geometry += 1
        else:
            given = as_mapping(entry.get("properties") or {}, where / "properties")
            properties = {"id": entry.get("id")} | {
                folded(key): value for key, value in given.items() if value is not None
            }
            features += _features(entry["geometry"], where / "geometry", properties)
    if without_geometry:
        draft.note(f"not carried over: {counted(without_geometry, 'feature')} with no geometry")
    add_features(draft, features)


def _features(geometry: Any, place: Place, properties: dict[str, Any]) -> Iterator[Feature]:
    kind = as_mapping(geometry, place).get("type")
    # The members of a group share its id, which can then only be a label.
    shared = properties | {"name": properties.get("name") or properties.get("id")}
    if kind == "GeometryCollection":
        for index, member in enumerate(as_list(geometry.get("geometries"), place / "geometries")):
            yield from _features(member, place / "geometries" / index, shared)
    elif kind in _GEOMETRIES:
        yield _feature(kind, geometry.get("coordinates"), place / "coordinates", properties)
    elif str(kind).removeprefix("Multi") in _GEOMETRIES:
        members = as_list(geometry.get("coordinates"), place / "coordinates")
        for index, member in enumerate(members):
            yield _feature(
                str(kind).removeprefix("Multi"), member, place / "coordinates" / index, shared
            )
    else:
        raise InputError(
            f"{place}: the type {quoted(kind)} cannot be read as GeoJSON; use points, lines and "
            "polygons"
        )


def _feature(kind: str, coordinates: Any, place: Place, properties: dict[str, Any]) -> Feature:
    if kind == "Point":
        feature, rings = Feature("point", [], place, properties), [[coordinates]]
    elif kind == "LineString":
        feature, rings = Feature("line", [], place, properties), [as_list(coordinates, place, 2)]
    else:
        feature = Feature("polygon", [], place, properties)
        rings = [as_list(ring, place, 3) for ring in as_list(coordinates, place, 1)]
    for ring in rings:
        feature.rings.append([])
        for position in ring:
            lon, lat, *rest = as_list(position, place, 2)
            feature.rings[-1].append(lat_lon(as_number(lat, place), as_number(lon, place), place))
            feature.has_height |= any(rest[:1])
    return feature
