import pytest

from uav_router.sim.guarantees import breaches
from uav_router.sim.random_faults import fly_with_faults

ONCE_FAILED = (25, 88, 729, 746, 1091, 1128, 1179, 1321, 1691, 1877, 5010, 5021, 5148)


@pytest.mark.parametrize("seed", sorted({*range(25), *range(5000, 5006), *ONCE_FAILED}))
def test_tour_breaches_no_guarantee(seed):
    assert breaches(fly_with_faults(seed)) == []


@pytest.mark.parametrize("strategy", ["paper", "greedy"])
@pytest.mark.parametrize("seed", range(4))
def test_the_papers_strategies_are_as_safe(strategy, seed):
    assert [b for b in breaches(fly_with_faults(seed, strategy)) if b.guarantee != "goals"] == []


@pytest.mark.parametrize("seed", [104, 113])
def test_the_end_of_a_timed_climb_is_not_announced_as_air_taken_without_consent(seed):
    kinds = [event.kind for event in fly_with_faults(seed).events]
    assert "takeoff" in kinds
    assert "forced" not in kinds
