"""The pilot's state machine: it reads the autopilot, runs the flight's script, and reports."""

import math

from uav_router.airspace.messages import Consent, Statement
from uav_router.airspace.protocol import Record
from uav_router.mission.edit import Edit, EditKind, pads_after
from uav_router.mission.levels import keeps_apart
from uav_router.mission.model import Mission
from uav_router.mission.pads import why_too_close
from uav_router.onboard.link import Command, Link, LinkMode
from uav_router.onboard.messages import (
    STARTED,
    Assignment,
    Estimate,
    FlightPhase,
    FlightState,
    PlannedTrajectory,
    PlannedWay,
    PlannerStatus,
    Task,
)
from uav_router.onboard.pilot import orders
from uav_router.onboard.pilot.battery_change import BatteryChange
from uav_router.onboard.pilot.crash_watch import CrashWatch
from uav_router.onboard.pilot.custody import Custody
from uav_router.onboard.pilot.energy_meter import EnergyMeter
from uav_router.onboard.pilot.held_way import HeldWay
from uav_router.onboard.pilot.landing_out import why_no_way_home
from uav_router.onboard.pilot.lines import LineWatch
from uav_router.onboard.pilot.out_of_hand import OutOfHand
from uav_router.onboard.pilot.own_level import OwnLevel
from uav_router.onboard.pilot.sortie import Cruising, sorties
from uav_router.onboard.pilot.state import PilotState
from uav_router.onboard.pilot.status import StatusReport
from uav_router.onboard.pilot.visits import VisitWatch
from uav_router.team.goal_set import packed

STATE_PERIOD_S, CHORES_PERIOD_S = 0.1, 1.0
STALL_S = 3.0  # without a tick for this long, its trajectory has run on too far to rejoin
REPEATED_START_S = 15.0  # the ground station repeats an unanswered order for this long


