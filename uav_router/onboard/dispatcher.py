"""The goal dispatcher: keeps the record of visits, and divides the goals with its peers."""

import math

from uav_router.mission.edit import Edit
from uav_router.mission.model import Mission
from uav_router.onboard import explanations
from uav_router.onboard.messages import (
    NO_ESTIMATE,
    NODE_TIMEOUT_S,
    Assignment,
    Estimate,
    Event,
    FlightState,
    Outlook,
    Phase,
)
from uav_router.onboard.saved_state import SavedState
from uav_router.team.custom import Divide, custom_division
from uav_router.team.division import Division, Steps, View
from uav_router.team.goal_set import goals_in, mask_of, packed, unpacked
from uav_router.team.greedy import greedy_left, greedy_route
from uav_router.team.ledger import Ledger
from uav_router.team.membership import Membership
from uav_router.team.messages import Heartbeat, Round
from uav_router.team.node_division import node_division
from uav_router.team.redivision import Redivision
from uav_router.team.rounds import MAX_STEPS, Rounds
from uav_router.team.screening import MAX_COUNTER, is_sound

ASSIGNMENT_PERIOD_S = 1.0
ROLL_CALL_S = 5.0  # after the start, before it divides without the peers that it has not heard
NOT_FLYING = (Phase.WAITING, Phase.GROUNDED, Phase.PARKED, Phase.MANUAL, Phase.SILENT)


