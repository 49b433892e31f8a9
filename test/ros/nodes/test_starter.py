from types import SimpleNamespace

import pytest
from ros.flights import needs_ros


@needs_ros
@pytest.mark.parametrize(("speed", "limit_s"), [(4, 180), (0.5, 180), (0.25, 360), (0, 900)])
def test_a_slow_simulation_gets_longer_to_become_ready_but_not_for_ever(speed, limit_s):
    from uav_router.ros.nodes.starter import StarterNode

    clock = SimpleNamespace(now=lambda: 7.0 + speed * waited_s)
    node = SimpleNamespace(_listener=clock, _simulated_from=None, _timeout_s=180.0)
    for waited_s in (0, limit_s - 1, limit_s + 1):
        assert StarterNode._has_timed_out(node, waited_s) is (waited_s > limit_s)
