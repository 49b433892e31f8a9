"""Who held which air, from the statements that the pilots made."""

import math
from collections.abc import Iterable
from itertools import pairwise

from uav_router.airspace.messages import Stage, Statement
from uav_router.airspace.screening import is_sound_claim
from uav_router.airspace.volumes import path_of
from uav_router.report.run import HeldAir

SHOWN_FOR_S = 5.0  # air that only shrinks is recorded again no sooner than this
ON_LINE_M = 1e-4


def held_air(
    statements: Iterable[tuple[float, int, Statement]], clock_at_start: float, end_s: float
) -> tuple[HeldAir, ...]:
    """Which air each vehicle held and when, from (time, vehicle, statement) in order of time.

    `clock_at_start` is the team's common clock at the mission's start; NaN if it is not known.
    """
    found: list[HeldAir] = []
    current: dict[tuple[int, int], int] = {}  # the index in `found`, by vehicle and serial
    versions: dict[int, int] = {}
    for t, _, statement in statements:
        vehicle = statement.sender  # not the vehicle that it was heard from, which may be a relay
        if (
            statement.version <= versions.get(vehicle, 0)
            or t > end_s
            or not all(map(is_sound_claim, statement.claims))
        ):
            continue
        versions[vehicle] = statement.version
        held = {(vehicle, c.serial): c for c in statement.claims if c.stage >= Stage.HELD}
        for key in [key for key in current if key[0] == vehicle]:
            old = found[current[key]]
            shrunk = key in held and t - old.since_s >= SHOWN_FOR_S
            if key not in held or (shrunk and _corners(held[key].air) != old.path):
                found[current.pop(key)] = old._replace(until_s=min(t, old.until_s))
        for key in held.keys() - current.keys():
            claim, current[key] = held[key], len(found)
            lapses_s = end_s if math.isnan(clock_at_start) else claim.until - clock_at_start
            until_s = round(max(min(lapses_s, end_s), t), 3)
            found.append(
                HeldAir(t, until_s, vehicle, claim.stage == Stage.FORCED, _corners(claim.air))
            )
    return tuple(found)


def _corners(air: tuple[float, ...]) -> tuple[tuple[float, float, float], ...]:
    points = [(round(x, 2), round(y, 2), round(level, 2)) for x, y, level in path_of(air)]
    kept = points[:1]
    for point, onward in pairwise(points[1:]):
        via_m = math.dist(kept[-1], point) + math.dist(point, onward)
        if via_m > math.dist(kept[-1], onward) + ON_LINE_M:
            kept.append(point)
    return (*kept, points[-1])
