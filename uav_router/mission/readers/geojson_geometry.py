"""The points, lines and polygons of a GeoJSON geometry."""

from collections.abc import Iterator
from typing import Any

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.place import Place
from uav_router.files.wording import quoted
from uav_router.mission.draft import lat_lon
from uav_router.mission.readers.features import Feature
from uav_router.mission.readers.json_parts import as_list, as_mapping, as_number

_GEOMETRIES = ("Point", "LineString", "Polygon")


def features_of(geometry: Any, place: Place, properties: dict[str, Any]) -> Iterator[Feature]:
    kind = as_mapping(geometry, place).get("type")
    # The members of a collection share its id. Ids must be unique, so it is used as their name.
    shared = properties | {"name": properties.get("name") or properties.get("id")}
    if kind == "GeometryCollection":
        for index, member in enumerate(as_list(geometry.get("geometries"), place / "geometries")):
            yield from features_of(member, place / "geometries" / index, shared)
    elif kind in _GEOMETRIES:
        yield _feature(kind, geometry.get("coordinates"), place / "coordinates", properties)
    elif str(kind).removeprefix("Multi") in _GEOMETRIES:
        members = as_list(geometry.get("coordinates"), place / "coordinates")
        if len(members) > limits.MAP_FEATURES:
            raise InputError(
                f"{place}: more than the limit of {limits.MAP_FEATURES:,} parts; export only what "
                "the mission needs"
            )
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
