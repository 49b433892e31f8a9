import json

import pytest
from report.scripted import eventful_run

from uav_router.errors import InputError
from uav_router.report.geojson import tracks_geojson

METRES_A_DEGREE = 111_319.49  # along the equator


def test_tracks_become_lines_with_longitude_first():
    collection = tracks_geojson(eventful_run(origin={"lat": 0, "lon": 10}))
    first, lost, idle = json.loads(json.dumps(collection, allow_nan=False))["features"]
    assert first["geometry"]["type"] == "LineString"
    assert first["geometry"]["coordinates"][100] == pytest.approx(
        [10 + 40 / METRES_A_DEGREE, 0], abs=1e-8
    )
    properties = first["properties"]
    assert (properties["vehicle"], properties["energy_j"]) == ("u1", 2000)
    assert (properties["times_s"][100], properties["heights_m"][100]) == (10, 10)
    assert len(lost["geometry"]["coordinates"]) == 61
    assert idle["geometry"]["type"] == "Point"


def test_a_track_is_cut_at_the_antimeridian():
    run = eventful_run(origin={"lat": 0, "lon": 180 - 20.2 / METRES_A_DEGREE})
    parts = tracks_geojson(run)["features"][0]["geometry"]["coordinates"]
    assert [{lon > 0 for lon, _ in part} for part in parts] == [{True}, {False}, {True}]
    assert sum(map(len, parts)) == 201


def test_without_an_origin_the_remedy_is_named():
    with pytest.raises(InputError, match="add `origin"):
        tracks_geojson(eventful_run())
