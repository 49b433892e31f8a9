import pytest

from uav_router.errors import InputError
from uav_router.mission.wind_file import read_wind


@pytest.mark.parametrize(
    "text",
    [
        "t,east,north\n0,5,0\n30,0,-2.5",
        "Mast 2\nTime;U;V\n0;5;0\n30;0;-2,5",
        "time (min),Wind speed (km/h),Direction\n0,18,270\n0.5,9,0",
        "timestamp,speed,dir\n2025-06-30 14:05:00,5,W\n2025-06-30 14:05:30,2.5,N",
        "t,x,y,speed,from\n1751292300,7,7,5,270\n1751292330,7,7,2.5,360",
        "t,east,north\n0,5,0\n10,NaN,\n30,0,-2.5",
    ],
)
def test_the_same_wind_however_it_is_written(write, text):
    assert read_wind(write("w.csv", text)) == ((0, 5, 0), (30, 0, -2.5))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("t,east,north\n5,1,1\n4,1,1", "line 3: time goes back"),
        ("t,east,north\n0,1,1\n1,-999,1", "line 3.*60 m/s"),
        ("t,speed\n0,1", "t, east and north, or t, speed and from"),
        ("t,east,north\n45838.5868,1,1\n45838.5872,1,1", "count of days"),
        ("t,east,north\n0,1,", "no row"),
    ],
)
def test_refusals(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_wind(write("w.csv", text))