class Pilot:
    # A trajectory is judged by what the other messages say, so it comes last.
    HEARS = (PlannerStatus, Estimate, Assignment, Statement, Consent, PlannedTrajectory, PlannedWay)

    def __init__(
        self,
        mission: Mission,
        vehicle: int,
        link: Link,
        auto_start: bool = True,
        record: Record | None = None,
        battery_in_flight: float | None = None,
    ) -> None:
        """Without a `record`, the pilot assumes that it has never consented to anything.

        `battery_in_flight` is the share of charge left, if an earlier pilot left the vehicle in the
        air.
        """
        self._link, self._auto_start = link, auto_start
        if record is None or not keeps_apart(mission):
            record = Record.blank(vehicle, len(mission.vehicles), 1, has_flown=False)
        self._state = state = PilotState(mission, vehicle, record)
        state.phase = FlightPhase.SILENT
        self._cruising: Cruising = (OwnLevel if state.map.standing.exists else HeldWay)(state)
        self._script = sorties(state, self._cruising)
        self._status, self._out_of_hand = StatusReport(state, self._cruising), OutOfHand(state)
        self._visits, self._crashes = VisitWatch(), CrashWatch()
        self._command = Command(LinkMode.IDLE)
        self._started_at = self._state_at = self._chores_at = -math.inf
        self._team_objection, self._team_started = "", False
        self._mapped: tuple[object, ...] = ()
        self._custody, self._battery_in_flight = Custody(link), battery_in_flight
        self._may_be_under_way = True  # armed and overridden ever since the first telemetry
        self._node_missed = self._was_too_windy = False
        self._meter = EnergyMeter(mission, vehicle)
        self._battery_change = BatteryChange(link, self._meter)
        self._lines = None if all(goal.is_a_point for goal in mission.goals) else LineWatch()

    @property
    def phase(self) -> FlightPhase:
        return self._state.phase

    @property
    def record(self) -> Record:
        """What must be on disk before any `Statement` or `Consent` so far is sent."""
        return self._state.air.protocol.record

    def set_clock(self, now: float, common_time: float) -> None:
        """Sets the team's clock, which the pilot would otherwise learn with its first telemetry."""
        self._state.now, self._state.clock = now, common_time

    def greet(self, clock: float) -> list[object]:
        """The airspace messages that a real pilot would have sent before the start.

        This is for a simulation, which starts the pilot in its first tick.
        """
        self._state.air.release_slots(clock)
        return self._state.air.step(clock)

    def objection(self, position_error_m: float = 0.0) -> str:
        """Why the pilot would refuse to start or, once started, what is wrong; empty if nothing is.

        `position_error_m` is how far from its pad the vehicle may land without knowing.
        """
        state = self._state
        if state.started:
            return orders.trouble(state)
        pads = pads_after(state.mission, state.map.edits)
        return orders.objection(state, self._team_objection, self._team_started) or why_too_close(
            state.mission, pads, state.vehicle, position_error_m
        )

    def order(self, order: str) -> tuple[bool, str]:
        state = self._state
        if order == "start":
            return self._start_on_order()
        if order == "land" and not self._custody.can_land(state):
            if state.started:
                orders.order_down(state, Task.LAND)
            return self._link.land()
        accepted, text = orders.obey(state, order)
        takes_back = order == "resume" or (order != "pause" and state.telemetry.armed)
        if accepted and takes_back and state.phase == FlightPhase.MANUAL:
            self._custody.take_back(state)
        self._custody.see_to_landing(state)
        return accepted, text

    def receive(self, now: float, message: object) -> list[object]:
        state = self._state
        if isinstance(message, Estimate):
            state.estimate, state.heard_at[1] = message, now
            state.braves_wind &= message.too_windy
        elif isinstance(message, PlannerStatus):
            state.planned_task, state.heard_at[0] = message.task, now
            state.time_price_w = message.time_price_w
        elif isinstance(message, Assignment):
            state.air.partners, state.heard_at[2] = message.partners, now
            state.route = message.route
            state.parked = list(zip(message.parked[::2], message.parked[1::2], strict=False))
            self._team_objection, self._team_started = message.objection, message.team_started
            if len(message.edits) > len(state.map.edits):
                self._update_map(message.edits)
                self._chores_at = -math.inf
        elif isinstance(message, (Statement, Consent)):
            clock = state.clock + now - state.now
            state.air.hear(clock, message)
            return [*state.air.answers(clock)]
        elif isinstance(message, (PlannedTrajectory, PlannedWay)):
            self._cruising.consider(now, message)
            return [state.setpoint.echo(now)]
        return []

    def step(self, now: float) -> list[object]:
        state = self._state
        dt, state.now = now - state.now, now
        telemetry = self._link.read(now)
        stalled = not 0 <= dt < STALL_S
        state.clock += dt
        if telemetry:
            state.telemetry = telemetry
            self._take_up_flight()
            self._custody.note_telemetry(state)
            state.clock = now if math.isnan(telemetry.common_time) else telemetry.common_time
            state.battery = self._meter.update(
                telemetry, state.estimate.wind, self._command.acceleration, 0.0 if stalled else dt
            )
            self._crashes.check(state)
        else:
            self._custody.note_silence(state)
        self._update_map(state.map.edits)
        if telemetry:
            self._release_slots()
        self._battery_change.check(state)
        if state.crashed:
            self._crashes.stand_down(state, in_control=not self._custody.has_let_go)
        elif self._has_control(stalled) and telemetry:
            if self._auto_start and not (state.started or telemetry.problem or telemetry.armed):
                self._start()
            if self._command.mode == LinkMode.FLY and telemetry.engaged:
                # The last command is one tick old.
                (x, y, z), (vx, vy, vz) = self._command.position, self._command.velocity
                off_m = math.dist(telemetry.position[:2], (x + vx * dt, y + vy * dt))
                if state.phase != FlightPhase.LANDING:  # which aims below the ground
                    off_m = max(off_m, abs(telemetry.position[2] - z - vz * dt))
                state.watch(off_m)
                self._watch_wind_and_way_home()
                if not telemetry.doubt:
                    self._visits.check(state)
                if self._lines and not telemetry.doubt:
                    self._lines.check(state)
            next(self._script)
        self._out_of_hand.announce()
        self._command = state.setpoint.command(now)
        self._command.photo = state.photo_at == now
        self._link.write(now, self._command)
        if not 0 <= now - self._chores_at < CHORES_PERIOD_S:
            self._chores_at = now
            self._do_chores()
        sent, state.outbox = state.outbox, []
        if state.setpoint.changed:
            sent.append(state.setpoint.echo(now))
        sent += self._status.step()
        if not 0 <= now - self._state_at < STATE_PERIOD_S - 0.02:
            self._state_at = now
            sent.append(self._flight_state())
        return sent + state.air.step(state.clock)

    def _start_on_order(self) -> tuple[bool, str]:
        state = self._state
        if not state.started:
            if objection := self.objection():
                return False, objection
            self._start()
            self._started_at = state.now
        elif state.done or state.recalled or state.now - self._started_at > REPEATED_START_S:
            return orders.start_again(state)
        return True, STARTED

    def _take_up_flight(self) -> None:
        """After a restart in flight, marks the mission as started. Control still needs an order."""
        state = self._state
        self._may_be_under_way &= state.telemetry.armed and state.telemetry.overridden
        was_flying = self._battery_in_flight is not None or self._team_started
        if self._may_be_under_way and was_flying and not state.started:
            state.started = True
            state.say("restart", "its pilot has restarted in flight, and waits for an order")
            if self._battery_in_flight is not None:
                self._meter.fill(self._battery_in_flight)

    def _start(self) -> None:
        state = self._state
        if not state.started and state.vehicle in state.map.columns.shared:
            wait_s = state.map.standing.timetable.longest_wait_s(state.vehicle)
            wait_s += max(state.air.slots_from[state.vehicle] - state.clock, 0)
            state.say(
                "air", f"shares the air over its pad; with no radio it may wait {wait_s:.0f} s"
            )
        state.started = True

    def _has_control(self, stalled: bool) -> bool:
        state = self._state
        if not self._custody.has_control(state, stalled):
            return False
        if state.phase in (FlightPhase.SILENT, FlightPhase.MANUAL):
            state.setpoint.anchor(state.now, state.point)
            state.astray_since, self._script = None, sorties(state, self._cruising)
        return True

    def _update_map(self, edits: tuple[Edit, ...]) -> None:
        """Rebuilds the map if there are new edits, or others' air on this level has changed."""
        state, protocol = self._state, self._state.air.protocol
        known = (len(edits), protocol.record.peers, math.floor(state.clock))
        if known == self._mapped:
            return
        self._mapped = known
        ceded = state.map.standing.ceded(
            state.vehicle, (p.air for p in state.air.taken(state.clock))
        )
        if (len(edits), ceded) != (len(state.map.edits), state.map.ceded):
            state.use(edits, ceded)
            self._cruising.use_new_map()

    def _release_slots(self) -> None:
        """Releases the vehicle's slots while it is idle on the ground and hears a majority.

        It also does so before the start, since it may have released them before a restart.
        """
        state = self._state
        is_idle = state.phase == FlightPhase.GROUNDED and state.task() is not Task.WORK
        if not state.started or (is_idle and state.air.hears_majority):
            state.air.release_slots(state.clock)

    def _watch_wind_and_way_home(self) -> None:
        state = self._state
        if state.planned_task is Task.LAND:
            state.recall(Task.LAND, "landing", why_no_way_home(state))
        if state.too_windy and not self._was_too_windy:
            speed, calm_s = math.hypot(*state.estimate.wind), state.mission.tuning.calm_time
            state.say(
                "wind",
                f"estimates {speed:.0f} m/s of wind, which is beyond its limit, and heads home. It "
                f"goes on once the wind has been within the limit for {calm_s:g} s, or on `resume`",
            )
        self._was_too_windy = state.too_windy

    def _do_chores(self) -> None:
        state = self._state
        # Send the trajectory again, in case the planner has restarted.
        state.setpoint.changed = True
        missed = state.started and 0 < state.silent_s < math.inf
        if missed and not self._node_missed:
            node = state.silent_node
            state.say(
                "node", f"its {node} is silent; it gives its goals back, holds, then goes home"
            )
        self._node_missed = missed
        here = state.telemetry.position[:2]
        standing = state.phase == FlightPhase.WAITING and not (
            self._auto_start or self._team_started
        )
        moved = (
            math.dist(here, state.home) > orders.OFF_PAD_M + state.sideways_error_m
            and not state.telemetry.problem
        )
        if standing and moved and state.map.site.ground.is_open(here):
            state.outbox.append(Edit(EditKind.PAD, values=(round(here[0], 2), round(here[1], 2))))

    def _flight_state(self) -> FlightState:
        state, telemetry = self._state, self._state.telemetry
        return FlightState(
            time=state.now - telemetry.age_s,
            phase=state.phase,
            started=state.started,
            airborne=telemetry.armed,
            available=not state.standby,
            position=telemetry.position,
            velocity=telemetry.velocity,
            thrust_axis=telemetry.thrust_axis,
            supplied_wind=telemetry.wind,
            home=state.home,
            power_w=self._meter.power_w,
            used_j=self._meter.used_j,
            battery=state.battery,
            measured=not math.isnan(telemetry.power_w),
            clear_of=(),
            done=packed(state.done),
        )
