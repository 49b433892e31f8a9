import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from uav_router.onboard.link import Command, LinkMode
from uav_router.ros.px4.guard import Guard, with_drag
from uav_router.vehicle.airframe import bundled_airframes

X500 = bundled_airframes()["x500"]
DT = 0.04
vectors = st.tuples(*[st.floats(-1e6, 1e6) | st.sampled_from([math.nan, math.inf])] * 3)


def circling(t):
    """10 m round at 5 m/s, which takes 2.5 m/s²."""
    c, s = math.cos(t / 2), math.sin(t / 2)
    return Command(
        LinkMode.FLY, (10 * c, 10 * s, 5.0), (-5 * s, 5 * c, 0.0), (-2.5 * c, -2.5 * s, 0.0)
    )


def test_a_trajectory_within_the_limits_passes_unchanged():
    guard = Guard(X500, 0.0, circling(0).position, circling(0).velocity)
    for tick in range(1, 200):
        wanted = circling(tick * DT)
        passed = guard.follow(tick * DT, wanted)
        assert passed.position == pytest.approx(wanted.position, abs=1e-9)
        assert passed.velocity == pytest.approx(wanted.velocity, abs=1e-9)
    assert passed.acceleration == pytest.approx(wanted.acceleration, abs=1e-9)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(vectors, vectors, vectors), min_size=1, max_size=4))
def test_no_command_takes_the_setpoint_past_the_limits(commands):
    guard = Guard(X500, 0.0, (0.0, 0.0, 5.0), (0.0, 0.0, 0.0))
    for tick in range(50 * len(commands)):
        before = guard.setpoint
        after = guard.follow((tick + 1) * DT, Command(LinkMode.FLY, *commands[tick // 50]))
        assert math.dist(before.position[:2], after.position[:2]) <= 1.06 * X500.max_speed_m_s * DT
        assert -X500.descent_m_s - 1e-9 <= after.velocity[2] <= X500.climb_m_s + 1e-9
        change = math.dist(before.velocity[:2], after.velocity[:2])
        assert change <= 1.06 * X500.max_acceleration_m_s2 * DT
        assert math.hypot(*after.acceleration[:2]) <= X500.max_acceleration_m_s2 + 1e-9
        jerk = math.dist(before.acceleration[:2], after.acceleration[:2]) / DT
        assert jerk <= X500.max_jerk_m_s3 + 1e-6


def test_drag_is_fed_forward_up_to_the_tilt_limit():
    cruise = Command(LinkMode.FLY, velocity=(10.0, 0.0, 0.0))
    assert with_drag(X500, cruise) == pytest.approx((0.248 * 10 / 2.064, 0, 0))
    draggy = X500.model_copy(update={"rotor_drag_n_s_m": 5.0})
    assert with_drag(draggy, cruise) == pytest.approx((9.80665, 0, 0))  # 45°
