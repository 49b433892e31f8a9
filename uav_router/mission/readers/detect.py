"""Chooses the reader for a file: by content where possible, since suffixes are often wrong.

To add a format, write a function that fills a `Draft`, and call it from a new branch of
`read_into`, or of `_read_xml` for XML. The first branch that matches wins. A format of points,
lines and polygons can use `features.add_features`, as `gpx` does. A format of waypoints flown in
order can use `route.Route`, as `litchi` does.
"""

from pathlib import Path
from typing import Any

from uav_router.errors import InputError
from uav_router.files.document import JSON_SUFFIXES, parse_document
from uav_router.files.place import Place
from uav_router.files.text import decode, read_bytes
from uav_router.files.xml_tree import parse_xml
from uav_router.mission.draft import Draft
from uav_router.mission.readers import corner_list, waypoints
from uav_router.mission.readers.geojson import is_geojson, read_geojson
from uav_router.mission.readers.gpx import read_gpx
from uav_router.mission.readers.kml import read_kml, read_kmz
from uav_router.mission.readers.litchi import is_litchi, read_litchi
from uav_router.mission.readers.osm import is_overpass, read_osm, read_overpass
from uav_router.mission.readers.plan import is_plan, read_plan
from uav_router.mission.readers.point_table import read_point_table
from uav_router.mission.readers.roles import assign_roles
from uav_router.mission.readers.uas_zones import is_ed269, read_ed269

_XML_SUFFIXES = (".kml", ".kmz", ".gpx", ".osm", ".wpml")
_NOT_READ = {  # suffixes that are refused, each with what the file is and what to do instead
    ".pbf": "OpenStreetMap's packed format; export the region as .osm or GeoJSON",
    ".xls": "a workbook; save the sheet as CSV",
    ".shp": "a shapefile; export the layer as GeoJSON in WGS 84",
    ".gpkg": "a GeoPackage; export the layer as GeoJSON in WGS 84",
    ".ulg": "a flight log; give it to `calibrate` or `predict`",
}


def read_into(draft: Draft) -> tuple[dict[str, Any], Place] | None:
    """Reads `draft.file` into the draft and returns None, or raises InputError.

    A mission in our own format is not read here. Its parsed document and `Place` are returned
    instead, for the caller to pass to `mission_file.read_mission_file`.
    """
    name, suffix = draft.file, Path(draft.file).suffix.lower()
    data = read_bytes(name)
    if suffix in _NOT_READ:
        raise InputError(f"{name}: this is {_NOT_READ[suffix]}")
    if data.startswith(b"PK\x03\x04"):  # a zip archive
        read_kmz(data, draft)
        assign_roles(draft)
        return None
    text = decode(data, name, draft.notes)
    is_table = suffix in (".csv", ".tsv")
    if waypoints.HEADER.match(text) or suffix == ".waypoints":
        waypoints.read_waypoints(text, draft)
    elif not is_table and (text.lstrip().startswith("<") or suffix in _XML_SUFFIXES):
        _read_xml(text, draft)
    elif suffix in corner_list.SUFFIXES or corner_list.HEADER.match(text):
        corner_list.read_corner_list(text, draft)
    elif is_table or not (suffix in (".yaml", ".yml", *JSON_SUFFIXES) or _has_keys(text)):
        is_route = "goals" in draft.wanted and not draft.points_only and is_litchi(text)
        (read_litchi if is_route else read_point_table)(text, draft)
    else:
        document, place = parse_document(text, name), Place(name, text)
        if not isinstance(document, dict):
            raise InputError(f"{name}: a mission is keys and values; start it with 'goals:'")
        if is_plan(document):
            read_plan(document, place, draft)
        elif is_ed269(document):
            read_ed269(document, place, draft)
        elif is_overpass(document):
            read_overpass(document, place, draft)
        elif is_geojson(document):
            read_geojson(document, place, draft)
        else:
            return document, place
    assign_roles(draft)
    return None


def _read_xml(text: str, draft: Draft) -> None:
    tree = parse_xml(text, draft.file)
    root = tree.children[0]
    if root.tag == "gpx":
        read_gpx(root, draft)
    elif root.tag == "osm":
        read_osm(root, draft)
    else:
        read_kml(tree, draft)


def _has_keys(text: str) -> bool:
    """Whether the text looks like JSON or a YAML mission, rather than a table."""
    return text.lstrip().startswith("{") or text.startswith("goals:") or "\ngoals:" in text
