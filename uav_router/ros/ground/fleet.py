"""What the ground knows of the fleet, from the messages that have reached it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from uav_router.airspace.messages import Statement
from uav_router.mission.edit import Edit, declared_down, flaw_in, goals_after
from uav_router.mission.model import Mission
from uav_router.mission.work import parts_of
from uav_router.onboard.messages import (
    AWAITS_BATTERY,
    NODE_TIMEOUT_S,
    ActiveTrajectory,
    Assignment,
    Estimate,
    Event,
    FlightPhase,
    FlightState,
    Photo,
    PlannerStatus,
    Visit,
)
from uav_router.team.goal_set import goals_in, unpacked
from uav_router.team.messages import Heartbeat
from uav_router.team.pace import pace_of

NODES = {
    FlightState: "pilot",
    Heartbeat: "goal_dispatcher",
    PlannerStatus: "planner",
    Estimate: "energy_predictor",
}


@dataclass
class Member:
    """The latest messages from one vehicle, and when each type of message was last heard."""

    id: str
    heard_at: dict[type, float]
    # Subtracted from the age of the last heartbeat, so that slow heartbeats do not look like
    # silence.
    beat_gap_s: float = 0.0
    state: FlightState | None = None
    beat: Heartbeat | None = None
    estimate: Estimate | None = None
    assignment: Assignment | None = None
    trajectory: ActiveTrajectory | None = None
    # Why its pilot would refuse a start: "" if it would not, None until the pilot has reported.
    objection: str | None = None
    armed: bool = False  # as last reported by a pilot that could tell

    def silent_s(self, now: float, kind: type | None = None) -> float:
        times = [at for heard, at in self.heard_at.items() if kind in (None, heard)]
        silent_s = now - max(times, default=-math.inf)
        return max(silent_s - self.beat_gap_s, 0.0) if kind is Heartbeat else silent_s

    def trouble(self, now: float) -> str:
        """What is wrong with this vehicle, in words for the operator; empty if all is well."""
        if not self.heard_at:
            return "not heard yet"
        if (silent_s := self.silent_s(now)) > NODE_TIMEOUT_S:
            return f"not heard for {silent_s:.0f} s"
        silent = [node for kind, node in NODES.items() if self.silent_s(now, kind) > NODE_TIMEOUT_S]
        if self.objection and self.silent_s(now, FlightState) <= NODE_TIMEOUT_S:
            return self.objection
        if silent:
            return f"no word from its {' or '.join(silent)}"
        if self.state and self.state.phase == FlightPhase.MANUAL:
            return "a person or a failsafe has it"
        if self.estimate and self.estimate.too_windy:
            return "the wind is beyond its limit"
        if self.beat and self.beat.standby == AWAITS_BATTERY:
            return AWAITS_BATTERY
        return ""

    def why_not_ready(self, now: float) -> str:
        if self.state and self.state.started:
            return ""
        return self.trouble(now) or ("its pilot has not said" if self.objection is None else "")


class Fleet:
    def __init__(self, mission: Mission) -> None:
        self.mission = mission
        beat_gap_s = max(2 * pace_of(mission).heartbeat_s - 1.0, 0.0)
        self.members = [Member(vehicle.id, {}, beat_gap_s) for vehicle in mission.vehicles]
        self.goals = dict(enumerate(parts_of(mission)))  # points, and stretches of lines
        self.cancelled: set[int] = set()
        self.visited: set[int] = set()
        self.edits: dict[int, Edit] = {}
        self._fingerprint = mission.fingerprint()

    @property
    def started(self) -> bool:
        return any(member.state and member.state.started for member in self.members)

    @property
    def elapsed_s(self) -> float:
        return max((member.beat.elapsed_s for member in self.members if member.beat), default=0.0)

    @property
    def open_goals(self) -> set[int]:
        return self.goals.keys() - self.visited - self.cancelled

    @property
    def down(self) -> frozenset[int]:
        return declared_down(self.mission, self.edits.values())

    def left_out_of_start(self) -> list[str]:
        """The ids of the vehicles that an order to start all should skip.

        Those are the ones declared down, and those already started if others are still waiting.
        """
        down = [self.members[vehicle].id for vehicle in self.down]
        under_way = [m.id for m in self.members if m.state and m.state.started]
        return down if len({*down, *under_way}) == len(self.members) else [*down, *under_way]

    def progress(self) -> str:
        wanted = self.visited | self.open_goals
        points = {number for number in wanted if self.goals[number].is_a_point}
        texts = [f"{len(self.visited & points)} of {len(points)} goals visited"]
        if stretches := wanted - points:
            share = len(self.visited & stretches) / len(stretches)
            texts = [*texts[: bool(points)], f"{math.floor(100 * share)}% of the lines flown"]
        return " and ".join(texts)

    def told(self, event: Event) -> str:
        """The event as a line for the operator."""
        ours = 0 <= event.vehicle < len(self.members)
        return f"{self.members[event.vehicle].id}: {event.text}" if ours else event.text

    def objection_to_down(self, now: float, vehicle: int) -> str:
        member = self.members[vehicle]
        flies = member.state and member.state.airborne and member.state.phase != FlightPhase.SILENT
        heard = member.silent_s(now, FlightState) < NODE_TIMEOUT_S
        return f"{member.id} is heard, and is armed; land it first" if flies and heard else ""

    def why_in_air(self, now: float, vehicle: int) -> str:
        """Why the vehicle may still be in the air.

        Empty if it is known to be on the ground, or if it is silent and has been declared down.
        """
        member = self.members[vehicle]
        state, is_down = member.state, vehicle in self.down
        if state is None:
            return "it was never heard" if self.started and not is_down else ""
        if not member.armed or self.mission.finish == "stop":  # `stop` exists only in simulation
            return ""
        x, y, z = state.position
        place = f"at x = {x:.0f} m, y = {y:.0f} m, {z - self.mission.ground_at(x, y):.0f} m up"
        if (silent_s := member.silent_s(now, FlightState)) > NODE_TIMEOUT_S:
            return "" if is_down else f"it was armed when last heard, {silent_s:.0f} s ago, {place}"
        if state.phase == FlightPhase.SILENT:
            return "" if is_down else "it was armed when its autopilot last gave a position"
        return f"it is armed, {place}"

    def dispatchers_heard(self, now: float) -> list[int]:
        ages = (member.silent_s(now, Heartbeat) for member in self.members)
        return [vehicle for vehicle, age_s in enumerate(ages) if age_s < NODE_TIMEOUT_S]

    def taker_of(self, now: float, edit: Edit, among: Sequence[int] = ()) -> int:
        """The vehicle to give an edit to: the first that is heard, or else the first.

        `among` limits the choice. A vehicle that the edit declares down comes before the others, if
        it is heard, since it must learn of that.
        """
        among = among or range(len(self.members))
        heard = [vehicle for vehicle in self.dispatchers_heard(now) if vehicle in among]
        down = declared_down(self.mission, [edit])
        return next((vehicle for vehicle in heard if vehicle in down), (heard or among)[0])

    def is_teammate(self, beat: Heartbeat | Statement) -> bool:
        return beat.mission == self._fingerprint and 0 <= beat.sender < len(self.members)

    def hear(self, now: float, vehicle: int, message: object) -> None:
        if isinstance(message, Visit):
            self.visited |= {message.goal} & self.goals.keys()
        if isinstance(message, Visit | Photo | Event | Statement):
            return  # these may arrive long after they were sent, so they are no sign of life
        member = self.members[vehicle]
        member.heard_at[type(message)] = now
        if isinstance(message, FlightState):
            member.state = message
            # A restarted pilot that does not hear its autopilot cannot tell whether the vehicle is
            # armed, so the earlier value is kept.
            is_blind = message.phase == FlightPhase.SILENT and not message.started
            member.armed = message.airborne or (is_blind and member.armed)
        elif isinstance(message, Estimate):
            member.estimate = message
        elif isinstance(message, Assignment):
            member.assignment = message
        elif isinstance(message, ActiveTrajectory):
            member.trajectory = message
        elif isinstance(message, Heartbeat):
            member.beat = message
            unseen = (edit for edit in message.edits if edit.key not in self.edits)
            authors = range(len(self.members))
            if new := {e.key: e for e in unseen if e.author in authors and not flaw_in(e)}:
                self.edits |= new
                self.goals, self.cancelled = goals_after(self.mission, self.edits.values())
            self.visited |= self.goals.keys() & goals_in(unpacked(message.done))