class Dispatcher:
    HEARS = (FlightState, Estimate, Outlook, Edit, Heartbeat, Round)

    def __init__(
        self,
        mission: Mission,
        vehicle: int,
        saved: SavedState | None = None,
        divide: Divide | None = None,
    ) -> None:
        self._mission, self._vehicle, self._fingerprint = mission, vehicle, mission.fingerprint()
        self._division = custom_division(divide) if divide else _division_of(mission)
        self._ledger = Ledger(mission)
        self._team = Membership(vehicle, mission.tuning)
        self._rounds = Rounds(vehicle, mission.tuning.round_deadline, self._divide)
        self._redivision = Redivision(mission)
        self._boot = saved.boot + 1 if saved else 0
        if saved:
            self._ledger.merge(mask_of(saved.done), saved.edits)
        self._saved: tuple[tuple[int, int], SavedState] | None = None
        self._flight: FlightState | None = None
        self._outlook: Outlook | None = None
        self._estimate = NO_ESTIMATE
        self._flight_at = self._outlook_at = self._beat_at = self._assigned_at = -math.inf
        self._started_at: float | None = None
        self._route: tuple[int, ...] = ()
        self._held = self._left = self._explained = 0  # masks
        self._available = self._decided = self._has_flown = False
        self._count = self._told_round = self._finished_round = self._highest_round = 0
        self._told: tuple[object, ...] = ()
        self._strangers: dict[int, float] = {}
        self._missing: set[int] = set()
        self.dropped = 0
        self.settled = False

    @property
    def saved(self) -> SavedState:
        version = (self._ledger.done, len(self._ledger.edits))
        if self._saved is None or self._saved[0] != version:
            state = SavedState(
                mission=self._fingerprint,
                vehicle=self._mission.vehicles[self._vehicle].id,
                boot=self._boot,
                done=tuple(goals_in(self._ledger.done)),
                edits=self._ledger.edits,
            )
            self._saved = version, state
        return self._saved[1]

    @property
    def idle(self) -> bool:
        """It has no goal, and nothing to divide or to tell."""
        untold = self._finished_round != self._told_round
        return self._decided and not (self._route or self._rounds.running or untold)

    def submit(self, now: float, edit: Edit) -> tuple[bool, str]:
        """An operator's change to the mission. Heartbeats carry it to the others."""
        if objection := self._ledger.objection_to(edit, self._vehicle):
            return False, f"refused: {objection}"
        self._ledger.write(edit, self._vehicle)
        return True, "accepted"

    def receive(self, now: float, message: object) -> list[object]:
        if isinstance(message, Heartbeat):
            self._hear(now, message)
        elif isinstance(message, FlightState):
            self._flight, self._flight_at = message, now
            if message.done:
                self._ledger.merge(unpacked(message.done) & self._ledger.known)
        elif isinstance(message, Round):
            return self._take_part(now, message)
        elif isinstance(message, Estimate):
            self._estimate = message
        elif isinstance(message, Outlook):
            self._outlook, self._outlook_at = message, now
        elif isinstance(message, Edit) and not self._ledger.holds(message, self._vehicle):
            self.submit(now, message)  # the pilot repeats itself until it sees its edit
        return []

    def step(self, now: float) -> list[object]:
        flight = self._flight
        if flight is None:
            return []
        sent: list[object] = []
        for peer in self._team.expire(now):
            self._missing.add(peer)
            sent.append(self._event(now, "radio", f"no longer hears {self._name(peer)}"))
        for peer in sorted(self._missing & self._team.peers.keys()) if self._missing else ():
            self._missing.remove(peer)
            sent.append(self._event(now, "radio", f"hears {self._name(peer)} again"))
        if self._started_at is None and flight.started:
            self._started_at = now
        self._has_flown |= flight.airborne
        self._available = self._can_work(now, flight)
        blocked = self._blocked()
        if self._held & (blocked | ~self._ledger.open):
            keep = self._ledger.open & ~blocked
            self._hold(tuple(goal for goal in self._route if keep >> goal & 1))
        if self._started_at is not None and (self._decided or self._roll_call_over(now)):
            sent += self._share_out(now, flight, blocked)
        self.settled = (
            self._decided
            and (flight.phase in NOT_FLYING or now - self._flight_at > NODE_TIMEOUT_S)
            and not (self._route or self._ledger.open & ~self._left)
        )
        return sent + self._tell(now, flight)

    def _share_out(self, now: float, flight: FlightState, blocked: int) -> list[object]:
        sent: list[object] = []
        ledger, team, rounds = self._ledger, self._team, self._rounds
        if self._division is None:
            self._decided, self._left = True, greedy_left(blocked, ledger, team)
            here = flight.position[:2]
            self._hold(greedy_route(self._vehicle, self._route, here, blocked, ledger, team))
        else:
            if not rounds.running and self._redivision.is_due(
                now, ledger, team, self._held, self._left, self._available, self._estimate.wind
            ):
                sent += self._open(now, max(rounds.number, self._highest_round) + 1)
            if rounds.running:
                sent += self._advance(now, work=True)
        if self._left & ledger.open & ~self._explained:
            news = goals_in(self._left & ledger.open & ~self._explained)
            states = [self._state(now), *(team.peers[peer].beat for peer in team.partners())]
            for text, goals in explanations.why_left(self._mission, ledger, news, states).items():
                sent.append(Event(now, self._vehicle, "unvisited", text, tuple(goals)))
        self._explained = self._left
        return sent

    def _open(self, now: float, number: int) -> list[Round]:
        return self._rounds.open(now, number, self._state(now), self._team.partners())

    def _advance(self, now: float, work: bool) -> list[object]:
        rounds, peers = self._rounds, self._team.peers
        present = [
            v for v, peer in peers.items() if peer.mutual and peer.beat.round <= rounds.number
        ]
        return [*rounds.advance(now, present, work), *self._conclude(now)]

    def _conclude(self, now: float) -> list[object]:
        share = self._rounds.take_share()
        if share is None:
            return []
        keep = self._ledger.open & ~self._blocked()
        self._hold(tuple(goal for goal in share.route if keep >> goal & 1))
        self._left, self._finished_round = mask_of(share.left), self._rounds.number
        self._redivision.note(now, self._rounds.number, self._vehicle, self._rounds.states)
        first, self._decided = not self._decided, True
        if first and self._available and not self._route and not self._has_flown:
            text = explanations.why_idle(self._mission, self._vehicle, bool(self._left & keep))
            return [self._event(now, "idle", text)]
        return []

    def _divide(self, number: int, states: dict[int, Heartbeat]) -> Steps:

        ledger = self._ledger
        to_divide = goals_in(ledger.open & ~self._team.held_outside(states))
        assert self._division
        view = View(
            self._mission,
            self._vehicle,
            number,
            states,
            to_divide,
            ledger.goals,
            ledger.edits,
            self._left,
        )
        return self._division(view)

    def _take_part(self, now: float, message: Round) -> list[object]:
        fits = 0 <= message.step < MAX_STEPS and 0 < message.number < MAX_COUNTER
        if not fits or message.to != self._vehicle:
            self.dropped += 1
            return []
        if not self._hear(now, message.state) or self._started_at is None or not self._division:
            return []
        sent: list[object] = []
        rounds = self._rounds
        if message.number > rounds.number:
            if not (self._decided or self._roll_call_over(now)):
                return []  # it would leave out peers that it has yet to hear; the sender asks again
            sent += self._open(now, message.number)
        sent += rounds.receive(message)
        return sent + self._advance(now, work=False) if rounds.running else sent

    def _hear(self, now: float, beat: Heartbeat) -> bool:
        if beat.mission != self._fingerprint:
            if 0 <= beat.sender < len(self._mission.vehicles):
                self._strangers[beat.sender] = now
        elif beat.sender == self._vehicle:
            return False
        elif is_sound(beat, self._mission, self._ledger):
            self._ledger.merge(unpacked(beat.done), beat.edits)
            self._team.hear(now, beat)
            self._highest_round = max(self._highest_round, beat.round)
            if self._started_at is not None and beat.elapsed_s > now - self._started_at + 1:
                self._started_at = now - beat.elapsed_s  # it joined late, or restarted
            return True
        self.dropped += 1
        return False

    def _hold(self, route: tuple[int, ...]) -> None:
        if route != self._route:
            self._route, self._held = route, mask_of(route)

    def _blocked(self) -> int:
        if not self._available or self._outlook is None:
            return -1  # every goal
        return unpacked(self._outlook.blocked)

    def _can_work(self, now: float, flight: FlightState) -> bool:
        if not (flight.available and self._outlook and self._outlook.available):
            return False
        if now - min(self._flight_at, self._outlook_at) > NODE_TIMEOUT_S:
            return False
        if flight.airborne or self._mission.finish == "stop":
            return True
        limit = self._mission.airframe(self._vehicle).max_wind_m_s
        beats = (peer.beat for peer in self._team.peers.values())
        return not any(beat.wind_known and math.hypot(*beat.wind) > limit for beat in beats)

    def _roll_call_over(self, now: float) -> bool:
        assert self._started_at is not None
        complete = len(self._team.partners()) == len(self._mission.vehicles) - 1
        waited = now - self._started_at > ROLL_CALL_S
        return waited or (complete and self._outlook is not None)

    def _tell(self, now: float, flight: FlightState) -> list[object]:
        """The heartbeat and the assignment, when they change or fall due."""
        ledger, team = self._ledger, self._team
        news = (
            self._route,
            ledger.edits,
            self._decided,
            self._available,
            self._finished_round,
            self.settled,
            len(team.peers),
            flight.started,
            flight.clear_of,
        )
        changed, self._told, self._told_round = news != self._told, news, self._finished_round
        sent: list[object] = []
        if changed or now - self._beat_at >= self._mission.tuning.heartbeat_period - 0.01:
            self._beat_at, self._count = now, self._count + 1
            sent.append(self._state(now))
        if changed or now - self._assigned_at >= ASSIGNMENT_PERIOD_S - 0.01:
            self._assigned_at = now
            beats = {vehicle: peer.beat for vehicle, peer in team.peers.items()}
            objection = ""
            if not flight.started:
                strangers = [v for v, at in self._strangers.items() if now - at < NODE_TIMEOUT_S]
                objection = explanations.why_not_ready(
                    self._mission, self._vehicle, ledger.edits, beats, strangers
                )
            sent.append(
                Assignment(
                    self._decided,
                    self._route,
                    self._elapsed_s(now),
                    ledger.edits,
                    team.granted(ledger.edits),
                    any(beat.started for beat in beats.values()),
                    objection,
                    self.dropped,
                )
            )
        return sent

    def _state(self, now: float) -> Heartbeat:
        flight, outlook, estimate = self._flight, self._outlook, self._estimate
        assert flight
        known = self._ledger.known
        return Heartbeat(
            mission=self._fingerprint,
            sender=self._vehicle,
            boot=self._boot,
            count=self._count,
            round=self._finished_round,
            started=flight.started,
            elapsed_s=self._elapsed_s(now),
            available=self._available,
            airborne=flight.airborne and flight.phase != Phase.LANDING,
            settled=self.settled,
            position=flight.position[:2],
            velocity=flight.velocity[:2],
            home=flight.home,
            wind_known=estimate.known and (flight.airborne or estimate.too_windy),
            wind=estimate.wind,
            mean_wind=estimate.mean_wind,
            budget_j=outlook.budget_j if outlook else 0.0,
            route=self._route,
            done=packed(self._ledger.done),
            covered=packed(self._team.covered()),
            blocked=packed(unpacked(outlook.blocked) & known) if outlook else b"",
            hears=tuple(self._team.peers),
            clear_of=flight.clear_of,
            edits=self._ledger.edits,
        )

    def _elapsed_s(self, now: float) -> float:
        return 0.0 if self._started_at is None else now - self._started_at

    def _event(self, now: float, kind: str, text: str) -> Event:
        return Event(now, self._vehicle, kind, text)

    def _name(self, vehicle: int) -> str:
        return self._mission.vehicles[vehicle].id


def _division_of(mission: Mission) -> Division | None:
    """None for `greedy`, which needs no rounds."""
    if mission.strategy == "tour":
        from uav_router.team.tour import Tour  # PyVRP is slow to load

        return Tour(mission)
    return node_division if mission.strategy == "paper" else None
