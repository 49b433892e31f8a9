"""The pilot: the only part that talks to the autopilot. It is safe with every other node dead."""

import math

import shapely

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Mission
from uav_router.onboard import orders
from uav_router.onboard.cockpit import NODES, Cockpit, Wish
from uav_router.onboard.link import Command, Link, Mode, Telemetry
from uav_router.onboard.messages import Assignment, Estimate, FlightState, Leg, Outlook, Phase
from uav_router.onboard.sortie import sorties
from uav_router.onboard.visits import VisitWatch
from uav_router.planning.trajectory import Trajectory, are_whole_pieces
from uav_router.team.goal_set import packed
from uav_router.team.messages import Turn
from uav_router.vehicle.power import power_now_w

STATE_PERIOD_S, CHORES_PERIOD_S = 0.1, 1.0
BLIND_S = 1.0  # without telemetry for this long, it lets go of the vehicle
STALL_S = 3.0  # likewise without a tick: its course has run on too far to rejoin
LEVEL_PHASES = (Phase.CRUISE, Phase.RETURNING, Phase.HOLDING, Phase.PARKED)


class Pilot:
    HEARS = (Outlook, Estimate, Assignment, Turn, Leg)  # a leg is judged by the others, so last

    def __init__(self, mission: Mission, vehicle: int, link: Link, auto_start: bool = True) -> None:
        self._link, self._auto_start = link, auto_start
        self._cockpit = c = Cockpit(mission, vehicle)
        c.phase = Phase.SILENT
        self._script = sorties(c)
        self._visits = VisitWatch()
        self._command = Command(Mode.IDLE)
        self._seen_at = self._state_at = self._chores_at = -math.inf
        self._team_objection, self._team_started = "", False
        self._clear_of: tuple[int, ...] = ()
        self._let_go = self._node_missed = False
        self._power_w = self._used_j = 0.0
        self._capacity_j = mission.battery_j(vehicle)

    @property
    def phase(self) -> Phase:
        return self._cockpit.phase

    def objection(self, now: float) -> str:
        """Why `start` would be refused now; empty if it would not."""
        c = self._cockpit
        return "" if c.started else orders.objection(c, self._team_objection, self._team_started)

    def order(self, now: float, order: str) -> tuple[bool, str]:
        c = self._cockpit
        if order == "start":
            if objection := self.objection(now):
                return False, objection
            self._start()
            return True, "started"
        accepted, text = orders.obey(c, order)
        if accepted and order == "resume" and c.phase == Phase.MANUAL:
            self._link.reclaim()
            self._let_go = False
        return accepted, text

    def receive(self, now: float, message: object) -> list[object]:
        c = self._cockpit
        if isinstance(message, Estimate):
            c.estimate, c.heard_at[1] = message, now
        elif isinstance(message, Outlook):
            c.intent, c.heard_at[0] = message.intent, now
        elif isinstance(message, Assignment):
            c.granted, c.heard_at[2] = message.granted, now
            self._team_objection, self._team_started = message.objection, message.team_started
            if len(message.edits) > len(c.chart.edits):
                self._take_edits(message.edits)
        elif isinstance(message, Turn):
            c.turns.hear(c.clock + now - c.now, message)
        elif isinstance(message, Leg):
            self._consider(now, message)
            return [c.setpoint.echo(now)]
        return []

    def step(self, now: float) -> list[object]:
        c = self._cockpit
        dt, c.now = now - c.now, now
        telemetry = self._link.read(now)
        stalled = not 0 <= dt < STALL_S
        if telemetry:
            c.telemetry, self._seen_at = telemetry, now
            c.clock = now if math.isnan(telemetry.common_time) else telemetry.common_time
            self._meter(telemetry, 0.0 if stalled else dt)
        if self._has_control(now, stalled) and telemetry:
            if self._auto_start and not (c.started or telemetry.problem or telemetry.armed):
                self._start()
            if self._command.mode == Mode.FLY and telemetry.engaged:
                # The last command is one tick old.
                (x, y, _), (vx, vy, _) = self._command.position, self._command.velocity
                c.watch(math.dist(telemetry.position[:2], (x + vx * dt, y + vy * dt)))
                self._visits.check(c)
            next(self._script)
        self._command = c.setpoint.command(now)
        self._link.write(now, self._command)
        if not 0 <= now - self._chores_at < CHORES_PERIOD_S:
            self._chores_at = now
            self._do_chores()
        sent, c.outbox = c.outbox, []
        if c.setpoint.changed:
            sent.append(c.setpoint.echo(now))
        if not 0 <= now - self._state_at < STATE_PERIOD_S - 0.02:
            self._state_at = now
            sent.append(self._state())
        return sent + c.turns.announce(c.clock)

    def _start(self) -> None:
        c = self._cockpit
        if not c.started and c.vehicle in c.chart.columns.shared:
            wait_s = c.schedule.longest_wait_s(c.vehicle)
            c.say("turns", f"shares the air over its pad; with no radio it may wait {wait_s:.0f} s")
        c.started = True

    def _has_control(self, now: float, stalled: bool) -> bool:
        """Once a person or a failsafe may have the vehicle, only `resume` takes it back."""
        c, telemetry = self._cockpit, self._cockpit.telemetry
        blind = now - self._seen_at > BLIND_S
        flying = c.setpoint.mode == Mode.FLY and c.phase not in (Phase.TAKEOFF, Phase.LANDING)
        armed_by_others = c.setpoint.mode == Mode.IDLE and c.phase == Phase.GROUNDED
        lost = telemetry.overridden or (telemetry.armed and (blind or stalled or armed_by_others))
        if (lost or (flying and not telemetry.armed)) and not self._let_go and c.started:
            self._let_go = True
            why = "no telemetry" if blind else telemetry.problem or "it left offboard control"
            c.say("manual", f"lets go of the vehicle and gives its goals back: {why}")
        if blind or self._let_go:
            c.phase, c.setpoint.mode = Phase.SILENT if blind else Phase.MANUAL, Mode.IDLE
            if not telemetry.armed:
                c.turns.release()
            return False
        if c.phase in (Phase.SILENT, Phase.MANUAL):
            c.setpoint.anchor(now, telemetry.position)
            c.astray_since, self._script = None, sorties(c)
        return True

    def _consider(self, now: float, leg: Leg) -> None:
        """Flies a leg only if it continues the present setpoint and stays clear."""
        c = self._cockpit
        wanted = c.wish() is Wish.WORK if leg.goals else c.phase == Phase.RETURNING
        sound = are_whole_pieces(leg.pieces)
        known = c.chart.goals.keys() >= set(leg.goals)
        if wanted and sound and known and c.phase in (Phase.CRUISE, Phase.RETURNING, Phase.PARKED):
            course = Trajectory.from_flat(leg.pieces).since(now)
            if c.setpoint.joins(now, course) and c.chart.keeps_clear(course.outline()):
                c.setpoint.follow(course, leg.id, leg.goals)

    def _take_edits(self, edits: tuple[Edit, ...]) -> None:
        c = self._cockpit
        old_steering = c.steering
        c.use_edits(edits)
        if c.phase in LEVEL_PHASES and not c.chart.keeps_clear(self._ahead()):
            # Its course is safe on the old chart, so that is where to find room to stop.
            c.brake(old_steering)
        self._chores_at = -math.inf

    def _ahead(self) -> list[tuple[float, float]]:
        return self._cockpit.setpoint.course.since(self._cockpit.now).outline()

    def _do_chores(self) -> None:
        c = self._cockpit
        c.setpoint.changed = True  # for a planner that has restarted
        missed = c.started and 0 < c.silent_s < math.inf
        if missed and not self._node_missed:
            node = NODES[c.heard_at.index(min(c.heard_at))]
            c.say("node", f"its {node} is silent; it gives its goals back, holds, then goes home")
        self._node_missed = missed
        here = c.telemetry.position[:2]
        standing = c.phase == Phase.WAITING and not (self._auto_start or self._team_started)
        moved = math.dist(here, c.home) > orders.OFF_PAD_M and not c.telemetry.problem
        if standing and moved and c.chart.terrain.is_open(here):
            c.outbox.append(Edit(EditKind.PAD, values=(round(here[0], 2), round(here[1], 2))))
        for claim in c.chart.claims:
            if claim.author == c.vehicle and claim.values not in (c.home, c.landing_at):
                c.outbox.append(Edit(EditKind.RELEASE, values=(float(claim.key),)))
        if c.chart.landings_above.keys() - self._clear_of and c.phase != Phase.MANUAL:
            self._consent_to_landings()

    def _consent_to_landings(self) -> None:
        """To each column that its course, its pad and its ways through shared air stay out of."""
        c = self._cockpit
        ways = [
            way for (vehicle, _), way in c.chart.columns.passages.items() if vehicle == c.vehicle
        ]
        own = [shapely.LineString([*way, way[-1]]) for way in (self._ahead(), [c.home], *ways)]
        core_m = c.chart.columns.radius_m - c.chart.terrain.blend_m - 0.01
        for key, column in c.chart.landings_above.items():
            clear = shapely.distance(own, column.centroid).min() >= core_m
            if (
                key not in self._clear_of
                and clear
                and c.chart.leads_home(c.telemetry.position[:2], c.home)
            ):
                self._clear_of += (key,)

    def _meter(self, telemetry: Telemetry, dt: float) -> None:
        c = self._cockpit
        self._power_w = telemetry.power_w
        if math.isnan(self._power_w):
            self._power_w = 0.0
            if telemetry.armed:
                (vx, vy, vz), (east, north) = telemetry.velocity, c.estimate.wind
                air = (vx - east, vy - north, vz)
                self._power_w = power_now_w(c.craft.airframe, air, self._command.acceleration)
        self._used_j += self._power_w * dt
        c.battery = telemetry.battery
        if math.isnan(c.battery):
            c.battery = 1 - self._used_j / self._capacity_j

    def _state(self) -> FlightState:
        c, telemetry = self._cockpit, self._cockpit.telemetry
        return FlightState(
            time=c.now,
            phase=c.phase,
            started=c.started,
            airborne=telemetry.armed,
            available=c.available,
            position=telemetry.position,
            velocity=telemetry.velocity,
            thrust_axis=telemetry.thrust_axis,
            supplied_wind=telemetry.wind,
            home=c.home,
            power_w=self._power_w,
            used_j=self._used_j,
            battery=c.battery,
            measured=not math.isnan(telemetry.power_w),
            clear_of=self._clear_of,
            done=packed(c.done),
        )
