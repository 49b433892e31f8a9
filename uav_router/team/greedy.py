"""The paper's baseline: an idle vehicle takes the nearest goal that nobody has claimed."""

import math

from uav_router.mission.places import Point
from uav_router.team.goal_set import goals_in, unpacked
from uav_router.team.ledger import Ledger
from uav_router.team.membership import Membership


def greedy_route(
    vehicle: int,
    route: tuple[int, ...],
    position: Point,
    blocked: int,
    ledger: Ledger,
    team: Membership,
) -> tuple[int, ...]:
    """The vehicle's route of at most one goal: its present one, or else the nearest free one.

    Heartbeats carry the claims. If two vehicles claim one goal, the lower-numbered one keeps it.
    """
    if route and not any(v < vehicle and p.route >> route[0] & 1 for v, p in team.peers.items()):
        return route
    goals = ledger.goals
    free = goals_in(ledger.open & ~blocked & ~team.covered())
    return tuple(sorted(free, key=lambda g: math.dist(position, (goals[g].x, goals[g].y)))[:1])


def greedy_left(blocked: int, ledger: Ledger, team: Membership) -> int:
    """The open goals that neither this vehicle nor any available partner can reach, as a mask."""
    left = ledger.open & blocked
    for partner in team.partners():
        beat = team.peers[partner].beat
        if beat.available:
            left &= unpacked(beat.blocked)
    return left
