"""The dispatcher's state machine, which passes each message and each tick to its parts."""

from uav_router.mission.edit import Edit
from uav_router.mission.model import Mission
from uav_router.onboard.dispatcher import explanations
from uav_router.onboard.dispatcher.announcer import Announcer
from uav_router.onboard.dispatcher.knowledge import Knowledge
from uav_router.onboard.dispatcher.receiver import Receiver
from uav_router.onboard.dispatcher.sharing import RoundSharing, claim_nearest, division_of
from uav_router.onboard.messages import Estimate, Event, FlightState, PlannerStatus
from uav_router.onboard.saved_state import SavedState
from uav_router.team.custom import Divide, custom_division
from uav_router.team.goal_set import goals_in, mask_of, unpacked
from uav_router.team.messages import Heartbeat, Round
from uav_router.team.rounds import MAX_STEPS
from uav_router.team.screening import MAX_COUNTER


class Dispatcher:
    HEARS = (FlightState, Estimate, PlannerStatus, Edit, Heartbeat, Round)

    def __init__(
        self,
        mission: Mission,
        vehicle: int,
        saved: SavedState | None = None,
        divide: Divide | None = None,
    ) -> None:
        self._known = known = Knowledge(mission, vehicle)
        if saved:
            known.ledger.merge(mask_of(saved.done), saved.edits)
        self.receiver = Receiver(known)
        self._announcer = Announcer(known, self.receiver, boot=saved.boot + 1 if saved else 0)
        division = custom_division(divide) if divide else division_of(mission)
        self._rounds = (
            RoundSharing(known, division, self._announcer.heartbeat) if division else None
        )
        self._explained = 0  # the left goals whose reason it has given
        self._saved: tuple[tuple[int, int], SavedState] | None = None

    @property
    def saved(self) -> SavedState:
        """What to keep on disk. It stays the same object until there is something new."""
        known, ledger = self._known, self._known.ledger
        version = (ledger.done, len(ledger.edits))
        if self._saved is None or self._saved[0] != version:
            state = SavedState(
                mission=known.fingerprint,
                vehicle=known.mission.vehicles[known.vehicle].id,
                boot=self._announcer.boot,
                done=tuple(goals_in(ledger.done)),
                edits=ledger.edits,
            )
            self._saved = version, state
        return self._saved[1]

    @property
    def settled(self) -> bool:
        return self._known.work.settled

    @property
    def idle(self) -> bool:
        """It has no goal, and nothing to divide or to tell."""
        work, dividing = self._known.work, self._rounds and self._rounds.running
        untold = work.round != self._announcer.told_round
        return work.decided and not (work.route or dividing or untold)

    def submit(self, edit: Edit) -> tuple[bool, str]:
        """An operator's change to the mission. Heartbeats carry it to the others."""
        ledger, vehicle = self._known.ledger, self._known.vehicle
        if objection := ledger.objection_to(edit, vehicle):
            return False, f"refused: {objection}"
        ledger.write(edit, vehicle)
        return True, "accepted"

    def receive(self, now: float, message: object) -> list[object]:
        known = self._known
        if isinstance(message, Heartbeat):
            self.receiver.hear(now, message)
        elif isinstance(message, (FlightState, Estimate, PlannerStatus)):
            known.own.hear(now, message)
            if isinstance(message, FlightState) and message.done:
                known.ledger.merge(unpacked(message.done) & known.ledger.known)
        elif isinstance(message, Round):
            return self._take_part(now, message)
        elif isinstance(message, Edit) and not known.ledger.holds(message, known.vehicle):
            self.submit(message)  # the pilot repeats itself until it sees its edit
        return []

    def step(self, now: float) -> list[object]:
        known, work, flight = self._known, self._known.work, self._known.own.flight
        if flight is None:
            return []
        sent: list[object] = [*self.receiver.step(now)]
        if flight.started and not known.clock.running:
            known.clock.started_at = now
        known.own.update(now, known.team)
        if work.held & ~known.takeable:
            work.take(work.route, known.takeable)
        if known.may_divide(now):
            if self._rounds:
                sent += self._rounds.step(now, self.receiver.highest_round)
            else:
                claim_nearest(known)
            sent += self._explain_left_goals(now)
        work_remains = work.route or known.ledger.open & ~work.left
        work.settled = work.decided and not work_remains and known.own.has_stopped_flying(now)
        return sent + self._announcer.step(now, flight)

    def _take_part(self, now: float, message: Round) -> list[object]:
        fits = 0 <= message.step < MAX_STEPS and 0 < message.number < MAX_COUNTER
        if not fits or message.to != self._known.vehicle:
            self.receiver.dropped += 1
        elif self.receiver.hear(now, message.state) and self._known.clock.running and self._rounds:
            return self._rounds.receive(now, message)
        return []

    def _explain_left_goals(self, now: float) -> list[Event]:
        known, left = self._known, self._known.work.left
        news, self._explained = left & known.ledger.open & ~self._explained, left
        if not news:
            return []
        partners = (known.team.peers[peer].beat for peer in known.team.partners())
        states = [self._announcer.heartbeat(now), *partners]
        reasons = explanations.why_left(known.mission, known.ledger, goals_in(news), states)
        return [
            Event(now, known.vehicle, "unvisited", text, tuple(goals))
            for text, goals in reasons.items()
        ]
