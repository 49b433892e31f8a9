"""Rasters of a known ground, as GIS tools write them."""

import json

import numpy as np
import pyproj
import pytest
import rasterio
from rasterio.transform import Affine

from uav_router import InputError, load_mission
from uav_router.mission.load import mission_json

LAT, LON = 46.5, 7.5
EARTH = pyproj.Geod(ellps="WGS84")
PLACES = [(0, 0), (190, -80), (-95, 140)]


def true_height(x, y):
    return 800 + 0.1 * x - 0.05 * y


def raster(path, crs, cell, size=81, unit_m=1.0, spoil=None, driver="GTiff", **profile):
    """Of the true ground, centred on the origin."""
    to_crs = pyproj.Transformer.from_crs(4326, pyproj.CRS(crs).to_2d(), always_xy=True)
    east, north = to_crs.transform(LON, LAT)
    steps = (np.arange(size) - size // 2) * cell
    lon, lat = to_crs.transform(*np.meshgrid(east + steps, north - steps), direction="INVERSE")
    bearing, _, distance = EARTH.inv(0 * lon + LON, 0 * lat + LAT, lon, lat)
    x, y = distance * np.sin(np.radians(bearing)), distance * np.cos(np.radians(bearing))
    heights = true_height(x, y) / unit_m
    if spoil:
        spoil(heights, x, y)
    transform = Affine(cell, 0, east - size * cell / 2, 0, -cell, north + size * cell / 2)
    profile = {"crs": crs, "dtype": "float32", "transform": transform, **profile}
    with rasterio.open(path, "w", driver, size, size, 1, **profile) as file:
        file.write(heights.astype("float32"), 1)
    return path


def load(tmp_path, ground, notes=None, **keys):
    area = [[-100, -100], [200, -100], [200, 150], [-100, 150]]
    keys = {"origin": {"lat": LAT, "lon": LON}, "area": area, "goals": [[50, 0]], **keys}
    (tmp_path / "job.json").write_text(json.dumps({"ground": ground, **keys}))
    return load_mission(tmp_path / "job.json", notes=notes)


def is_true(mission, within_m=0.03):
    found = [mission.ground.elevation + mission.ground_at(float(x), float(y)) for x, y in PLACES]
    return found == pytest.approx([true_height(*place) for place in PLACES], abs=within_m)


@pytest.mark.parametrize(
    ("name", "crs", "cell"),
    [
        ("a.tif", "EPSG:4326", 1e-4),
        ("a.tif", "EPSG:2056", 8),
        ("a.TIFF", "EPSG:3857", 12),
        ("a.tif", "EPSG:32634", 8),  # two zones away, so its grid is turned by 10 degrees
        ("a.asc", "EPSG:32632", 8),
    ],
)
def test_any_crs_gives_the_same_ground_and_a_stored_mission_needs_no_raster(
    tmp_path, name, crs, cell
):
    path = raster(tmp_path / name, crs, cell, driver="AAIGrid" if name == "a.asc" else "GTiff")
    mission = load(tmp_path, name)
    assert is_true(mission)
    path.unlink()
    (tmp_path / "stored.json").write_text(mission_json(mission))
    assert load_mission(tmp_path / "stored.json") == mission


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_asc_that_an_editor_has_saved_again_gives_the_same_ground(tmp_path, encoding):
    path = raster(tmp_path / "a.asc", "EPSG:32632", 8, driver="AAIGrid")
    path.write_text(path.read_text(), encoding=encoding, newline="\r\n")
    assert is_true(load(tmp_path, "a.asc"))


def test_an_srtm_tile_is_placed_by_its_name(tmp_path):
    rows, columns = np.mgrid[:1201, :1201]  # from the north-west, 3 seconds of arc apart
    (500 + 2 * columns - rows).astype(">i2").tofile(tmp_path / "N46E007.hgt")
    mission = load(tmp_path, "N46E007.hgt")
    assert mission.ground.elevation == 500 + 2 * 600 - 600
    assert mission.ground_at(0.0, 92.64) == pytest.approx(1, abs=0.01)
    assert mission.ground_at(63.97, 0.0) == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("where", ["band", "crs", "mission"])
def test_feet_are_converted_where_they_are_stated(tmp_path, where):
    path = raster(
        tmp_path / "a.tif", "EPSG:32632+8228" if where == "crs" else "EPSG:32632", 8, unit_m=0.3048
    )
    if where == "band":
        with rasterio.open(path, "r+") as file:
            file.units = ("ft",)
    assert is_true(load(tmp_path, {"file": "a.tif", "unit": "ft" if where == "mission" else None}))


def test_a_fine_raster_is_thinned_and_vehicles_still_clear_its_peaks(tmp_path):
    def mast(heights, x, y):
        heights[np.hypot(x - 30, y - 40) < 0.3] += 6

    raster(tmp_path / "a.tif", "EPSG:32632", 0.3, size=1501, spoil=mast)
    mission = load(tmp_path, "a.tif", notes := [])
    assert is_true(mission) and "cells are taken as one" in notes[-1]
    assert mission.surface.height_at(30.0, 40.0) + 800 >= true_height(30, 40) + 6


@pytest.mark.parametrize("value", [-9999, np.nan, -32768])
def test_a_hole_is_refused_with_its_place_but_only_in_the_area(tmp_path, value):
    def hole(heights, x, y):
        heights[np.hypot(x - 160, y - 80) < 5] = value

    raster(tmp_path / "a.tif", "EPSG:32632", 8, spoil=hole, nodata=-9999)
    with pytest.raises(
        InputError, match=r"a\.tif: it has no height at x = 1[56]\d m, y = [78]\d m"
    ):
        load(tmp_path, "a.tif")
    assert load(tmp_path, "a.tif", area=[[-100, -100], [200, -100], [-100, 150]]).ground


def test_what_cannot_serve_as_ground_is_refused_by_name(tmp_path):
    raster(tmp_path / "small.tif", "EPSG:32632", 2)
    raster(tmp_path / "bare.asc", "EPSG:32632", 8, driver="AAIGrid")
    (tmp_path / "bare.prj").unlink()
    whole = raster(tmp_path / "whole.tif", "EPSG:32632", 8).read_bytes()
    (tmp_path / "cut.tif").write_bytes(whole[: len(whole) // 3])
    (tmp_path / "text.tif").write_text('<VRTDataset rasterXSize="9" rasterYSize="9"></VRTDataset>')
    for name, words in {
        "small.tif": "does not cover the area at x = ",
        "bare.asc": "where on Earth",
        "cut.tif": "cannot be read",
        "text.tif": "cannot be read",
        "none.tif": "no such file",
    }.items():
        with pytest.raises(InputError, match=f"{name}: .*{words}"):
            load(tmp_path, name)
    with pytest.raises(InputError, match="add `origin"):
        load(tmp_path, "whole.tif", origin=None)


def test_a_cliff_that_leaves_no_room_under_the_ceiling_is_named(tmp_path):
    def cliff(heights, x, y):
        heights[x > 120] += 200

    raster(tmp_path / "a.tif", "EPSG:32632", 8, spoil=cliff)
    with pytest.raises(InputError, match=r"steep ground near x = 1\d\d m"):
        load(tmp_path, "a.tif")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"goals": [{"x": 1, "y": 1, "height": "high"}]}, r"goals\[0\]\.height: expected a number"),
        ({"goals": [{"x": 1, "y": 1, "frame": "origin"}]}, "add height"),
        ({"position_error": -1}, "position_error"),
        ({"position_error": 25}, "could touch the ground"),
        ({"vehicles": 30, "finish": "stop"}, "height of its own"),
        (
            {"simulation": {"orders": [{"at": 1, "pause": "uav9"}]}},
            r"orders\[0\]\.pause: there is no",
        ),
        ({"simulation": {"orders": [{"at": 1}]}}, "exactly one of pause"),
        ({"simulation": {"orders": [{"add_goal": [1, 2]}]}}, "needs an `id`"),
    ],
)
def test_bad_heights_errors_and_orders_are_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, None, **keys)


def test_orders_take_degrees_and_are_stored_in_metres(tmp_path):
    zone = {"circle": {"lat": LAT + 0.0009, "lon": LON, "radius": 9}}
    orders = [{"at": 5, "keep_out": zone}, {"at": 6, "return": "all"}]
    mission = load(tmp_path, None, simulation={"orders": orders}, position_error=2)
    assert mission.simulation.orders[0].keep_out.circle.y == pytest.approx(100, abs=0.1)
    assert mission.goal_radius == 3
    (tmp_path / "stored.json").write_text(mission_json(mission))
    assert load_mission(tmp_path / "stored.json") == mission
