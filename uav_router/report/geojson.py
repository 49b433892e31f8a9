"""A run's tracks as GeoJSON (RFC 7946), for GIS tools and web maps."""

from typing import Any

import numpy as np

from uav_router.errors import InputError
from uav_router.mission.frame import Frame
from uav_router.report import tracks
from uav_router.report.run import Run


def tracks_geojson(run: Run) -> dict[str, Any]:
    """A line for each vehicle that flew, and a point for each one that stayed on its pad.

    GeoJSON's third coordinate is the height above the ellipsoid, which a run does not know. So
    heights above the ground go in the properties, one for each position, as do the times.
    """
    if run.mission.origin is None:
        raise InputError(
            "this run's mission has no `origin`, so its tracks have no latitude and longitude; "
            "add `origin: {lat: ..., lon: ...}` to the mission and fly it again"
        )
    frame = Frame(run.mission.origin)
    features = []
    for vehicle, whole in zip(run.vehicles, run.tracks, strict=True):
        if not len(whole):
            continue
        track = whole[:1] if vehicle.stayed_on_pad else whole
        places = (frame.to_lat_lon(x, y) for x, y in track[:, [tracks.X, tracks.Y]].tolist())
        features.append(
            {
                "type": "Feature",
                "geometry": _geometry([[round(lon, 8), round(lat, 8)] for lat, lon in places]),
                "properties": {
                    "vehicle": vehicle.id,
                    "energy_j": vehicle.energy_j,
                    "energy_source": "measured" if run.measured else "modelled",
                    "distance_m": vehicle.distance_m,
                    "times_s": track[:, tracks.T].round(3).tolist(),
                    "heights_m": (track[:, tracks.Z] - tracks.ground_under(run.mission, track))
                    .round(3)
                    .tolist(),
                },
            }
        )
    return {"type": "FeatureCollection", "features": features}


def _geometry(positions: list[list[float]]) -> dict[str, Any]:
    if len(positions) == 1:
        return {"type": "Point", "coordinates": positions[0]}
    # A line that jumps across the antimeridian would be drawn round the world.
    jumps = np.flatnonzero(np.abs(np.diff([lon for lon, _ in positions])) > 180) + 1
    if not len(jumps):
        return {"type": "LineString", "coordinates": positions}
    cuts = zip([0, *jumps], [*jumps, len(positions)], strict=True)
    parts = [positions[start:end] for start, end in cuts]
    return {"type": "MultiLineString", "coordinates": [p * 2 if len(p) == 1 else p for p in parts]}
