from dataclasses import replace

import pytest
from ros.ground.heard import MISSION

from uav_router.onboard.pilot.crash_watch import CrashWatch
from uav_router.onboard.pilot.state import PilotState


def comes_down(speed_m_s, braking_m_s2, stop_at_m):
    """Whether that counts as a crash."""
    state, watch = PilotState(MISSION, 0), CrashWatch()
    state.started = True
    for tick in range(-100, 50):
        state.now = t = tick / 25
        braking_s = min(max(-t, 0), speed_m_s / braking_m_s2)
        sinking = braking_m_s2 * braking_s
        height = stop_at_m + sinking * braking_s / 2 + speed_m_s * max(-t - braking_s, 0)
        state.telemetry = replace(
            state.telemetry, armed=True, position=(0, 0, height), velocity=(0, 0, -sinking)
        )
        watch.check(state)
    return state.crashed


@pytest.mark.parametrize(
    ("speed_m_s", "braking_m_s2", "stop_at_m", "crashed"),
    [
        (9.0, 500, 0.0, True),  # a fall onto the ground
        (5.0, 500, 0.5, True),  # with a barometer that is a little off
        (1.5, 500, 0.0, False),  # a firm landing
        (9.0, 8, 1.0, False),  # a dive that the rotors catch
        (9.0, 500, 15.0, False),  # a glitch of the estimator, high up
    ],
)
def test_an_impact_is_told_from_a_landing(speed_m_s, braking_m_s2, stop_at_m, crashed):
    assert comes_down(speed_m_s, braking_m_s2, stop_at_m) is crashed
