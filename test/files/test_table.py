import pytest

from uav_router.errors import InputError
from uav_router.files.numbers import parse_degrees
from uav_router.files.table import Table
from uav_router.files.units import METRES

COLUMNS = {"id": ["name"], "x": ["easting"], "y": ["northing"], "t": ["time"]}


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y\na,1.5,-2\nb,1250.25,4",
        "id;x;y\na;1,5;-2\nb;1250,25;4",
        "id;x;y\na;1,5;-2\nb;1.250,25;4",
        'id,x,y\na,1.5,-2\nb,"1,250.25",4',
        'id,x,y\na,"1,5",\u22122\nb,"1 250,25",4',
        "sep=;\nid;x;y\na;1.5;-2\nb;1250.25;4",
        "NAME\tEasting (m)\tNorthing_m\na\t1.5\t-2\nb\t1250.25\t4",
        "  id    x       y\n  a     1.5     -2\n  b     1250.25 4",
        "Sites by name, x and y\n\n,,\nid,x,y,\n,,\na,1.5,-2,\n\nb,1250.25,4\n,,\n",
        "# id,x,y\n,m,m\na,1.5,-2\n# moved, see the log\nb,1250.25,4",
        'y , "id" , x\n-2 , "a" , 1.5\ny , "id" , x\n4 , "b" , 1250.25',
        "id,x [km],y (cm)\na,0.0015,-200\nb,1.25025,400",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text):
    table = Table(text, "f.csv", COLUMNS)
    assert table.texts("id") == ["a", "b"]
    assert table.numbers("x", METRES) == pytest.approx([1.5, 1250.25])
    assert table.numbers("y", METRES) == pytest.approx([-2, 4])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x;y\n1.200;3,5", "line 2, column 'x': '1.200' is ambiguous"),
        ("x,y\n1,5,2,5", "line 2: more cells"),
        ("Title\nx,y\n1,2\n\nabout 3,4", "line 5, column 'x': 'about 3' is not a number"),
        ("x,y\n,2", "line 2.*no value"),
        ("x,y\ninf,2", "not a number"),
        ('id,x\n"a,1\nb,2', "line 2.*quotation mark"),
        ("x,X,y\n1,2,3", "both mean x"),
        ("1,2\n3,4", "no header"),
        ("x,y\n", "no rows"),
        ("id,y\na,1", "must name 'x'"),
        ("x (mph),y\n1,2", "unit"),
        ("id,x\na,1\nb,2\nTotal,3", "line 4: this row holds totals"),
    ],
)
def test_doubtful_tables_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        Table(text, "f.csv", COLUMNS).numbers("x", METRES)


def test_a_place_may_be_called_total():
    assert Table("id,x\na,1\nb,2\nTotal,7", "f", COLUMNS).texts("id")[-1] == "Total"


@pytest.mark.parametrize(
    "text",
    [
        "time (ms)\n0\n90000",
        "t\n14:05:00\n14:06:30",
        "t\n2025-06-30T23:59:00Z\n2025-07-01T02:00:30+02:00",
        "t,x\n6/7/2025 11:59:00 AM,1\n6/7/2025 12:00:30 PM,1",
    ],
)
def test_times(text):
    assert Table(text, "f", COLUMNS).seconds("t").tolist() == [0, 90]


@pytest.mark.parametrize("rows", ["05:30,1\n05:40,1", "6/7/2025 23:59,1\n7/7/2025 00:01,1"])
def test_ambiguous_times_are_refused(rows):
    with pytest.raises(InputError, match=r"ambiguous|could be"):
        Table(f"t,x\n{rows}", "f", COLUMNS).seconds("t")


@pytest.mark.parametrize("cell", ["-33.51", "-33,51", "33.51° S", "33°30'36\"S", "S 33 30.6"])
def test_angles(cell):
    assert parse_degrees(cell, "NS") == pytest.approx(-33.51)
