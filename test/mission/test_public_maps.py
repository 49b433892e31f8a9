"""Authorities' zones and OpenStreetMap. On the equator 0.001 degrees are 111.32 m east."""

import json
import random
from pathlib import Path

import pytest
import shapely
from mission.test_maps_and_sheets import collection, feature, ring

from uav_router.errors import InputError
from uav_router.mission.load import load_mission, mission_json
from uav_router.mission.zones import obstacle_shape

CASES = Path(__file__).parent / "cases"
JOB = "origin: {lat: 0, lon: 10}\ngoals: [[0, 0], [300, 0]]\nvehicles: [[0, -20]]\n"
BETWEEN = ring(10.001, 0, 0.0002)


@pytest.fixture
def among(write, load):
    """The job, with this file as its obstacles."""

    def read(content, name="zones.json", more=""):
        write(name, content)
        return load(f"{JOB}obstacles: {name}\n{more}")

    return read


def zone(kind="PROHIBITED", corners=BETWEEN, **layer):
    found = feature("Polygon", [corners], type=kind)
    found["geometry"] |= {"layer": layer} if layer else {}
    return found


def bounds(obstacle):
    return [round(value) for value in obstacle_shape(obstacle).bounds]


@pytest.mark.parametrize(("name", "count"), [("ed269", 1), ("ed318", 2)])
def test_a_prohibited_circle_is_kept_out_of_and_is_never_a_goal(name, count):
    obstacles = load_mission(CASES / f"{name}_obstacles.yaml").obstacles
    assert len(obstacles) == count
    assert bounds(obstacles[0]) == [35, -40, 115, 40]
    with pytest.raises(InputError, match=f"no goals.*`obstacles: {name}_zones.json`"):
        load_mission(CASES / f"{name}_zones.json")


def test_ed269_gives_its_radius_in_the_unit_of_its_heights(among):
    volume = {"uomDimensions": "FT", "upperLimit": "100", "upperVerticalReference": "AGL"}
    volume["horizontalProjection"] = {"type": "Circle", "center": [10.001, 0], "radius": 100}
    (obstacle,) = among(
        {"features": [{"restriction": "PROHIBITED", "geometry": [volume]}]}
    ).obstacles
    assert (obstacle.circle.radius, obstacle.height) == pytest.approx((30.48, 30.48))


@pytest.mark.parametrize(
    ("layer", "heights", "said"),
    [
        ({"upper": 200, "upperReference": "AGL", "uom": "ft"}, [60.96], ""),
        ({"upper": 60, "upperReference": "AMSL"}, [None], "closed at every height"),
        ({"lower": 900, "lowerReference": "AMSL"}, [None], "closed from the ground up"),
        ({"lower": 50, "lowerReference": "AGL"}, [None], "begins 50 m above the ground"),
        ({"lower": 120, "lowerReference": "AGL"}, [None], "at least 1 m lower"),
        ({"lower": 400, "lowerReference": "AGL", "uom": "ft"}, [], "above the ceiling"),
    ],
)
def test_vertical_limits_count_only_where_they_are_sure(among, notes, layer, heights, said):
    mission = among(collection(zone(**layer)))
    assert [obstacle.height for obstacle in mission.obstacles] == pytest.approx(heights)
    assert said in "\n".join(notes)


def test_each_geometry_of_a_zone_has_its_own_layer(among):
    low = zone(upper=30, upperReference="AGL")["geometry"]
    high = zone(corners=ring(10.001, 0, 0.0005), lower=60, lowerReference="AGL")["geometry"]
    stacked = zone() | {"geometry": {"type": "GeometryCollection", "geometries": [low, high]}}
    assert [o.height for o in among(collection(stacked), more="ceiling: 50").obstacles] == [30]
    assert [o.height for o in among(collection(stacked)).obstacles] == [30, None]


def test_only_a_zone_with_no_restriction_is_open(among, notes):
    kinds = ("NO_RESTRICTION", "REQ_AUTHORIZATION", "CONDITIONAL", "USPACE", "PROHIBITED")
    assert len(among(collection(*map(zone, kinds))).obstacles) == 4
    assert "1 zone with no restriction" in notes[0]
    assert "3 obstacles: a zone that is not marked as prohibited" in notes[1]
    assert among(collection(zone("NO_RESTRICTION"))).obstacles == ()


def test_a_prohibited_zone_comes_along_with_the_goals_of_its_file(write, load):
    write("both.json", collection(feature("Point", [10, 0]), zone()))
    mission = load("goals: both.json")
    assert (len(mission.goals), len(mission.obstacles)) == (1, 1)


def test_a_zone_that_cannot_be_read_stops_the_mission(among):
    with pytest.raises(InputError, match=r"zones.json, line \d+, features\[0\].*radius: expected"):
        among(collection(feature("Point", [10.001, 0], type="PROHIBITED")))
    with pytest.raises(InputError, match="'NM' is not known; give M or FT"):
        among(collection(zone(upper=1, uom="NM")))


def test_a_zone_that_crosses_itself_is_kept_out_of_whole(among):
    a, b, c, d, _ = BETWEEN
    (obstacle,) = among(collection(zone(corners=[a, c, b, d, a]))).obstacles
    assert obstacle_shape(obstacle).area == pytest.approx(44.53 * 44.23, rel=0.01)


