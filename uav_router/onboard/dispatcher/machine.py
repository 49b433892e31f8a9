"""The dispatcher's state machine, which passes each message and each tick to its parts."""

from uav_router.mission.edit import Edit, EditKind, goal_of
from uav_router.mission.levels import worst_miss_m
from uav_router.mission.model import Mission
from uav_router.onboard.dispatcher.announcer import Announcer
from uav_router.onboard.dispatcher.battery_request import BatteryRequest
from uav_router.onboard.dispatcher.knowledge import Knowledge
from uav_router.onboard.dispatcher.left_goals import LeftGoals
from uav_router.onboard.dispatcher.receiver import Receiver
from uav_router.onboard.dispatcher.sharing import RoundSharing, claim_nearest, division_of
from uav_router.onboard.messages import (
    NO_POSITION,
    SHORT_OF_BATTERY,
    SILENT_PILOT,
    Estimate,
    FlightState,
    PilotStatus,
    PlannerStatus,
)
from uav_router.onboard.saved_state import SavedState
from uav_router.team.custom import Divide, custom_division
from uav_router.team.goal_set import goals_in, mask_of, unpacked
from uav_router.team.messages import Heartbeat, Round
from uav_router.team.rounds import MAX_STEPS
from uav_router.team.screening import MAX_COUNTER


class Dispatcher:
    HEARS = (FlightState, Estimate, PilotStatus, PlannerStatus, Edit, Heartbeat, Round)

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
        # If `tour` leaves a goal that a vehicle can reach, the only reason is the battery.
        by_battery = mission.strategy == "tour" and not divide
        passed_over = SHORT_OF_BATTERY if by_battery else "was not given it by the division"
        self._left_goals = LeftGoals(known, self._announcer.heartbeat, self._rounds, passed_over)
        self._battery = BatteryRequest(
            known, by_battery, is_pending=bool(saved and saved.awaits_battery)
        )
        self._saved: tuple[tuple[int, int, bool], SavedState] | None = None

    @property
    def saved(self) -> SavedState:
        """What to keep on disk. It stays the same object until there is something new."""
        known, ledger = self._known, self._known.ledger
        version = (ledger.done, len(ledger.edits), self._battery.is_pending)
        if self._saved is None or self._saved[0] != version:
            state = SavedState(
                mission=known.fingerprint,
                vehicle=known.mission.vehicles[known.vehicle].id,
                boot=self._announcer.boot,
                done=tuple(goals_in(ledger.done)),
                edits=ledger.edits,
                awaits_battery=self._battery.is_pending,
            )
            self._saved = version, state
        return self._saved[1]

    @property
    def settled(self) -> bool:
        return self._known.work.settled

    @property
    def open_goals(self) -> int:
        """The goals that are neither visited nor cancelled, as a bit mask."""
        return self._known.ledger.open

    @property
    def idle(self) -> bool:
        """Whether the dispatcher has no goal, no round under way, and no result to announce."""
        work, dividing = self._known.work, self._rounds and self._rounds.running
        untold = work.round != self._announcer.told_round
        return work.decided and not (work.route or dividing or untold)

    def submit(self, edit: Edit) -> tuple[bool, str]:
        """Applies an operator's edit. Returns whether it was accepted, and the answer to show.

        Heartbeats carry the edit to the other vehicles.
        """
        ledger, vehicle = self._known.ledger, self._known.vehicle
        objection = ledger.objection_to(edit, vehicle)
        if edit.kind == EditKind.DOWN and not objection:
            objection = self._objection_to_down(edit.name)
        if objection:
            return False, f"refused: {objection}"
        ledger.write(edit, vehicle)
        mission = self._known.mission
        off_m = worst_miss_m(mission, goal_of(edit)) if edit.kind == EditKind.ADD_GOAL else 0.0
        if mission.position_error and off_m > mission.goal_radius + 1e-6:
            return True, f"accepted; with this `position_error`, its visit may be {off_m:.1f} m off"
        return True, "accepted"

    def receive(self, now: float, message: object) -> list[object]:
        known = self._known
        if isinstance(message, Heartbeat):
            self.receiver.hear(now, message)
        elif isinstance(message, (FlightState, Estimate, PilotStatus, PlannerStatus)):
            known.own.hear(now, message)
            if isinstance(message, FlightState) and message.done:
                known.ledger.merge(unpacked(message.done) & known.ledger.known)
        elif isinstance(message, Round):
            return self._take_part(now, message)
        elif isinstance(message, Edit) and not known.ledger.holds(message, known.vehicle):
            self.submit(message)  # the pilot sends an edit again until it sees it accepted
        return []

    def step(self, now: float) -> list[object]:
        known, work, flight = self._known, self._known.work, self._known.own.flight
        if flight is None:
            return []
        sent: list[object] = [*self.receiver.step(now)]
        if flight.started and not known.clock.running:
            known.clock.started_at = now
        known.own.update(now, known.team)
        known.team.let_go_of_silent(now, known.clock.elapsed_s(now), known.ledger.down)
        if work.held & ~known.takeable:
            work.take(work.route, known.takeable)
        if known.may_divide(now):
            if self._rounds:
                sent += self._rounds.step(now, self.receiver.highest_round)
            else:
                claim_nearest(known)
            sent += self._left_goals.explain(now, self._battery.flies_again)
        self._battery.step(now)
        work_remains = work.route or known.ledger.open & ~work.left or self._battery.flies_again
        work_remains = work_remains or (known.own.available and work.later & known.ledger.open)
        work.settled = work.decided and not work_remains and known.own.has_stopped_flying(now)
        return sent + self._announcer.step(now, flight)

    def _objection_to_down(self, name: str) -> str:
        known = self._known
        vehicle = [entry.id for entry in known.mission.vehicles].index(name)
        peer, own = known.team.peers.get(vehicle), known.own.flight
        if vehicle == known.vehicle:
            armed, standby = own and own.airborne, known.own.standby
        else:
            armed, standby = (peer.beat.armed, peer.beat.standby) if peer else (False, "")
        flying = armed and standby not in (NO_POSITION, SILENT_PILOT)  # else `armed` is stale
        return f"{name} is heard, and is armed; land it first" if flying else ""

    def _take_part(self, now: float, message: Round) -> list[object]:
        fits = 0 <= message.step < MAX_STEPS and 0 < message.number < MAX_COUNTER
        if not fits or message.to != self._known.vehicle:
            self.receiver.dropped += 1
        elif self.receiver.hear(now, message.state) and self._known.clock.running and self._rounds:
            return self._rounds.receive(now, message)
        return []
