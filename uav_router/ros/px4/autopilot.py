"""The pilot's link to PX4, over any `topics.Bus`: telemetry in, commands and setpoints out."""

import math
from typing import Any

from uav_router.mission.frame import Frame
from uav_router.mission.model import Mission
from uav_router.onboard.link import Command, LinkMode, Telemetry, Vector
from uav_router.ros.px4 import reasons, topics
from uav_router.ros.px4.battery import Batteries
from uav_router.ros.px4.camera import CameraTrigger
from uav_router.ros.px4.commands import DISARM, Commands
from uav_router.ros.px4.control import Control
from uav_router.ros.px4.frames import thrust_axis, to_enu, to_ned
from uav_router.ros.px4.guard import Guard, with_drag
from uav_router.ros.px4.local_frame import Datum, LocalFrame
from uav_router.ros.px4.notices import Notices
from uav_router.ros.px4.position_watch import PositionWatch
from uav_router.ros.px4.readings import Readings
from uav_router.ros.px4.sample_clock import SampleClock
from uav_router.ros.px4.topics import NavigationState

# PX4 takes 3 s from arming to leave the ground, so the setpoints of a climb that began at arming
# would get far ahead of the vehicle. The link therefore does the lift-off itself, and follows the
# pilot's setpoints from this height on.
LIFT_OFF_M = 0.3
LIFT_OFF_M_S = 1.5
WIND_DUE_S = 30.0  # warn if PX4 has no wind estimate this long after take-off
STILL_M_S = 0.25
NOTABLE_RESET_M = 0.5
ERROR_BOUND = 1.75  # this many radial standard deviations contain 95% of position errors
# How long PX4 may take to arm before we give up. Arming long after the order would surprise people
# near the vehicle; in a simulation there are none.
PATIENCE_S = 15.0
SIMULATED_PATIENCE_S = 60.0
UNKNOWN: Vector = (math.nan, math.nan, math.nan)


