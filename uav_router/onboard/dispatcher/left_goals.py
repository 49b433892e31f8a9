"""Reports why goals are left unvisited, once the reason is established."""

import math
from collections.abc import Callable
from dataclasses import replace

from uav_router.onboard.dispatcher.explanations import why_left
from uav_router.onboard.dispatcher.knowledge import Knowledge
from uav_router.onboard.dispatcher.sharing import RoundSharing
from uav_router.onboard.messages import AWAITS_BATTERY, Event
from uav_router.team.goal_set import goals_in
from uav_router.team.messages import Heartbeat

EXPLAIN_PERIOD_S = 0.5
REPLANNING_S = 0.8  # the time that a vehicle back in service needs to learn what it can reach


class LeftGoals:
    def __init__(
        self,
        known: Knowledge,
        heartbeat: Callable[[float], Heartbeat],
        rounds: RoundSharing | None,
        passed_over: str,
    ) -> None:
        """`passed_over` is the reason for a vehicle that can reach a goal but did not get it."""
        self._known, self._heartbeat, self._rounds = known, heartbeat, rounds
        self._passed_over = passed_over
        self._looked_at, self._left = -math.inf, 0
        self._grounds: tuple[object, ...] = ()  # the facts on which the last reasons were based
        self._reasons: dict[int, str] = {}
        self._out_of_service: set[int] = set()
        self._quiet_until = -math.inf

    def explain(self, now: float, flies_again: bool) -> list[Event]:
        """Events for the goals whose reason is new or changed. The record keeps the latest."""
        known = self._known
        left = known.work.left & known.ledger.open & ~known.work.put_off
        if not left or flies_again:
            self._left, self._grounds, self._reasons, self._out_of_service = 0, (), {}, set()
            return []
        if 0 <= now - self._looked_at < EXPLAIN_PERIOD_S and left == self._left:
            return []
        self._looked_at, states = now, self._states(now)
        if any(state.available and state.sender in self._out_of_service for state in states):
            self._quiet_until, self._left = now + REPLANNING_S, 0
        self._out_of_service = {state.sender for state in states if not state.available}
        grounds = left, len(known.ledger.edits), [(s.sender, s.standby, s.blocked) for s in states]
        # A vehicle that has just become available may still take the goals, in the next round.
        has_had_turn = self._rounds is None or self._rounds.included(states)
        if grounds == self._grounds or now < self._quiet_until or not has_had_turn:
            return []
        self._left, self._grounds, events = left, grounds, []
        reasons = why_left(known.mission, known.ledger, goals_in(left), states, self._passed_over)
        for text, goals in reasons.items():
            if news := tuple(goal for goal in goals if self._reasons.get(goal) != text):
                events.append(Event(now, known.vehicle, "unvisited", text, news))
                self._reasons.update(dict.fromkeys(news, text))
        return events

    def _states(self, now: float) -> list[Heartbeat]:
        """The heartbeats of all vehicles that could take goals, at once or later."""
        team = self._known.team
        waiting = (peer.beat for peer in team.peers.values() if not peer.beat.started)
        return [
            self._heartbeat(now),
            *(team.peers[partner].beat for partner in team.partners()),
            *(replace(beat, standby="has not been started") for beat in waiting),
            *(beat for beat in team.last_words() if beat.standby == AWAITS_BATTERY),
        ]
