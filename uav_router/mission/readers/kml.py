"""KML and its zipped form, KMZ, as Google Earth and mapping programs save them."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace

from uav_router.errors import InputError
from uav_router.files import limits
from uav_router.files.header import folded
from uav_router.files.text import decode
from uav_router.files.wording import listed, quoted
from uav_router.files.xml_tree import Element, parse_xml
from uav_router.mission.draft import Draft, Spot, lat_lon
from uav_router.mission.readers.features import Feature, add_features
from uav_router.mission.readers.wpml import is_wpml, read_wpml

_REFUSED = {
    "NetworkLink": "a network link, which points at another file; save what it shows as KML",
    "Track": "a recorded track; delete it, or draw it as a path",
    "MultiTrack": "a recorded track; delete it, or draw it as a path",
    "Model": "a 3D model; delete it, or draw its footprint as a polygon",
}
_PICTURES = ("GroundOverlay", "PhotoOverlay", "ScreenOverlay", "Tour")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError)


def read_kmz(data: bytes, draft: Draft) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            main = _unpacked(archive, _main_entry(archive, draft), draft)
            flown = [e for e in archive.infolist() if e.filename.lower().endswith("/waylines.wpml")]
            flown = [] if draft.points_only or "goals" not in draft.wanted else flown
            waylines = _unpacked(archive, flown[0], draft) if flown else None
    except InputError:
        raise
    except (*_ZIP_ERRORS, ValueError) as error:
        raise InputError(f"{draft.file}: cannot be unpacked ({error}); save it again") from None
    if waylines and is_wpml(waylines):
        read_wpml(waylines, main, draft, f"{draft.file}, waylines.wpml")
    else:
        read_kml(main, draft)


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, draft: Draft) -> Element:
    if entry.file_size > limits.MISSION_BYTES:
        raise InputError(
            f"{draft.file}: {quoted(entry.filename)} unpacks to more than the limit of "
            f"{limits.MISSION_BYTES // limits.MEGABYTE} MB; export only what the mission needs"
        )
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Only these two methods can be unpacked with a size limit, and KMZ allows no others.
        raise InputError(f"{draft.file}: its compression is not a KMZ's; unpack it and use the KML")
    with archive.open(entry) as file:
        content = file.read(entry.file_size)
    return parse_xml(decode(content, draft.file, draft.notes), draft.file)


def _main_entry(archive: zipfile.ZipFile, draft: Draft) -> zipfile.ZipInfo:
    entries = archive.infolist()
    draft.check_limit(len(entries), limits.ARCHIVE_ENTRIES, "files in an archive")
    documents = [
        entry
        for entry in entries
        if entry.filename.lower().endswith(".kml") and not entry.filename.startswith("__MACOSX")
    ]
    if not documents:
        is_workbook = any(e.filename.startswith(("xl/", "content.xml")) for e in entries)
        problem = "a workbook; save the sheet as CSV" if is_workbook else "a zip with no .kml in it"
        raise InputError(f"{draft.file}: this is {problem}")
    main, *others = sorted(documents, key=lambda e: (e.filename != "doc.kml", "/" in e.filename))
    if others:
        draft.note(f"only {main.filename} was read, not {listed(e.filename for e in others)}")
    return main


def read_kml(tree: Element, draft: Draft) -> None:
    root = tree.children[0].tag
    if root not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(f"{draft.file}: this is XML of the kind {quoted(root)}; export it as KML")
    if "goals" in draft.wanted and not draft.points_only and is_wpml(tree):
        read_wpml(tree, None, draft, draft.file)
        return
    add_features(draft, list(_placemarks(tree, "", draft)))


def _placemarks(parent: Element, folder: str, draft: Draft) -> Iterator[Feature]:
    for element in parent.children:
        name = element.child_text("name")
        where = f"{draft.file}, line {element.line}" + (f" ({quoted(name)})" if name else "")
        _refuse_unreadable(element, where)
        if element.tag in ("kml", "Document", "Folder"):
            yield from _placemarks(element, name if element.tag == "Folder" else folder, draft)
        elif element.tag == "Placemark":
            blank = Feature("point", [], where, _properties(element), folder)
            features = list(_geometries(element, blank))
            if not features:
                draft.note(f"not carried over: the placemark {quoted(name)}, which has no place")
            yield from features
        elif element.tag in _PICTURES:
            draft.note(f"not carried over: the {element.tag} {quoted(name)}")


def _properties(placemark: Element) -> dict[str, str]:
    pairs = [(data, data.child_text("value")) for data in placemark.descendants("Data")]
    pairs += [(data, data.text) for data in placemark.descendants("SimpleData")]
    properties = {folded(data.attributes.get("name", "")): value for data, value in pairs}
    return properties | ({"name": name} if (name := placemark.child_text("name")) else {})


def _geometries(parent: Element, blank: Feature) -> Iterator[Feature]:
    for element in parent.children:
        _refuse_unreadable(element, blank.where)
        if element.tag == "MultiGeometry":
            yield from _geometries(element, blank)
        elif element.tag in ("Point", "LineString", "LinearRing", "Polygon"):
            feature = replace(blank, rings=[])
            if element.tag != "Point":
                feature.shape = "line" if element.tag == "LineString" else "polygon"
            holes = list(element.descendants("innerBoundaryIs"))
            outlines = list(element.descendants("outerBoundaryIs")) or [element]
            for boundary in outlines[:1] + holes:
                feature.rings += [_spots(c, feature) for c in boundary.descendants("coordinates")]
            if not feature.rings or not all(feature.rings):
                raise InputError(f"{blank.where}: this {element.tag} has no coordinates; delete it")
            yield feature


def _spots(coordinates: Element, feature: Feature) -> list[Spot]:
    spots = []
    for position in re.sub(" ?, ?", ",", " ".join(coordinates.text.split())).split():
        try:
            lon, lat, *height = map(float, position.rstrip(",").split(","))
            if len(height) > 1:
                raise ValueError
        except ValueError:
            raise InputError(
                f"{feature.where}: {quoted(position)} is not longitude,latitude[,height] with "
                "decimal points; correct it"
            ) from None
        spots.append(lat_lon(lat, lon, feature.where))
        feature.has_height |= any(height)
        if len(spots) > limits.CORNERS:
            raise InputError(f"{feature.where}: more than the limit of {limits.CORNERS:,} corners")
    return spots


def _refuse_unreadable(element: Element, where: object) -> None:
    if element.tag in _REFUSED:
        raise InputError(f"{where}: the {element.tag} is {_REFUSED[element.tag]}")