class Autopilot:
    """Implements `onboard.link.Link`.

    `problem` says why the vehicle cannot fly, and is set even while there is no telemetry.
    """

    def __init__(
        self,
        bus: topics.Bus,
        mission: Mission,
        vehicle: int,
        frame: Frame,
        simulated: bool,
        datum: Datum | None = None,
    ) -> None:
        self._bus = bus
        self._airframe = mission.airframe(vehicle)
        self._notices = Notices()
        self._position_watch = PositionWatch(mission, self._notices)
        self._batteries = Batteries(simulated)
        self._simulated = simulated
        self._readings = Readings(bus, simulated)
        self._commands = Commands(bus)
        self._control = Control(self._commands, SIMULATED_PATIENCE_S if simulated else PATIENCE_S)
        self._frame = LocalFrame(frame, mission.ground_at, datum)
        self._guard: Guard | None = None
        self._telemetry: Telemetry | None = None
        self._placed: Any = None
        self._clock, self._sampled_at = SampleClock(), 0.0
        self._on_ground = True
        self._stand: Vector | None = None  # its position on the ground; None once it has lifted off
        self._read_at, self._engaged_at = -math.inf, math.inf
        self._camera = CameraTrigger(bus, self._notices)
        self.problem = "nothing has been heard from PX4 yet"

    def notices(self) -> list[str]:
        """The messages for the operator that have come up since the last call."""
        return self._notices.take()

    def reclaim(self) -> None:
        self._control.reclaim()

    def land(self) -> tuple[bool, str]:
        """Tells PX4 to land where it is. Returns success, and a message for the operator.

        This works without a position estimate: PX4 then descends and drifts with the wind.
        """
        if self._readings.fresh(self._read_at, topics.STATUS) is None:
            return False, (
                f"PX4 cannot be told to land: {self.problem}. If it flies, use the remote control "
                "or a ground station"
            )
        if self.is_disarmed():
            return True, "it is disarmed"
        self._control.leave_to_land(self._read_at)
        return True, "PX4 is told to land it where it is"

    def is_disarmed(self) -> bool:
        return bool(self._readings.fresh(self._read_at, topics.STATUS)) and not self._control.armed

    @property
    def datum(self) -> Datum:
        """The height reference to save for a restarted pilot. Valid only after some telemetry."""
        return self._frame.datum

    def change_battery(self) -> bool:
        return self._simulated

    def read(self, now: float) -> Telemetry | None:
        self._read_at = now
        self._listen(now)
        blindness = self._readings.blindness(now)
        self.problem = blindness or self._objection(now)
        self._telemetry = None if blindness else self._observe(now)
        self._report(now)
        return self._telemetry

    def write(self, now: float, command: Command) -> None:
        state, control = self._telemetry, self._control
        status = self._readings.fresh(now, topics.STATUS)
        if state is None or status is None:
            # Without telemetry we send no setpoints, so PX4 takes its offboard-loss action.
            self._guard = None
            if status is not None and control.override:
                control.drive(now, LinkMode.IDLE, status, moving=True)
            return
        control.drive(now, command.mode, status, math.hypot(*state.velocity) > STILL_M_S)
        if not control.override:
            self._camera.step(now, status, command.photo)
        if control.signal:
            self._bus.send(topics.CONTROL_MODE, position=True, velocity=True, acceleration=True)
        if not control.setpoints:
            self._guard = None
            return
        setpoint = self._setpoint(now, command, state)
        control.descending = setpoint.velocity[2] < -STILL_M_S
        if math.isfinite(command.heading):
            self._frame.heading = math.remainder(math.radians(command.heading), math.tau)
        self._bus.send(
            topics.SETPOINT,
            position=self._frame.to_local(setpoint.position),
            velocity=to_ned(setpoint.velocity),
            acceleration=to_ned(with_drag(self._airframe, setpoint)),
            jerk=UNKNOWN,
            yaw=self._frame.heading,
            yawspeed=math.nan,
        )

    def _setpoint(self, now: float, command: Command, state: Telemetry) -> Command:
        if self._stand is not None and self._control.armed and command.mode is LinkMode.FLY:
            over_pad = (*self._stand[:2], state.position[2])
            self._guard = Guard(self._airframe, now, over_pad, (0.0, 0.0, LIFT_OFF_M_S))
        elif self._guard is None or not state.engaged:
            self._guard = Guard(self._airframe, now, state.position, state.velocity)
        elif command.mode is LinkMode.FLY:
            self._guard.follow(now, command)
        else:  # carry on for the moment that PX4 takes to start its landing
            self._guard.follow(now, self._guard.setpoint)
        return self._guard.setpoint

    def _listen(self, now: float) -> None:
        readings = self._readings
        for topic in (topics.POSITION, topics.ATTITUDE, topics.FLAGS, topics.WIND):
            readings.take(now, topic)
        for pack in readings.take(now, topics.BATTERY):
            self._batteries.hear(now, pack)
        for ack in readings.take(now, topics.ACK):
            self._commands.hear(now, ack)
            self._camera.hear(ack)
        self._camera.watch(now)
        for status in readings.take(now, topics.STATUS):
            self._control.observe(now, status, readings.fresh(now, topics.FLAGS))
        readings.formats.step(now, heard=readings.fresh(now, topics.STATUS) is not None)

    def _observe(self, now: float) -> Telemetry:
        control, local = self._control, self._readings.fresh(now, topics.POSITION)
        if local is not self._placed:
            self._placed = local
            self._sampled_at = self._clock.time_of(now, local.timestamp_sample * 1e-6)
            jump_m = self._frame.update(now, local, control.armed, control.engaged)
            if control.armed and jump_m > NOTABLE_RESET_M:
                self._notices.say(f"PX4's estimator reset its position by {jump_m:.1f} m")
        if not control.armed:
            self._stand = self._frame.position
        elif self._stand is not None and self._frame.position[2] > self._stand[2] + LIFT_OFF_M:
            self._stand = None
        velocity = to_enu((local.vx, local.vy, local.vz))
        self._track_ground_contact(velocity)
        state = Telemetry(
            self._frame.position,
            velocity,
            thrust_axis(self._readings.fresh(now, topics.ATTITUDE).q),
            control.armed,
            control.engaged and self._stand is None,
            self.problem,
            overridden=bool(control.override),
            error_m=ERROR_BOUND * local.eph,
            age_s=now - self._sampled_at,
            heading=math.degrees(local.heading) % 360,
            idling=control.armed and self._on_ground,
        )
        status, flags = (self._readings.fresh(now, t) for t in (topics.STATUS, topics.FLAGS))
        state.doubt = self._position_watch.doubt_in_flight(now, local, control.armed)
        state.chosen = reasons.chosen(status)
        state.hands_off = reasons.hands_off(status, flags) if not control.engaged else ""
        self._batteries.describe(now, flags, state)
        if (wind := self._readings.fresh(now, topics.WIND)) is not None:
            state.wind = (wind.windspeed_east, wind.windspeed_north)
        return state

    def _track_ground_contact(self, velocity: Vector) -> None:
        """Infers from the velocity whether the vehicle is on the ground.

        PX4 1.15 does not publish its land detector to ROS, and the height estimate drifts.
        """
        control = self._control
        if not control.armed or (control.landing and math.hypot(*velocity) < STILL_M_S):
            self._on_ground = True
        elif abs(velocity[2]) > STILL_M_S or (self._stand is None and not control.landing):
            self._on_ground = False

    def _objection(self, now: float) -> str:
        """Why PX4, though its telemetry is good, does not or would not obey; empty if it would."""
        status, flags = (self._readings.fresh(now, t) for t in (topics.STATUS, topics.FLAGS))
        request = self._commands.request
        if self._control.override:
            return self._control.override
        if request is not None and self._commands.unanswered:
            name = topics.full_name(self._bus, topics.COMMAND)
            return f"PX4 does not answer the command to {request.purpose}, sent on {name}"
        if request is not None and self._commands.refused:
            why = "it has not landed" if request is DISARM else reasons.not_ready(status, flags)
            return f"PX4 refused to {request.purpose}: {why}"
        if self._control.armed or self._control.claiming:
            return ""
        if not status.pre_flight_checks_pass and status.nav_state == NavigationState.OFFBOARD:
            return "PX4 was left in offboard mode, and is being switched to Hold"
        if not status.pre_flight_checks_pass:
            return f"PX4's preflight checks fail: {reasons.not_ready(status, flags)}"
        return (
            self._position_watch.flaw(self._readings.fresh(now, topics.POSITION))
            or self._batteries.warning(now, flags)
            or self._readings.crowding(now)
        )

    def _report(self, now: float) -> None:
        override, formats = self._control.override, self._readings.formats
        say = self._notices.say_on_change
        if not self.problem:
            self._readings.note_ready()
        expected = self.problem == override or self._readings.is_starting(now)
        self._notices.say_if_lasting(now, "" if expected else self.problem)
        say("reboot", "PX4 has rebooted" if self._readings.rebooted_at == now else "")
        say("override", override and f"{override}; nothing is sent until an order")
        if state := self._telemetry:
            say("battery", state.battery_warning if state.armed else "")
        if self._frame.is_guessed:
            say("datum", "its height counts from where PX4's estimator started, and may be off")
        spare = [topic for topic in formats.mismatched if not topic.needed]
        if spare and formats.settled:
            say("spare", f"{reasons.mismatch(spare)}; flying without them")
        if formats.unanswered:
            say("formats", "PX4 does not answer whether px4_msgs matches its firmware")
        self._engaged_at = min(self._engaged_at, now) if self._control.engaged else math.inf
        wanted = topics.WIND in self._bus.types and now - self._engaged_at > WIND_DUE_S
        if wanted and self._readings.fresh(now, topics.WIND) is None:
            name = topics.full_name(self._bus, topics.WIND)
            say("wind", f"{name} is silent: it needs PX4 1.17 or later, and EKF2_DRAG_CTRL=1")
