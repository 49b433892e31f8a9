"""GeoJSON, as in RFC 7946."""

import re
from typing import Any

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.header import folded
from uav_router.files.place import Place
from uav_router.files.wording import counted, quoted
from uav_router.mission.draft import Draft
from uav_router.mission.readers.features import Feature, add_features
from uav_router.mission.readers.geojson_geometry import features_of
from uav_router.mission.readers.json_parts import as_list, as_mapping
from uav_router.mission.readers.osm_tags import take_osm_features
from uav_router.mission.readers.uas_zones import UasZones, is_zone_feature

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
        entries = [(entry, place / "features" / index) for index, entry in enumerate(listed)]
    else:
        entries = [(document, place)]
    features: list[Feature] = []
    without_geometry, zones = 0, UasZones(draft)
    for entry, where in entries:
        if as_mapping(entry, where).get("type") != "Feature" and "geometry" not in entry:
            features += features_of(entry, where, {})
        elif is_zone_feature(entry):
            zones.add_feature(entry, where)
        elif entry.get("geometry") is None:
            without_geometry += 1
        else:
            given = as_mapping(entry.get("properties") or {}, where / "properties")
            properties = {"id": entry.get("id")} | {
                folded(key): value for key, value in given.items() if value is not None
            }
            features += features_of(entry["geometry"], where / "geometry", properties)
        draft.check_limit(len(features), limits.MAP_FEATURES, "features")
    zones.finish()
    if without_geometry:
        draft.note(f"not carried over: {counted(without_geometry, 'feature')} with no geometry")
    add_features(draft, take_osm_features(draft, features))
