"""What the dispatcher sends: heartbeats to its peers, and assignments to its own vehicle."""

import math

from uav_router.onboard.dispatcher import explanations
from uav_router.onboard.dispatcher.knowledge import Knowledge
from uav_router.onboard.dispatcher.receiver import Receiver
from uav_router.onboard.messages import Assignment, FlightPhase, FlightState
from uav_router.team.goal_set import packed, unpacked
from uav_router.team.messages import Heartbeat
from uav_router.team.pace import pace_of

ASSIGNMENT_PERIOD_S = 1.0


class Announcer:
    def __init__(self, known: Knowledge, receiver: Receiver, boot: int) -> None:
        self._known, self._receiver, self.boot = known, receiver, boot
        self._count, self._pace = 0, pace_of(known.mission)
        self._told_route: tuple[int, ...] = ()
        self._beat_at = self._assigned_at = -math.inf
        self._told: tuple[object, ...] = ()
        self.told_round = 0

    def step(self, now: float, flight: FlightState) -> list[object]:
        """The heartbeat and the assignment, each only if there is news or its period is over."""
        known, work = self._known, self._known.work
        news = (
            # At a slowed pace, a change of route can wait, unless the route empties or fills.
            work.route if self._pace.slowdown == 1 else bool(work.route),
            work.decided,
            work.round,
            work.settled,
            known.ledger.edits,
            known.own.standby,
            len(known.team.peers),
            sum(peer.mutual for peer in known.team.peers.values()),
            flight.started,
        )
        changed, self._told, self.told_round = news != self._told, news, work.round
        sent: list[object] = []
        if changed or now - self._beat_at >= self._pace.heartbeat_s - 0.01:
            self._beat_at, self._count = now, self._count + 1
            sent.append(self.heartbeat(now))
        changed |= work.route is not self._told_route
        if changed or now - self._assigned_at >= ASSIGNMENT_PERIOD_S - 0.01:
            self._assigned_at, self._told_route = now, work.route
            sent.append(self._assignment(now, flight))
        return sent

    def heartbeat(self, now: float) -> Heartbeat:
        known, own = self._known, self._known.own
        flight, planner, estimate = own.flight, own.planner, own.estimate
        assert flight
        return Heartbeat(
            mission=known.fingerprint,
            sender=known.vehicle,
            boot=self.boot,
            count=self._count,
            round=known.work.round,
            started=flight.started,
            elapsed_s=known.clock.elapsed_s(now),
            standby=own.standby,
            armed=flight.airborne,
            airborne=flight.airborne and flight.phase != FlightPhase.LANDING,
            settled=known.work.settled,
            position=flight.position[:2],
            level=flight.position[2] - known.mission.surface.height_at(*flight.position[:2]),
            velocity=flight.velocity[:2],
            home=flight.home,
            wind_known=estimate.known and (flight.airborne or estimate.too_windy),
            wind=estimate.wind,
            mean_wind=estimate.mean_wind,
            budget_j=planner.budget_j if planner else 0.0,
            route=known.work.route,
            due_s=planner.due_s if planner else 0.0,
            done=packed(known.ledger.done),
            covered=packed(known.team.covered()),
            blocked=packed(unpacked(planner.blocked) & known.ledger.known) if planner else b"",
            refused=packed(unpacked(planner.refused) & known.ledger.known) if planner else b"",
            hears=tuple(known.team.peers),
            edits=known.ledger.edits,
            spares=known.spares,
            fresh_budget_j=own.fresh_budget_j,
        )

    def _assignment(self, now: float, flight: FlightState) -> Assignment:
        known, edits = self._known, self._known.ledger.edits
        beats = {vehicle: peer.beat for vehicle, peer in known.team.peers.items()}
        objection = ""
        if not flight.started:
            objection = explanations.why_not_ready(
                known.mission, known.vehicle, edits, beats, self._receiver.strangers(now)
            )
        return Assignment(
            decided=known.work.decided,
            route=known.work.route,
            elapsed_s=known.clock.elapsed_s(now),
            edits=edits,
            partners=tuple(v for v, peer in known.team.peers.items() if peer.mutual),
            parked=known.team.parked(),
            team_started=any(beat.started for beat in beats.values()),
            objection=objection,
            dropped=self._receiver.dropped,
        )
