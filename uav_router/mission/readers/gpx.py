"""GPX 1.0 and 1.1: waypoints, routes and tracks."""

from uav_router.files.wording import quoted
from uav_router.files.xml_tree import Element
from uav_router.mission.draft import Draft, Spot, lat_lon
from uav_router.mission.readers.features import Feature, add_features
from uav_router.mission.readers.json_parts import as_number


def read_gpx(root: Element, draft: Draft) -> None:
    """Adds waypoints as points and tracks as lines.

    If goals are wanted, a route's points are read like waypoints, since they have names too.
    Otherwise a route is a line.
    """
    points = list(root.descendants("wpt"))
    lines = [
        (track, list(segment.descendants("trkpt")))
        for track in root.descendants("trk")
        for segment in track.descendants("trkseg")
    ]
    if "goals" in draft.wanted:
        seen = {_place(point) for point in points}
        for point in root.descendants("rtept"):
            if _place(point) not in seen:
                seen.add(_place(point))
                points.append(point)
    else:
        lines += [(route, list(route.descendants("rtept"))) for route in root.descendants("rte")]
    features = [_feature(point, [point], draft) for point in points]
    features += [_feature(owner, corners, draft) for owner, corners in lines if corners]
    add_features(draft, features)
    if next(root.descendants("ele"), None):
        draft.note("elevations are not carried over, since they are usually the ground's")


def _place(point: Element) -> tuple[str | None, ...]:
    return point.attributes.get("lat"), point.attributes.get("lon")


def _feature(owner: Element, points: list[Element], draft: Draft) -> Feature:
    name = owner.child_text("name")
    where = f"{draft.file}, line {owner.line}" + (f" ({quoted(name)})" if name else "")
    spots = [_spot(point, f"{draft.file}, line {point.line}") for point in points]
    properties = {"name": name, "type": owner.child_text("type")}
    return Feature("line" if len(spots) > 1 else "point", [spots], where, properties)


def _spot(point: Element, where: str) -> Spot:
    lat, lon = (as_number(point.attributes.get(key), f"{where}, {key}") for key in ("lat", "lon"))
    return lat_lon(lat, lon, where)
