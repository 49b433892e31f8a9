"""Places lie on the equator, where 0.001 degrees are 111.32 m east and 110.57 m north."""

import io
import zipfile

import pytest
import shapely

from uav_router.errors import InputError

ORIGIN = "origin: {lat: 0, lon: 10}\n"


def ring(lon, lat, half):
    steps = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
    return [[lon + east * half, lat + north * half] for east, north in steps]


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def kml_polygon(name, corners):
    text = " ".join(f"{lon},{lat}" for lon, lat in corners)
    outline = f"<outerBoundaryIs><LinearRing><coordinates>{text}</coordinates></LinearRing>"
    return (
        f"<Placemark><name>{name}</name><Polygon>{outline}</outerBoundaryIs></Polygon></Placemark>"
    )


def zipped(name, content):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return data.getvalue()


FIELD, SHED = ring(10, 0, 0.002), ring(10.001, 0, 0.0001)
MILL = feature("Point", [10, 0.001], Name="Mühle")
KML_MILL = (
    "<Placemark><name>Mühle</name><Point><coordinates>10, 0.001,0</coordinates></Point></Placemark>"
)
KML = kml(f"<Folder>{KML_MILL}</Folder>" + kml_polygon("a", SHED) + kml_polygon("b", FIELD))
SAME_SITE = {
    "a.geojson": collection(MILL, feature("Polygon", [SHED]), feature("Polygon", [FIELD])),
    "hole.json": collection(MILL, feature("MultiPolygon", [[FIELD, SHED]])),
    "a.kml": KML,
    "a.kmz": zipped("files/site.kml", KML.encode("utf-16")),
}


@pytest.mark.parametrize("name", SAME_SITE)
def test_one_site_in_every_format(load, write, name):
    write(name, SAME_SITE[name])
    mission = load(f"{ORIGIN}goals: {name}\narea: {name}\nobstacles: {name}")
    assert [(g.id, g.x, g.y) for g in mission.goals] == [("Mühle", 0, 110.574)]
    assert shapely.Polygon(mission.area).bounds == pytest.approx((-223, -221, 223, 221), abs=0.5)
    (shed,) = mission.obstacles
    assert shapely.Polygon(shed.polygon).bounds == pytest.approx((100, -11, 122, 11), abs=0.5)
    alone = load(SAME_SITE[name], name)
    assert (len(alone.goals), len(alone.area), len(alone.obstacles)) == (1, 4, 1)


def test_a_name_overrules_the_guess(load):
    zone = feature("Polygon", [FIELD], name="No-fly zone")
    mission = load(collection(MILL, zone, feature("Point", [10.01, 0])), "a.geojson")
    assert len(mission.obstacles) == 1


def test_roles_radii_and_lines(load):
    mission = load(
        collection(
            feature("Point", [10, 0], role="home"),
            feature("Point", [10, 0.001], name="obstacle light", dwell="2.5"),
            feature("Point", [10.001, 0], role="obstacle", radius=7),
            feature("LineString", [[10.002, 0], [10.002, 0.001]], name="wire (keep-out)"),
        ),
        "a.geojson",
    )
    assert [(g.id, g.dwell) for g in mission.goals] == [("obstacle light", 2.5)]
    assert (mission.vehicles[0].x, mission.vehicles[0].y) == (0, 0)
    assert mission.obstacles[0].circle.radius == 7
    assert shapely.Polygon(mission.obstacles[1].polygon).area == pytest.approx(111.6, abs=0.5)


def test_a_path_alone_gives_goals(load):
    path = feature("LineString", [[10, 0], [10, 0.001]], name="hedge")
    assert [goal.id for goal in load(path, "a.geojson").goals] == ["hedge-1", "hedge-2"]


def test_placemarks_with_one_name_are_numbered(load, notes):
    assert [goal.id for goal in load(kml(KML_MILL * 2), "a.kml").goals] == ["Mühle", "Mühle-2"]
    assert any("numbered" in note for note in notes)


def test_a_spreadsheet_as_excel_saves_it(load, write, notes):
    text = "Masts 2025;;;\r\n\r\nSite;Latitude;Longitude;Owner\r\nMühle;0,001;10;x\r\n;;;\r\n"
    write("s.csv", text.encode("cp1252"))
    mission = load(ORIGIN + "goals: [{file: s.csv, dwell: 3}, [5, 5]]")
    assert [(g.id, g.y, g.dwell) for g in mission.goals] == [("Mühle", 110.574, 3), ("g2", 5, 0)]
    assert any("'Owner'" in note for note in notes)


def test_a_swap_that_lands_near_a_pole_gets_a_note(load, notes):
    load("lat,lon\n-87.63,41.88", "s.csv")
    assert any("swapped" in note for note in notes)


def test_area_and_obstacles_from_spreadsheets(load, write):
    write("a.csv", "x,y\n0,0\n90,0\n90,90\n0,90")
    write("o.csv", "id,x,y,radius\nmast,70,70,4\nshed,30,30,\nshed,40,30,\nshed,40,40,")
    mission = load("goals: [[50, 20]]\narea: a.csv\nobstacles: o.csv")
    assert mission.area == ((0, 0), (90, 0), (90, 90), (0, 90))
    assert mission.obstacles[0].circle.radius == 4
    assert mission.obstacles[1].polygon == ((30, 30), (40, 30), (40, 40))


TWO_FIELDS = collection(
    *(feature("Point", [lon, 0]) for lon in (10, 10.01)),
    *(feature("Polygon", [ring(lon, 0, 0.001)]) for lon in (10, 10.01)),
)
REFUSED = [
    ("a.csv", "lat,lon\n-122.1,47.6", "line 2.*look swapped"),
    ("a.csv", "lat,lon\n8.5E,47.4N", "look swapped"),
    ("a.csv", "X,Y\n8.5462,47.3981\n8.5449,47.3990", "look like degrees"),
    ("a.csv", "id,x,y\na,1,2\na,3,4", "line 3.*'a' is repeated.*line 2"),
    ("a.csv", "name,height\na,4", "must name x and y"),
    ("a.xlsx", zipped("xl/workbook.xml", ""), "save the sheet as CSV"),
    ("a.kml", kml(kml_polygon("a", FIELD)), "no goals.*area: a.kml"),
    ("a.kml", kml(KML_MILL + "<NetworkLink/>"), "NetworkLink"),
    ("a.kml", kml("<Placemark><gx:Track/></Placemark>"), "Track"),
    ("a.kml", '<!DOCTYPE kml [<!ENTITY a "b">]>' + kml(KML_MILL), "entity"),
    ("a.kml", kml("<Folder>" * 100), "limit of 64 levels"),
    ("a.kml", "\n" + kml("<name>A & B</name>"), "line 2: not valid XML"),
    ("a.kmz", zipped("doc.kml", " " * 33_000_000), "limit of 32 MB"),
    ("a.kmz", zipped("doc.kml", KML)[:60], "cannot be unpacked"),
    ("a.geojson", collection(MILL) | {"crs": {"properties": {"name": "EPSG:3857"}}}, "3857"),
    ("a.geojson", collection(feature("Point", [47.6, -122.1])), "look swapped"),
    ("a.geojson", collection(MILL, feature("Point", [10, 0], role="obstacle")), "radius"),
    ("a.geojson", TWO_FIELDS, "most goals lie in polygons"),
]


@pytest.mark.parametrize(("name", "content", "cause"), REFUSED, ids=[r[2] for r in REFUSED])
def test_refusals(load, name, content, cause):
    with pytest.raises(InputError, match=cause):
        load(content, name)
