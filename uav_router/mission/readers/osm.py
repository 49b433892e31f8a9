"""OpenStreetMap's own files: the XML that its site exports, and the Overpass API's JSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import shapely

from uav_router.errors import InputError
from uav_router.files.header import folded
from uav_router.files.place import Place
from uav_router.files.xml_tree import Element
from uav_router.mission.draft import Draft, Spot, lat_lon
from uav_router.mission.readers.features import Feature
from uav_router.mission.readers.json_parts import as_list, as_mapping, as_number
from uav_router.mission.readers.osm_tags import is_obstacle, take_osm_features

Entry = dict[str, Any]  # a node, way or relation, in the form of Overpass's JSON


@dataclass(frozen=True, slots=True)
class _Found:
    entry: Entry
    where: object


def is_overpass(document: dict[str, Any]) -> bool:
    return "goals" not in document and isinstance(document.get("elements"), list)


def read_overpass(document: dict[str, Any], place: Place, draft: Draft) -> None:
    places = (place / "elements" / index for index in range(len(document["elements"])))
    found = zip(document["elements"], places, strict=True)
    _read([_Found(as_mapping(entry, where), where) for entry, where in found], draft)


def read_osm(root: Element, draft: Draft) -> None:
    elements = (e for e in root.children if e.attributes.get("action") != "delete")
    _read([_Found(_entry(e), f"{draft.file}, line {e.line}") for e in elements], draft)


def _entry(element: Element) -> Entry:
    def children(tag: str) -> list[Element]:
        return [child for child in element.children if child.tag == tag]

    corners = [corner.attributes for corner in children("nd")]
    return {
        "type": element.tag,
        **element.attributes,
        "tags": {tag.attributes.get("k", ""): tag.attributes.get("v") for tag in children("tag")},
        "nodes": [corner.get("ref") for corner in corners],
        "geometry": [corner for corner in corners if "lat" in corner],
        "members": [_entry(member) for member in children("member")],
    }


def _read(found: list[_Found], draft: Draft) -> None:
    index = {(f.entry.get("type"), str(f.entry.get("id"))): f.entry for f in found}
    features: list[Feature] = []
    for item in found:
        if tags := as_mapping(item.entry.get("tags") or {}, item.where):
            name = f"{item.entry.get('type')}/{item.entry.get('id')}"
            properties = {folded(key): value for key, value in tags.items()} | {"id": name}
            blank = Feature("point", [], item.where, properties)
            # Only obstacles get a shape. The rest are just counted, and may lack some nodes.
            features += _features(item, blank, index) if is_obstacle(blank) else [blank]
    draft.is_public = True
    take_osm_features(draft, features, all_are_osm=True)


def _features(item: _Found, blank: Feature, index: dict[Any, Entry]) -> Iterator[Feature]:
    entry, where = item.entry, item.where
    if entry.get("type") == "node":
        yield Feature("point", [[_spot(entry, where)]], where, blank.properties)
    elif entry.get("type") == "way":
        yield Feature("line", [_corners(entry, where, index)], where, blank.properties)
    else:
        members = (as_mapping(member, where) for member in as_list(entry.get("members"), where))
        ways = [
            [(spot.east, spot.north) for spot in _corners(member, where, index)]
            for member in members
            if member.get("type") == "way" and member.get("role") != "inner"
        ]
        for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(ways))):
            spots = [lat_lon(lat, lon, where) for lon, lat in line.coords]
            yield Feature("line", [spots], where, blank.properties)


def _corners(way: Entry, where: object, index: dict[Any, Entry]) -> list[Spot]:
    if "ref" in way and not way.get("geometry"):
        way = index.get(("way", str(way["ref"])), {})
    nodes = as_list(way.get("geometry"), where) or [
        index.get(("node", str(ref))) for ref in as_list(way.get("nodes"), where)
    ]
    if len(nodes) < 2 or not all(nodes):
        raise InputError(
            f"{where}: the file lacks some corners of this obstacle; export a larger region, or "
            "end the Overpass query with `out geom;`"
        )
    return [_spot(as_mapping(node, where), where) for node in nodes]


def _spot(node: Entry, where: object) -> Spot:
    return lat_lon(as_number(node.get("lat"), where), as_number(node.get("lon"), where), where)
