import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Proj
from ros.px4.bench import mission

from uav_router.errors import InputError
from uav_router.ros.px4.origin import origin_of
from uav_router.ros.px4.projection import SphereMap

metres = st.floats(-2e4, 2e4)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.floats(-85, 85), st.sampled_from([-180.0, -70.0, 8.5, 179.99]), metres, metres)
def test_it_agrees_with_proj(lat, lon, east, north):
    reference = Proj(proj="aeqd", lat_0=lat, lon_0=lon, R=6_371_000)
    there = SphereMap(lat, lon).to_lat_lon(east, north)
    assert reference(there[1], there[0]) == pytest.approx((east, north), abs=0.01)
    assert SphereMap(lat, lon).to_east_north(*there) == pytest.approx((east, north), abs=1e-6)


def test_only_a_simulation_does_without_an_origin():
    assert origin_of(mission(origin=None), simulated=True).lat == pytest.approx(47.4, abs=0.01)
    with pytest.raises(InputError, match="no origin"):
        origin_of(mission(origin=None), simulated=False)
