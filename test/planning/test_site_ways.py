"""Ways in 3D among obstacles that have heights, some of which stand on others."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from team.states import mission_of

from uav_router.planning.site_map import site_map_of
from uav_router.planning.site_ways import ways_between


def tower(x, y, radius, height):
    return {"circle": {"x": x, "y": y, "radius": radius}, "height": height}


@pytest.mark.parametrize("seed", range(12))
def test_a_way_clears_every_roof_and_never_dips(seed):
    draw = random.Random(seed)
    towers = [
        (draw.uniform(0, 80), draw.uniform(0, 80), draw.uniform(8, 30), draw.uniform(15, 60))
        for _ in range(5)
    ]
    goals = [(draw.uniform(0, 80), draw.uniform(0, 80)) for _ in range(5)]
    mission = mission_of(goals, [(-200, 0)], obstacles=[tower(*values) for values in towers])
    site = site_map_of(mission)
    aims = [(*aim.point, aim.level) for aim in map(site.aim, mission.goals)]
    ways = [way for a, b in combinations(aims, 2) for way in ways_between(site, a, b)]
    assert len(ways) >= 10
    for way in ways:
        x, y, level = np.vstack([np.linspace(a, b, 50) for a, b in pairwise(way)]).T
        for east, north, radius, height in towers:
            assert (level[np.hypot(x - east, y - north) < radius] >= height + 2).all()
        rim = np.minimum(np.maximum.accumulate(level), np.maximum.accumulate(level[::-1])[::-1])
        assert level == pytest.approx(rim, abs=1e-6)
        assert site.keeps_clear(way)


@pytest.mark.parametrize(
    ("path", "clear"),
    [
        ([(0, 0, 40), (50, 0, 40), (50, 0, 35)], True),
        ([(0, 0, 40), (50, 0, 40), (50, 0, 25), (50, 0, 40)], False),
        ([(50, 0, 40), (50, 0, 25)], False),
        ([(0, 0, 40), (100, 0, 22)], False),
        ([(0, 0, 44), (100, 0, 22)], True),
    ],
)
def test_the_last_check_sees_a_path_that_sinks_into_a_roof(path, clear):
    site = site_map_of(mission_of([], [(-200, 0)], obstacles=[tower(50, 0, 10, 30)]))
    assert site.keeps_clear(path) == clear
