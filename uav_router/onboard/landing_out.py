"""Landing away from the pad: finding clear ground, and asking for the column over it."""

import math
from collections.abc import Generator

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Point
from uav_router.onboard.cockpit import Cockpit, Wish
from uav_router.onboard.messages import Phase

CONSENT_S = 7.0  # for the vehicles below to clear the column
HURRIED_CONSENT_S = 2.0  # out of battery, or blown off its course
ASK_AGAIN_S = 0.5
DETOUR_S, DETOUR_M = 4.0, 20.0  # how far it goes for a better spot


def reach_clear_ground(c: Cockpit, urgent: bool) -> Generator[None, None, bool]:
    """True once it may descend. Unless it is urgent, that takes the consent of all below."""
    c.phase = Phase.HOLDING
    c.brake()
    radius = c.chart.columns.radius_m
    near_home = math.dist(c.setpoint.course.end, c.home) < 2 * radius
    if near_home and not urgent:
        return False
    if near_home and not c.needs_turn and c.chart.approach(c.home) and c.steer_to(c.home):
        while c.now < c.setpoint.course.end_time:
            yield
        return True
    consent, spot = not radius, None
    give_up_at = c.now + (HURRIED_CONSENT_S if c.exhausted or c.astray_since else CONSENT_S)
    ask_at, chart = c.now, None
    while spot is None or c.now < c.setpoint.course.end_time or not (consent or c.now > give_up_at):
        if spot is None or (c.chart is not chart and not consent and _is_taken(c, spot)):
            spot = _find_spot(c, urgent)
            if spot is None or not c.steer_to(spot):
                if not urgent:
                    break
                spot = c.setpoint.course.end
        c.landing_at, chart = spot, c.chart
        if not consent and c.now >= ask_at:
            ask_at = c.now + ASK_AGAIN_S
            c.outbox.append(Edit(EditKind.COLUMN, values=spot))
        consent |= any(edit.key in c.granted and edit.values == spot for edit in c.chart.claims)
        if not urgent and c.wish() is not Wish.FINISH:
            break
        yield
    if spot and consent and c.setpoint.rests_at(c.now, spot):
        c.home = spot
        return True
    if urgent:
        c.say("landing", "descends without the consent of the vehicles below it")
        c.recall(Wish.LAND_NOW, "landing", "lands away from its pad")
    else:
        c.landing_at = None
    return urgent


def _find_spot(c: Cockpit, urgent: bool) -> Point | None:
    """Clear of the goals too if it can, since others may be bound for them."""
    if c.astray_since:
        return None
    here, within_m = c.setpoint.course.end, min(DETOUR_M, DETOUR_S * c.craft.top_speed(0.0))
    goals = [(g.x, g.y) for n, g in c.chart.goals.items() if urgent or not c.done >> n & 1]
    spot = c.chart.landing_spot(here, goals, within_m if urgent else DETOUR_M)
    if urgent:
        return spot or c.chart.landing_spot(here, (), within_m)
    return spot if spot and not c.chart.divides(spot) else None


def _is_taken(c: Cockpit, spot: Point) -> bool:
    """A vehicle below asked for nearly the same spot at the same time."""
    below = [edit.values for edit in c.chart.claims if edit.author < c.vehicle]
    return any(math.dist(spot, other) < c.chart.columns.radius_m for other in below)
