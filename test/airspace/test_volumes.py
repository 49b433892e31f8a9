import random
from itertools import combinations

import numpy as np
import pytest
from team.states import mission_of

from uav_router.airspace.crossing import Crossings
from uav_router.airspace.standing import standing_of
from uav_router.airspace.volumes import Spacing, air_along, conflict, delayed, prisms_of, spacing_of
from uav_router.planning.performance import Performance

SPACING = Spacing(5.0, 4.0, 2.0)


def test_the_spacing_grows_with_the_errors_of_both_vehicles():
    pads = [(0, 0), (0, 50)]
    assert spacing_of(mission_of([], pads)) == pytest.approx((4.75, 4, 2))
    wandering = mission_of([], pads, position_error={"level": 3, "height": 5})
    assert spacing_of(wandering) == pytest.approx((10.75, 14, 2))


@pytest.mark.parametrize(
    ("point", "span", "meets"),
    [
        ((5, 4.9, 23.9), (11.9, 20), True),
        ((5, 5.0, 20), (0, 10), False),
        ((5, 0, 24.0), (0, 10), False),
        ((5, 0, 20), (12.0, 20), False),
    ],
)
def test_one_gap_is_enough(point, span, meets):
    line = air_along([(0, 0, 20), (10, 0, 20)], 0, 10)
    assert conflict(SPACING, line, air_along([point], *span)) == meets


@pytest.mark.parametrize("seed", range(20))
def test_sloping_lines_that_come_too_near_always_conflict(seed):
    draw = random.Random(seed)
    one, other = ([tuple(draw.uniform(0, 25) for _ in "xyh") for _ in "ab"] for _ in range(2))
    gaps = np.linspace(*one, 150)[:, None] - np.linspace(*other, 150)
    level_m, height_m = np.hypot(gaps[..., 0], gaps[..., 1]), abs(gaps[..., 2])
    meets = conflict(SPACING, air_along(one), air_along(other))
    assert meets or not ((level_m < 4.99) & (height_m < 3.99)).any()
    assert not meets or ((level_m < 5.2) & (height_m < 8.2)).any()


@pytest.mark.parametrize("seed", range(8))
def test_in_its_slot_each_vehicle_needs_nobody_and_meets_nobody(seed):
    draw = random.Random(seed)
    pads = [(draw.uniform(0, 9), draw.uniform(0, 9)) for _ in range(draw.randint(2, 6))]
    mission = mission_of([(100, 0)], pads, position_error=draw.choice((0, 1)))
    standing, flights = standing_of(mission), []
    for vehicle in standing.columns.shared:
        passage = standing.columns.passages.get((vehicle, pads[vehicle]), [pads[vehicle]])
        way = [(*point, mission.height(vehicle)) for point in passage]
        crossings = Crossings(mission, Performance(mission, vehicle))
        start, end = standing.timetable.slot(vehicle, 1000.0)
        for crossing in (crossings.take_off(way[::-1]), crossings.landing(way)):
            air = delayed(crossing.air, start + 1)
            assert standing.can_grant(vehicle, air, (), ())
            assert not standing.can_grant(vehicle, delayed(air, end - start), (), ())
            flights.append((vehicle, prisms_of(air)))
    for (one, air), (other, other_air) in combinations(flights, 2):
        assert one == other or not standing.spacing.meet(air, other_air)


@pytest.mark.parametrize("tolerance_s", [1 + 0.37 * n for n in range(30)])
def test_air_to_hover_in_needs_the_owner_of_a_slot_whatever_the_length_of_the_cycle(tolerance_s):
    tuning = {"clock_tolerance": tolerance_s}
    standing = standing_of(mission_of([(100, 0)], [(0, 0), (0, 3), (3, 0)], tuning=tuning))
    for until in (1.8e9, 1e18):
        over_the_third_pad = air_along([(3, 0, 10)], end=until)
        assert 2 in standing.voters(0, over_the_third_pad).owners


def test_a_way_down_elsewhere_needs_those_whose_levels_it_crosses():
    standing = standing_of(mission_of([], [(0, 20 * n) for n in range(4)]))
    for vehicle, level in enumerate((20, 24, 28)):
        voters = standing.voters(vehicle, air_along([(90, 0, level), (90, 0, 0)]))
        assert voters == (set(range(vehicle)), vehicle > 0)
