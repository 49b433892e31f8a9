"""The pilot's node: the link to the autopilot, the operator's orders, and the track."""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from std_msgs.msg import String
from std_srvs.srv import Trigger

import uav_router.msg as msg
from uav_router.airspace.messages import Consent, Stage, Statement
from uav_router.airspace.protocol import Record
from uav_router.errors import InputError
from uav_router.mission.edit import Edit
from uav_router.onboard import saved_air
from uav_router.onboard.messages import (
    ORDERS,
    STARTED,
    ActiveTrajectory,
    Event,
    FlightState,
    Photo,
    PilotStatus,
    Visit,
)
from uav_router.onboard.pilot import Pilot
from uav_router.ros.launching.process import LEFT_IN_AIR
from uav_router.ros.nodes.wiring.flight_memory import FlightMemory
from uav_router.ros.nodes.wiring.node import declare, run
from uav_router.ros.nodes.wiring.topics import KEPT, LATCHED, TOPICS
from uav_router.ros.nodes.wiring.track import TappedLink, Track, sensed
from uav_router.ros.nodes.wiring.vehicle_node import VehicleNode
from uav_router.ros.nodes.wiring.write_ahead import WriteAhead

if TYPE_CHECKING:
    from uav_router.ros.px4.setup.start_check import StartCheck

TICK_S = 0.04
OBJECTION_PERIOD_S = 0.5
LAST_WORD_S = 0.3  # the wait before exiting, so that the last event reaches the ground
UNCHECKED = "; PX4's parameters and geofence are unchecked, since its pilot has no `mavlink` link"


