from dataclasses import replace

import pytest
from ros.ground.heard import MISSION

from uav_router.airspace.protocol import Record
from uav_router.onboard.link import LinkMode
from uav_router.onboard.messages import FlightPhase
from uav_router.onboard.pilot.crash_watch import CrashWatch
from uav_router.onboard.pilot.state import PilotState


def fall(speed, braking, stop_m, then=0, wanted_m=20, ours=True, disarms_at=99, gap=(0, 0), up=1):
    """What the pilot says of a fall that ends at time 0, after which it climbs at `then`."""
    state, watch = PilotState(MISSION, 0, Record.blank(0, 2, 1)), CrashWatch()
    state.started, state.phase = True, FlightPhase.CRUISE
    state.setpoint.mode = LinkMode.FLY
    state.setpoint.anchor(0, (0, 0, wanted_m))
    for tick in range(-150, 150):
        state.now = now = tick / 25
        t = gap[0] if gap[0] < now < gap[1] else now
        braking_s = min(max(-t, 0), speed / braking)
        sinking = braking * braking_s
        height = stop_m + sinking * braking_s / 2 + speed * max(-t - braking_s, 0)
        state.telemetry = replace(
            state.telemetry,
            armed=now < disarms_at,
            engaged=ours and now < disarms_at,
            position=(0, 0, height + then * max(t, 0)),
            velocity=(0, 0, then if t > 0 else -sinking),
            thrust_axis=(0, 0, up if t > 0 else 1),
            age_s=now - t,
        )
        watch.check(state)
    return [event.text for event in state.outbox]


@pytest.mark.parametrize(
    "flight",
    [
        {"stop_m": 0.0},
        {"stop_m": 6.0},  # a roof, a slope, or a barometer that has drifted
        {"stop_m": 0.0, "then": 0.6, "up": -1},  # it thrashes about, and its estimate drifts
        {"stop_m": 0.0, "ours": False, "disarms_at": 4},  # in a failsafe
        {"stop_m": 0.0, "wanted_m": 0.0, "disarms_at": 2},  # while it lands
        {"stop_m": 0.0, "disarms_at": -5},  # after the kill switch, from high up
    ],
)
def test_an_impact_is_a_crash(flight):
    assert fall(9.0, 500, **flight) == ["has crashed: it hit something, falling at 9.0 m/s"]


def test_a_slow_fall_to_the_ground_is_a_crash_too():
    assert fall(3.5, 500, 0.5) == ["has crashed: it is on the ground, and was to fly at 20 m"]


@pytest.mark.parametrize(
    "flight",
    [
        {"speed": 1.5, "braking": 500, "stop_m": 0, "wanted_m": 0, "disarms_at": 2},  # a landing
        {"speed": 5, "braking": 15, "stop_m": 0.2, "then": 2},  # a dive that the rotors catch
        {"speed": 9, "braking": 500, "stop_m": 19.5},  # a glitch of the estimator
        {"speed": 9, "braking": 500, "stop_m": 10, "then": 2},  # one that also moves its height
        {"speed": 5, "braking": 15, "stop_m": -10, "ours": False, "disarms_at": 4},  # by hand
        {"speed": 5, "braking": 5, "stop_m": 0, "wanted_m": 0, "disarms_at": 2, "gap": (-0.9, 0)},
    ],
)
def test_a_vehicle_that_flies_on_or_lands_has_not_crashed(flight):
    assert fall(**flight) == []
