"""A plan for the whole team, and its encoding as the integers that a `Round` message carries."""

from typing import NamedTuple

from uav_router.team.division import Share, Values, View

Score = tuple[int, int, int]  # goals left, milliseconds late, millijoules
CHANGE = -1  # in a route: the goals after this are for fresh batteries


class Proposal(NamedTuple):
    score: Score
    left: tuple[int, ...]
    routes: dict[int, tuple[int, ...]]  # for every vehicle that its author heard from

    def values(self) -> Values:
        values = [*self.score, len(self.left), *self.left]
        for vehicle, route in self.routes.items():
            values += [vehicle, len(route), *route]
        return tuple(values)


def parsed(values: Values, view: View) -> Proposal | None:
    """Decodes `Proposal.values`; None if the numbers are not a valid proposal for this mission."""
    if len(values) < 4 or not 0 <= values[3] <= len(values) - 4:
        return None
    at = 4 + values[3]
    left, routes = values[4:at], {}
    while at < len(values):
        if at + 2 > len(values) or not 0 <= values[at + 1] <= len(values) - at - 2:
            return None
        routes[values[at]] = values[at + 2 : at + 2 + values[at + 1]]
        at += 2 + values[at + 1]
    named = [*left, *(goal for route in routes.values() for goal in route if goal != CHANGE)]
    if len(set(named)) < len(named) or not view.goals.keys() >= set(named):
        return None
    return Proposal((values[0], values[1], values[2]), left, routes)


def adopt(offers: dict[int, Values], view: View) -> Share:
    """This vehicle's share of the best proposal, or its standing route if no proposal includes it.

    Scores are comparable only for the same team, so the proposal with most vehicles wins, and the
    score decides between those with equally many.
    """
    proposals = [parsed(values, view) for values in offers.values()]
    usable = [proposal for proposal in proposals if proposal and view.me in proposal.routes]
    if not usable:
        return Share(view.states[view.me].route, ())
    best = min(usable, key=lambda proposal: (-len(proposal.routes), proposal.score))
    now, later = _split(best.routes[view.me])
    put_off = tuple(goal for route in best.routes.values() for goal in _split(route)[1])
    return Share(now, (*best.left, *put_off), put_off, later)


def _split(route: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    at = route.index(CHANGE) if CHANGE in route else len(route)
    return route[:at], tuple(goal for goal in route[at:] if goal != CHANGE)