class PilotNode(VehicleNode):
    def __init__(self) -> None:
        super().__init__("pilot")
        mission = self.mission.on_board()
        self._memory: FlightMemory | None = None
        self._link = self._open_link()
        earlier = self._memory and self._memory.earlier
        self._set_up = self._check_set_up()
        self._tap = TappedLink(self._link)
        pilot = Pilot(
            mission,
            self.vehicle,
            self._tap,
            auto_start=False,
            record=self._open_record(),
            battery_in_flight=earlier.battery if earlier else None,
        )
        if self._is_real:
            pilot.set_clock(self.now(), time.time())
        says = (FlightState, PilotStatus, ActiveTrajectory, Visit, Photo, Event, Edit)
        self.connect(pilot, (*says, Statement, Consent))
        self._state: FlightState | None = None
        self._track: Track | None = None
        self._tracks = self.create_publisher(msg.Track, "track", KEPT)
        self._objections = self.create_publisher(String, "objection", LATCHED)
        self._objected: tuple[float, str | None] = (0.0, None)
        self.create_publisher(String, "mission", LATCHED).publish(
            String(data=mission.model_dump_json(by_alias=True))
        )
        for order in ORDERS:
            self.create_service(Trigger, order, partial(self._obey, order))
        self.clock.in_step(TICK_S, self.tick)

    def _open_link(self) -> Any:
        kind = declare(self, "link", "px4", "What it flies: px4, sitl (simulated PX4) or builtin")
        namespace = declare(self, "px4_namespace", "", "Of its PX4's topics, if they have one")
        file = declare(self, "flight_file", "", "Lets it take up a flight again; empty keeps none")
        self._is_builtin, self._is_real = kind == "builtin", kind == "px4"
        if self._is_builtin:
            from uav_router.ros.nodes.wiring.builtin_link import BuiltinLink

            return BuiltinLink(self.mission, self.vehicle)
        if kind not in ("px4", "sitl"):
            raise InputError(f"parameter link: {kind!r} is none of px4, sitl and builtin")
        from uav_router.ros.px4.link import Px4Link

        mission, datum = self.mission.on_board(), None
        if file:
            self._memory = FlightMemory(self, Path(file), mission, self.vehicle)
            datum = self._memory.earlier.datum if self._memory.earlier else None
        return Px4Link(self, mission, self.vehicle, namespace, kind == "sitl", datum)

    def _check_set_up(self) -> "StartCheck | None":
        address = declare(self, "mavlink", "", "A MAVLink link to its PX4, to check its set-up")
        if not address:
            return None
        from uav_router.ros.px4.setup.parameters import Job
        from uav_router.ros.px4.setup.start_check import StartCheck

        if self.mission.origin is None:
            raise InputError("parameter mavlink: a geofence needs an `origin` in the mission")
        return StartCheck(address, Job(self.mission, self.vehicle, self.context.get_domain_id()))

    def _open_record(self) -> Record:
        """Loads the saved record of airspace claims and consents, and sets up its saving.

        Without one the record is blank, and the pilot must learn from its peers what it may have
        consented to.
        """
        name = declare(self, "air_file", "", "Keeps its claims and consents; empty keeps none")
        mission, record = self.mission.on_board(), None
        self._unsaved: WriteAhead | None = None
        if name:
            record = saved_air.restore(Path(name), mission, self.vehicle)
            store = partial(saved_air.store, Path(name), mission.fingerprint(), self.vehicle)
            warn = partial(self.get_logger().error, throttle_duration_sec=10.0)
            self._unsaved = WriteAhead(store, warn)
        if record is None:
            return Record.blank(self.vehicle, len(mission.vehicles), time.time_ns())
        # Jump past any version that the last pilot sent in an emergency but did not get to save.
        return replace(record, version=max(record.version + 1_000_000, time.time_ns()))

    def tick(self, now: float) -> None:
        super().tick(now)
        for message in self._unsaved.due(self.machine.record) if self._unsaved else ():
            super().send(message)
        for notice in self._link.notices():
            self.send(Event(now, self.vehicle, "autopilot", notice))
        if self._memory and not self._tap.telemetry and self._link.is_disarmed():
            self._memory.end()
        if self._state and self._state.started:
            self._extend_track(now, self._state)
        if now - self._objected[0] >= OBJECTION_PERIOD_S:
            objection = self._objection()
            if objection != self._objected[1]:
                self._objections.publish(String(data=objection))
            self._objected = now, objection

    def send(self, message: object) -> None:
        if isinstance(message, FlightState):
            self._state = message
            if self._memory and self._tap.telemetry:
                self._memory.keep(self.now(), message, self._link.datum)
        if self._track and isinstance(message, Visit):
            self._track.hurry()  # so that the track shows the visit, even if we fail just after it
        if self._unsaved and isinstance(message, Statement | Consent):
            self._unsaved.hold(message)
            claims = message.claims if isinstance(message, Statement) else ()
            if not any(claim.stage == Stage.FORCED for claim in claims):
                return  # sent once it is saved; only a forced claim is also sent at once
        super().send(message)

    def stop(self) -> int:
        """Returns the exit status on being stopped: LEFT_IN_AIR, after a warning, if armed."""
        if not (self._state and self._state.airborne) or self.mission.finish == "stop":
            return 0
        text = "its pilot is stopped while it is armed, so it MAY BE IN THE AIR. Land a real "
        text += "vehicle with the remote control, or launch its nodes again and give `land`"
        self.send(Event(self.now(), self.vehicle, "manual", text))
        time.sleep(LAST_WORD_S)
        return LEFT_IN_AIR

    def _extend_track(self, now: float, state: FlightState) -> None:
        if self._track is None:
            self._track = Track(now)
            if self._set_up:
                self._set_up.stop()
            if self._is_builtin:
                self._link.started_at = now
        sample: tuple[float, ...] | None = None
        sampled_at = now
        if self._is_builtin:
            sample = self._link.truth()
        elif self._tap.telemetry:
            sampled_at -= self._tap.telemetry.age_s
            sample = sensed(sampled_at, self._tap.telemetry, state)
        if stretch := self._track.tick(now, sampled_at, sample, state.measured):
            self._tracks.publish(stretch)

    def _objection(self) -> str:
        if self._tap.telemetry is None:
            return self._link.problem or "no word from the autopilot yet"
        if self._track is None and self.count_publishers(TOPICS[FlightState].name) > 1:
            return (
                f"another pilot runs in {self.get_namespace()}, or did a minute ago; give each "
                "vehicle its own id"
            )
        unsafe = self._set_up.objection if self._set_up and self._track is None else ""
        # Only a real vehicle allows for position error in the spacing of pads. A simulated landing
        # on a neighbour harms nobody, and may be what the user is studying.
        return unsafe or self.machine.objection(self.mission.position_error.level * self._is_real)

    def _obey(self, order: str, request: Any, response: Any) -> Any:
        if order == "start" and self._track is None and (objection := self._objection()):
            response.message = objection
        else:
            response.success, response.message = self.machine.order(order)
            if response.message == STARTED and not (self._set_up or self._is_builtin):
                response.message += UNCHECKED
        self.get_logger().info(f"{order}: {response.message}")
        return response


if __name__ == "__main__":
    run(PilotNode, on_stop=PilotNode.stop)