def test_a_zone_as_large_as_a_country_is_cut_to_the_mission(among):
    north_of_the_job = [[5, 0.001], [15, 0.001], [15, 8], [5, 8], [5, 0.001]]
    mission = among(collection(zone(corners=north_of_the_job)))
    west, south, east, north = bounds(mission.obstacles[0])
    assert south == 111
    assert shapely.box(west, -1000, east, north).contains(shapely.Polygon(mission.area))


def test_far_zones_are_counted_and_a_stored_mission_loads_back(notes, load):
    mission = load_mission(CASES / "national_zones.yaml", notes=notes)
    assert [bounds(obstacle) for obstacle in mission.obstacles] == [[60, -20, 90, 20]]
    assert "left out: 1 obstacle far from the goals" in notes[0]
    assert load(mission_json(mission), "stored.json") == mission


def test_the_limit_on_obstacles_counts_only_those_nearby(among):
    far = [feature("Polygon", [ring(11 + n / 1000, 0, 0.0002)]) for n in range(5100)]
    assert len(among(json.dumps(collection(*far, zone()))).obstacles) == 1


def test_swapped_coordinates_are_refused_and_not_left_out_as_far(among):
    with pytest.raises(InputError, match="look swapped"):
        among(collection(feature("Polygon", [ring(0, 10.001, 0.0002)])))


@pytest.mark.parametrize("seed", range(10))
def test_no_zone_that_is_left_out_comes_near_the_area(among, seed):
    draw = random.Random(seed)
    squares = [
        (draw.uniform(-0.02, 0.02), draw.uniform(0.009, 0.03), draw.uniform(0.0002, 0.008))
        for _ in range(30)
    ]
    squares.append((0.0015, 0.0, 0.001))
    zones = [zone(corners=ring(10 + east, north, half)) for east, north, half in squares]
    mission = among(
        collection(*zones), more="" if seed % 2 else "area: [[-50, -50], [900, -50], [0, 900]]"
    )
    kept = shapely.union_all([obstacle_shape(obstacle) for obstacle in mission.obstacles])
    near = shapely.Polygon(mission.area).buffer(50)
    for east, north, half in squares:
        corners = [(x * 111_319.5, y * 110_574.3) for x, y in ring(east, north, half)]
        assert shapely.Polygon(corners).intersection(near).difference(kept.buffer(0.5)).is_empty


def test_of_an_openstreetmap_site_only_the_building_is_an_obstacle(notes):
    (building,) = load_mission(CASES / "osm_obstacles.yaml", notes=notes).obstacles
    assert (bounds(building), building.height) == ([60, -20, 90, 20], 6)
    assert "2 features" in notes[0] and "highway=footway" in notes[0]


@pytest.mark.parametrize(
    ("tags", "height"),
    [
        ({"height": "12.5"}, 12.5),
        ({"height": "12 m", "building:levels": "1"}, 12),
        ({"height": "100 ft"}, 30.48),
        ({"height": "10'6\""}, 3.2004),
        ({"building:levels": "3", "roof:levels": "1"}, 18),
        ({"height": "10;40", "building:levels": "1"}, None),
        ({}, None),
    ],
)
def test_a_buildings_height_comes_from_its_tags(among, tags, height):
    (building,) = among(collection(feature("Polygon", [BETWEEN], building="yes", **tags))).obstacles
    assert building.height == pytest.approx(height)


def test_masts_cables_and_what_the_user_drew_are_not_left_out(among):
    mission = among(
        collection(
            feature("Point", [10.001, 0], man_made="mast", height="40"),
            feature("LineString", [[10.002, -0.001], [10.002, 0.001]], power="line", height="20"),
            feature("Polygon", [BETWEEN], leisure="park", name="keep-out"),
            feature("Polygon", [BETWEEN]),
            feature("Polygon", [BETWEEN], leisure="park", building="no"),
        )
    )
    assert [obstacle.height for obstacle in mission.obstacles] == [40, None, None, None]
    assert bounds(mission.obstacles[1]) == [213, -121, 233, 121]


NODES = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>\n' for n, (x, y) in enumerate(BETWEEN[:4]))
TAGS = '<tag k="building" v="yes"/><tag k="height" v="9"/>'
PATH = '<way id="7"><nd ref="0"/><nd ref="99"/><tag k="highway" v="path"/></way>'


def way(number, nodes, tags=""):
    return f'<way id="{number}">' + "".join(f'<nd ref="{n}"/>' for n in nodes) + f"{tags}</way>\n"


MEMBERS = "".join(f'<member type="way" ref="{n}" role="outer"/>' for n in (1, 2))
RELATION = f'<relation id="1">{MEMBERS}{TAGS}</relation>'
OVERPASS = {"type": "way", "id": 1, "tags": {"building": "yes", "height": "9"}}
OVERPASS["geometry"] = [{"lon": x, "lat": y} for x, y in BETWEEN]


@pytest.mark.parametrize(
    "content",
    [
        f"<osm>{NODES}{way(1, '01230', TAGS)}{PATH}</osm>",
        f"<osm>{NODES}{way(1, '012')}{way(2, '032')}{RELATION}</osm>",
        {"elements": [OVERPASS]},
    ],
    ids=["way", "relation", "overpass"],
)
def test_openstreetmaps_own_files(among, content):
    (building,) = among(content, "site.osm" if isinstance(content, str) else "site.json").obstacles
    assert (bounds(building), building.height) == ([89, -22, 134, 22], 9)


def test_a_building_whose_corners_are_missing_is_refused(among):
    with pytest.raises(InputError, match=r"site.osm, line 5: the file lacks some corners"):
        among(f"<osm>{NODES}{way(1, '01830', TAGS)}</osm>", "site.osm")
