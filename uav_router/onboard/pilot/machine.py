"""The pilot's state machine: it reads the autopilot, runs the flight's script, and reports."""

import math

import shapely

from uav_router.airspace.turns import Turn
from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Mission
from uav_router.onboard.link import Command, Link, LinkMode
from uav_router.onboard.messages import (
    LEVEL_PHASES,
    STEERABLE,
    Assignment,
    Estimate,
    FlightPhase,
    FlightState,
    PlannedTrajectory,
    PlannerStatus,
    Task,
)
from uav_router.onboard.pilot import orders
from uav_router.onboard.pilot.crash_watch import CrashWatch
from uav_router.onboard.pilot.energy_meter import EnergyMeter
from uav_router.onboard.pilot.sortie import sorties
from uav_router.onboard.pilot.state import NODES, PilotState
from uav_router.onboard.pilot.visits import VisitWatch
from uav_router.planning.trajectory import Trajectory, are_whole_pieces
from uav_router.team.goal_set import packed

STATE_PERIOD_S, CHORES_PERIOD_S = 0.1, 1.0
BLIND_S = 1.0  # without telemetry for this long, it lets go of the vehicle
STALL_S = 3.0  # likewise without a tick: its trajectory has run on too far to rejoin


class Pilot:
    # A trajectory is judged by what the other messages say, so it comes last.
    HEARS = (PlannerStatus, Estimate, Assignment, Turn, PlannedTrajectory)

    def __init__(self, mission: Mission, vehicle: int, link: Link, auto_start: bool = True) -> None:
        self._link, self._auto_start = link, auto_start
        self._state = state = PilotState(mission, vehicle)
        state.phase = FlightPhase.SILENT
        self._script = sorties(state)
        self._visits, self._crashes = VisitWatch(), CrashWatch()
        self._command = Command(LinkMode.IDLE)
        self._seen_at = self._state_at = self._chores_at = -math.inf
        self._team_objection, self._team_started = "", False
        self._clear_of: tuple[int, ...] = ()
        self._let_go = self._node_missed = False
        self._meter = EnergyMeter(mission, vehicle)

    @property
    def phase(self) -> FlightPhase:
        return self._state.phase

    def objection(self) -> str:
        """Why it would refuse to fly now; empty if it would not."""
        state = self._state
        if state.started:
            return orders.DAMAGED if state.damaged else ""
        return orders.objection(state, self._team_objection, self._team_started)

    def order(self, order: str) -> tuple[bool, str]:
        state = self._state
        if order == "start":
            if objection := self.objection():
                return False, objection
            self._start()
            return True, "started"
        accepted, text = orders.obey(state, order)
        if accepted and order == "resume" and state.phase == FlightPhase.MANUAL:
            self._link.reclaim()
            self._let_go = False
        return accepted, text

    def receive(self, now: float, message: object) -> list[object]:
        state = self._state
        if isinstance(message, Estimate):
            state.estimate, state.heard_at[1] = message, now
        elif isinstance(message, PlannerStatus):
            state.planned_task, state.heard_at[0] = message.task, now
        elif isinstance(message, Assignment):
            state.granted, state.heard_at[2] = message.granted, now
            self._team_objection, self._team_started = message.objection, message.team_started
            if len(message.edits) > len(state.map.edits):
                self._take_edits(message.edits)
        elif isinstance(message, Turn):
            state.turns.hear(state.clock + now - state.now, message)
        elif isinstance(message, PlannedTrajectory):
            self._consider(now, message)
            return [state.setpoint.echo(now)]
        return []

    def step(self, now: float) -> list[object]:
        state = self._state
        dt, state.now = now - state.now, now
        telemetry = self._link.read(now)
        stalled = not 0 <= dt < STALL_S
        if telemetry:
            state.telemetry, self._seen_at = telemetry, now
            state.clock = now if math.isnan(telemetry.common_time) else telemetry.common_time
            state.battery = self._meter.update(
                telemetry, state.estimate.wind, self._command.acceleration, 0.0 if stalled else dt
            )
            self._crashes.check(state)
        if state.crashed:
            self._crashes.stand_down(state, in_control=not self._let_go)
        elif self._has_control(now, stalled) and telemetry:
            if self._auto_start and not (state.started or telemetry.problem or telemetry.armed):
                self._start()
            if self._command.mode == LinkMode.FLY and telemetry.engaged:
                # The last command is one tick old.
                (x, y, _), (vx, vy, _) = self._command.position, self._command.velocity
                state.watch(math.dist(telemetry.position[:2], (x + vx * dt, y + vy * dt)))
                self._visits.check(state)
            next(self._script)
        self._command = state.setpoint.command(now)
        self._link.write(now, self._command)
        if not 0 <= now - self._chores_at < CHORES_PERIOD_S:
            self._chores_at = now
            self._do_chores()
        sent, state.outbox = state.outbox, []
        if state.setpoint.changed:
            sent.append(state.setpoint.echo(now))
        if not 0 <= now - self._state_at < STATE_PERIOD_S - 0.02:
            self._state_at = now
            sent.append(self._flight_state())
        return sent + state.turns.announce(state.clock)

    def _start(self) -> None:
        state = self._state
        if not state.started and state.vehicle in state.map.columns.shared:
            wait_s = state.schedule.longest_wait_s(state.vehicle)
            state.say(
                "turns", f"shares the air over its pad; with no radio it may wait {wait_s:.0f} s"
            )
        state.started = True

    def _has_control(self, now: float, stalled: bool) -> bool:
        """Once a person or a failsafe may have the vehicle, only `resume` takes it back."""
        state, telemetry = self._state, self._state.telemetry
        blind = now - self._seen_at > BLIND_S
        mode, phase = state.setpoint.mode, state.phase
        flying = mode == LinkMode.FLY and phase not in (FlightPhase.TAKEOFF, FlightPhase.LANDING)
        armed_by_others = mode == LinkMode.IDLE and phase == FlightPhase.GROUNDED
        lost = telemetry.overridden or (telemetry.armed and (blind or stalled or armed_by_others))
        if (lost or (flying and not telemetry.armed)) and not self._let_go and state.started:
            self._let_go = True
            why = "no telemetry" if blind else telemetry.problem or "it left offboard control"
            state.say("manual", f"lets go of the vehicle and gives its goals back: {why}")
        if blind or self._let_go:
            state.phase = FlightPhase.SILENT if blind else FlightPhase.MANUAL
            state.setpoint.mode = LinkMode.IDLE
            if not telemetry.armed:
                state.turns.release()
            return False
        if state.phase in (FlightPhase.SILENT, FlightPhase.MANUAL):
            state.setpoint.anchor(now, telemetry.position)
            state.astray_since, self._script = None, sorties(state)
        return True

    def _consider(self, now: float, planned: PlannedTrajectory) -> None:
        """Flies a trajectory only if it continues the present setpoint and stays clear."""
        state, setpoint = self._state, self._state.setpoint
        returning = state.phase == FlightPhase.RETURNING
        wanted = state.task() is Task.WORK if planned.goals else returning
        sound = are_whole_pieces(planned.pieces) and state.map.goals.keys() >= set(planned.goals)
        if wanted and sound and state.phase in STEERABLE:
            trajectory = Trajectory.from_flat(planned.pieces).since(now)
            if setpoint.joins(now, trajectory) and state.map.keeps_clear(trajectory.outline()):
                setpoint.follow(trajectory, planned.id, planned.goals)

    def _take_edits(self, edits: tuple[Edit, ...]) -> None:
        state = self._state
        old_steering = state.steering
        state.use_edits(edits)
        if state.phase in LEVEL_PHASES and not state.map.keeps_clear(self._ahead()):
            # Its trajectory is safe on the old map, so that is where to find room to stop.
            state.brake(old_steering)
        self._chores_at = -math.inf

    def _ahead(self) -> list[tuple[float, float]]:
        return self._state.setpoint.trajectory.since(self._state.now).outline()

    def _do_chores(self) -> None:
        state = self._state
        state.setpoint.changed = True  # for a planner that has restarted
        missed = state.started and 0 < state.silent_s < math.inf
        if missed and not self._node_missed:
            node = NODES[state.heard_at.index(min(state.heard_at))]
            state.say(
                "node", f"its {node} is silent; it gives its goals back, holds, then goes home"
            )
        self._node_missed = missed
        here = state.telemetry.position[:2]
        standing = state.phase == FlightPhase.WAITING and not (
            self._auto_start or self._team_started
        )
        moved = math.dist(here, state.home) > orders.OFF_PAD_M and not state.telemetry.problem
        if standing and moved and state.map.obstacles.is_open(here):
            state.outbox.append(Edit(EditKind.PAD, values=(round(here[0], 2), round(here[1], 2))))
        for claim in state.map.claims:
            if claim.author == state.vehicle and claim.values not in (state.home, state.landing_at):
                state.outbox.append(Edit(EditKind.RELEASE, values=(float(claim.key),)))
        if state.map.landings_above.keys() - self._clear_of and state.phase != FlightPhase.MANUAL:
            self._consent_to_landings()

    def _consent_to_landings(self) -> None:
        """To each column that is clear of its trajectory, its pad and its shared passages."""
        state = self._state
        ways = [
            way
            for (vehicle, _), way in state.map.columns.passages.items()
            if vehicle == state.vehicle
        ]
        own = [shapely.LineString([*way, way[-1]]) for way in (self._ahead(), [state.home], *ways)]
        core_m = state.map.columns.radius_m - state.map.obstacles.blend_m - 0.01
        for key, column in state.map.landings_above.items():
            clear = shapely.distance(own, column.centroid).min() >= core_m
            if (
                key not in self._clear_of
                and clear
                and state.map.leads_home(state.telemetry.position[:2], state.home)
            ):
                self._clear_of += (key,)

    def _flight_state(self) -> FlightState:
        state, telemetry = self._state, self._state.telemetry
        return FlightState(
            time=state.now - telemetry.age_s,
            phase=state.phase,
            started=state.started,
            airborne=telemetry.armed,
            available=state.available,
            position=telemetry.position,
            velocity=telemetry.velocity,
            thrust_axis=telemetry.thrust_axis,
            supplied_wind=telemetry.wind,
            home=state.home,
            power_w=self._meter.power_w,
            used_j=self._meter.used_j,
            battery=state.battery,
            measured=not math.isnan(telemetry.power_w),
            clear_of=self._clear_of,
            done=packed(state.done),
        )
