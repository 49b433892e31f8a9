"""The two ways in which a dispatcher gets its goals: in rounds, or by claiming the nearest."""

from collections.abc import Callable

from uav_router.mission.model import Mission
from uav_router.onboard.dispatcher import explanations
from uav_router.onboard.dispatcher.knowledge import Knowledge
from uav_router.onboard.messages import Event
from uav_router.team.division import Division, Steps, View
from uav_router.team.goal_set import goals_in, mask_of
from uav_router.team.greedy import greedy_left, greedy_route
from uav_router.team.messages import Heartbeat, Round
from uav_router.team.node_division import node_division
from uav_router.team.redivision import Redivision
from uav_router.team.rounds import Rounds


def division_of(mission: Mission) -> Division | None:
    """The division for the mission's strategy; None for `greedy`, which needs no rounds."""
    if mission.strategy == "tour":
        from uav_router.team.tour import Tour  # numba is slow to load

        return Tour(mission)
    return node_division if mission.strategy == "paper" else None


def claim_nearest(known: Knowledge) -> None:
    """The `greedy` strategy."""
    work, blocked = known.work, known.own.blocked
    assert known.own.flight
    here = known.own.flight.position[:2]
    work.decided, work.left = True, greedy_left(blocked, known.ledger, known.team)
    work.take(greedy_route(known.vehicle, work.route, here, blocked, known.ledger, known.team))


class RoundSharing:
    """Opens and joins rounds of division, and takes the route that each one gives."""

    def __init__(
        self, known: Knowledge, division: Division, heartbeat: Callable[[float], Heartbeat]
    ) -> None:
        self._known, self._division, self._heartbeat = known, division, heartbeat
        self._rounds = Rounds(known.vehicle, known.mission.tuning.round_deadline, self._divide)
        self._redivision = Redivision(known.mission)

    @property
    def running(self) -> bool:
        return self._rounds.running

    def included(self, states: list[Heartbeat]) -> bool:
        """Whether the last round has ended, and included each available vehicle of `states` with
        the same blocked goals as it has there."""
        then = self._rounds.states
        known = (
            s.sender in then and (then[s.sender].standby, then[s.sender].blocked) == ("", s.blocked)
            for s in states
            if s.available
        )
        return not self._rounds.running and all(known)

    def step(self, now: float, highest_round: int) -> list[object]:
        known, rounds, sent = self._known, self._rounds, list[object]()
        work, own = known.work, known.own
        if not rounds.running and self._redivision.is_due(
            now,
            known.ledger,
            known.team,
            work.held,
            work.left,
            own.available,
            own.blocked,
            own.estimate.mean_wind,
        ):
            sent += self._open(now, max(rounds.number, highest_round) + 1)
        return sent + self._advance(now, work=True) if rounds.running else sent

    def receive(self, now: float, message: Round) -> list[object]:
        rounds, sent = self._rounds, list[object]()
        if message.number > rounds.number:
            if not self._known.may_divide(now):
                return []  # joining would leave out peers not yet heard; the sender asks again
            sent += self._open(now, message.number)
        sent += rounds.receive(message)
        return sent + self._advance(now, work=False) if rounds.running else sent

    def _open(self, now: float, number: int) -> list[Round]:
        return self._rounds.open(now, number, self._heartbeat(now), self._known.team.partners())

    def _advance(self, now: float, work: bool) -> list[object]:
        rounds, peers = self._rounds, self._known.team.peers
        present = [
            v for v, peer in peers.items() if peer.mutual and peer.beat.round <= rounds.number
        ]
        return [*rounds.advance(now, present, work), *self._conclude(now)]

    def _conclude(self, now: float) -> list[Event]:
        known, work, rounds = self._known, self._known.work, self._rounds
        share = rounds.take_share()
        if share is None:
            return []
        work.take(tuple(share.route), known.takeable)
        work.put_off, work.later = mask_of(share.put_off), mask_of(share.later)
        work.left, work.round = mask_of(share.left), rounds.number
        self._redivision.note(now, rounds.number, known.vehicle, rounds.states)
        first, work.decided = not work.decided, True
        if first and known.own.available and not (work.route or work.later or known.own.has_flown):
            could_reach_more = bool(work.left & known.takeable)
            text = explanations.why_idle(known.mission, known.vehicle, could_reach_more)
            return [Event(now, known.vehicle, "idle", text)]
        return []

    def _divide(self, number: int, states: dict[int, Heartbeat]) -> Steps:
        known, ledger = self._known, self._known.ledger
        to_divide = goals_in(ledger.open & ~known.team.held_outside(states))
        view = View(
            known.mission,
            known.vehicle,
            number,
            states,
            to_divide,
            ledger.goals,
            ledger.edits,
            known.work.left,
        )
        return self._division(view)
