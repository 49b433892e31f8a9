import math
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

from uav_router.planning.free_space import FreeSpace
from uav_router.planning.path_lengths import PathLengths

FIELD = shapely.box(0, 0, 100, 100)


def length(path):
    return sum(math.dist(a, b) for a, b in pairwise(path))


def lengths_between(space, starts, ends):
    pairs = np.repeat(starts, len(ends), axis=0), np.tile(ends, (len(starts), 1))
    return PathLengths(space, ends).of(*pairs).reshape(len(starts), -1)


def test_the_way_round_a_wall_touches_its_two_corners():
    space = FreeSpace(FIELD - shapely.box(40, 0, 60, 40))
    assert space.path((10, 0), (90, 0)) == [(10, 0), (40, 40), (60, 40), (90, 0)]


def test_there_is_no_way_between_parts():
    space = FreeSpace(FIELD - shapely.box(40, -1, 60, 101))
    ends = np.array([(90.0, 50.0)])
    assert space.path((10, 50), (90, 50)) is None
    assert lengths_between(space, np.array([(10.0, 50.0)]), ends) == math.inf


@pytest.mark.parametrize("seed", range(8))
def test_paths_match_an_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    triangles = random.uniform(10, 90, (6, 1, 2)) + random.uniform(-25, 25, (6, 3, 2))
    parts = shapely.get_parts(FIELD - shapely.union_all(shapely.polygons(triangles)))
    region = max(parts, key=lambda part: part.area)
    points = [
        p for p in random.uniform(0, 100, (12, 2)).tolist() if shapely.contains_xy(region, *p)
    ]
    nodes, roomy = points + shapely.get_coordinates(region).tolist(), region.buffer(1e-6)
    shortest = np.where(np.eye(len(nodes)), 0, math.inf)
    for i, j in combinations(range(len(nodes)), 2):
        if roomy.covers(shapely.LineString([nodes[i], nodes[j]])):
            shortest[i, j] = shortest[j, i] = math.dist(nodes[i], nodes[j])
    for via in range(len(nodes)):
        shortest = np.minimum(shortest, shortest[:, via, None] + shortest[via])

    space, ends = FreeSpace(region), np.array(points)
    table = lengths_between(space, ends, ends)
    assert table == pytest.approx(shortest[: len(points), : len(points)], abs=1e-2)
    for i, j in combinations(range(len(points)), 2):
        assert length(space.path(points[i], points[j])) == pytest.approx(shortest[i, j], abs=1e-2)


def test_of_very_many_corners_those_that_matter_give_the_distance():
    far = [shapely.Point(5000 + 300 * n, 4000).buffer(100, quad_segs=30) for n in range(10)]
    wall = shapely.box(45, -30, 55, 30)
    space = FreeSpace(
        shapely.box(-200, -200, 9000, 5000).difference(shapely.union_all([wall, *far]))
    )
    ends = np.array([(0.0, 0.0), (100.0, 0.0), (0.0, 80.0)])
    lengths = lengths_between(space, ends[:1], ends)
    assert lengths[0] == pytest.approx([0, 2 * math.hypot(45, 30) + 10, 80], abs=0.01)
