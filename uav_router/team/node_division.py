"""Algorithm 2 of the paper, NodeDivision: each vehicle claims the goals that are clearly cheapest
for it, and bids for the rest."""

import math

import numpy as np
import shapely

from uav_router.mission.places import Point
from uav_router.team.division import Exchange, Share, Steps, View
from uav_router.vehicle.power import FullThrust

BID_UNIT_M = 1e-3  # bids are whole numbers, so that all compare the same values


def node_division(view: View) -> Steps:
    mine = claims(view)
    claimed = yield Exchange(tuple(mine))
    taken = {goal for goals in claimed.values() for goal in goals}
    rest = [goal for goal in view.open_to(view.me) if goal not in taken]
    held = [view.states[view.me].position, *(_place(view, goal) for goal in mine)]
    extra = extra_tour_m(held, [_place(view, goal) for goal in rest])
    offer = [n for goal, m in zip(rest, extra, strict=True) for n in (goal, round(m / BID_UNIT_M))]
    offers = yield Exchange(tuple(offer))
    bids = {v: dict(zip(values[::2], values[1::2], strict=False)) for v, values in offers.items()}
    for goal in rest:
        if min((bid[goal], v) for v, bid in bids.items() if goal in bid)[1] == view.me:
            mine.append(goal)
    possible = {goal for vehicle in view.states for goal in view.open_to(vehicle)}
    return Share(tuple(sorted(mine)), tuple(g for g in view.to_divide if g not in possible))


def claims(view: View) -> list[int]:
    """The goals that this vehicle claims without bidding, nearest first.

    It adds goals while its round trips to all of them in the worst wind cost less than any peer's
    one-way trip to the last of them in the best wind.
    """
    wind, here = view.mission.max_wind, view.states[view.me].position
    worst_j_m = FullThrust(view.mission.airframe(view.me)).per_metre_j(-wind)
    rivals = [
        (view.states[v].position, FullThrust(view.mission.airframe(v)).per_metre_j(wind))
        for v in view.available
        if v != view.me
    ]
    mine, worst_j = [], 0.0
    for goal in sorted(view.open_to(view.me), key=lambda g: math.dist(here, _place(view, g))):
        place = _place(view, goal)
        worst_j += worst_j_m * math.dist(here, place)
        if not all(2 * worst_j < best_j_m * math.dist(at, place) for at, best_j_m in rivals):
            break
        mine.append(goal)
    return mine


def extra_tour_m(held: list[Point], candidates: list[Point]) -> list[float]:
    """How much each candidate lengthens sqrt(n A), the estimate of a tour through n points
    whose smallest enclosing circle has area A."""
    if not candidates:
        return []
    hull = shapely.get_coordinates(shapely.multipoints(held).convex_hull)
    sets = np.empty((len(candidates) + 1, len(hull) + 1, 2))
    sets[:, :-1], sets[:, -1] = hull, [held[0], *candidates]
    radii = shapely.minimum_bounding_radius(shapely.linestrings(sets))
    before = math.sqrt(len(held) * math.pi) * radii[0]
    return (math.sqrt((len(held) + 1) * math.pi) * radii[1:] - before).tolist()


def _place(view: View, goal: int) -> Point:
    return view.goals[goal].x, view.goals[goal].y
