"""How a pilot's samples are batched for the recorder."""

import pytest
from ros.flights import needs_ros

pytestmark = needs_ros


def batches(ticks, hurried=(), sampled_at=lambda tick: tick * 0.04):
    """The ticks of the samples in each batch, by the tick that sends it. Ticks are 0.04 s apart."""
    from uav_router.ros.nodes.wiring.track import Track

    track, sent = Track(0.0), {}
    for tick in range(ticks):
        if tick in hurried:
            track.hurry()
        if batch := track.tick(tick * 0.04, sampled_at(tick), (tick,), measured=False):
            sent[tick] = list(batch.samples)
    return sent


def test_every_second_tick_is_sent_twice_a_second():
    assert batches(30) == {12: [0, 2, 4, 6, 8, 10, 12], 26: [14, 16, 18, 20, 22, 24, 26]}


@pytest.mark.parametrize(("tick", "first"), [(3, [0, 2, 3]), (4, [0, 2, 4])])
def test_a_hurried_batch_leaves_at_once_with_that_very_sample(tick, first):
    assert batches(12, hurried=[tick]) == {tick: first}


def test_hurry_repeats_no_sample():
    assert batches(6, hurried=[3], sampled_at=lambda tick: tick // 2 * 0.08) == {3: [0, 2]}
