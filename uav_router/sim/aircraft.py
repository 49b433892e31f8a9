"""One simulated aircraft: a `Body`, and the four onboard nodes, connected as they are in ROS."""

from collections.abc import Callable, Iterable
from typing import Any

from uav_router.airspace.messages import Consent, Statement
from uav_router.mission.edit import Edit
from uav_router.mission.model import Mission
from uav_router.mission.simulation import Deviation, Node
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.onboard.messages import NOT_FLYING, FlightPhase
from uav_router.onboard.pilot import Pilot
from uav_router.onboard.planner import Planner
from uav_router.onboard.predictor import Predictor
from uav_router.report.recorder import Recorder
from uav_router.sim.body import Body
from uav_router.team.custom import Divide
from uav_router.team.messages import Heartbeat, Round

RADIO_MESSAGES = (Heartbeat, Round, Statement, Consent)


class Aircraft:
    def __init__(
        self,
        mission: Mission,
        on_board: Mission,
        vehicle: int,
        divide: Divide | None,
        recorder: Recorder,
        transmit: Callable[[float, int, Any], None],
    ) -> None:
        self._mission, self.vehicle, self._divide = on_board, vehicle, divide
        self._recorder, self._transmit = recorder, transmit
        deviation = mission.simulation.vehicles.get(mission.vehicles[vehicle].id, Deviation())
        self._offset_s = deviation.clock
        self.body = Body(mission, vehicle)
        # The vehicle's reading of the team's common clock is off by at most half the tolerance.
        half_s = mission.tuning.clock_tolerance / 2
        self.body.clock_offset_s = deviation.clock - min(max(deviation.clock, -half_s), half_s)
        self.pilot = Pilot(self._mission, vehicle, self.body)
        self.dispatcher = Dispatcher(self._mission, vehicle, divide=divide)
        self._nodes: dict[str, Any] = {
            "pilot": self.pilot,
            "energy_predictor": Predictor(self._mission, vehicle),
            "goal_dispatcher": self.dispatcher,
            "planner": Planner(self._mission, vehicle),
        }
        # An idle vehicle is stepped only often enough for its heartbeat. That halves the computing
        # time of a typical run.
        self._resting_step_s = min(mission.tuning.heartbeat_period, 0.5) - 0.01
        self._stepped_at = 0.0
        self._dead: set[str] = set()
        self.lost = self.switched_off = False
        self._wire()

    @property
    def settled(self) -> bool:
        if self.lost or self.switched_off:
            return True
        if "goal_dispatcher" in self._dead:
            return self.pilot.phase in NOT_FLYING
        return self.dispatcher.settled

    def step(self, time: float) -> None:
        resting = (
            self.pilot.phase in (FlightPhase.GROUNDED, FlightPhase.PARKED) and self.dispatcher.idle
        )
        if resting and time - self._stepped_at < self._resting_step_s:
            return
        now, self._stepped_at = time + self._offset_s, time
        for step in self._steps:
            if sent := step(now):
                self._route(time, sent)

    def hear(self, time: float, message: object) -> None:
        """Delivers a message from the radio to the nodes that listen for its type."""
        if not (self.lost or self.switched_off):
            for receive in self._listeners.get(type(message), ()):
                if answers := receive(time + self._offset_s, message):
                    self._route(time, answers)

    def submit(self, edit: Edit) -> tuple[bool, str] | None:
        """The dispatcher's (accepted, text) for an operator's edit; None if it is not running."""
        if self.lost or self.switched_off or "goal_dispatcher" in self._dead:
            return None
        return self.dispatcher.submit(edit)

    def order(self, order: str) -> tuple[bool, str] | None:
        """The pilot's (accepted, text) for an operator's order; None if it is not running."""
        return None if self.lost or self.switched_off else self.pilot.order(order)

    def greet(self) -> list[object]:
        """The airspace messages that the pilot sends before the mission starts."""
        return self.pilot.greet(self._offset_s - (self.body.clock_offset_s or 0.0))

    def crash(self, node: Node) -> None:
        self._dead.add(node)
        self._wire()

    def restart(self, node: Node) -> None:
        self._dead.discard(node)
        if node == "goal_dispatcher":
            saved = self.dispatcher.saved
            self.dispatcher = Dispatcher(self._mission, self.vehicle, saved, self._divide)
            self._nodes[node] = self.dispatcher
        else:
            self._nodes[node] = type(self._nodes[node])(self._mission, self.vehicle)
        self._wire()

    def _wire(self) -> None:
        alive = [node for name, node in self._nodes.items() if name not in self._dead]
        self._steps = [node.step for node in alive if hasattr(node, "step")]
        self._listeners: dict[type, list[Callable[[float, object], list[object]]]] = {}
        for node in alive:
            for kind in node.HEARS:
                self._listeners.setdefault(kind, []).append(node.receive)

    def _route(self, time: float, messages: Iterable[object]) -> None:
        now = time + self._offset_s
        for message in messages:
            kind = type(message)
            if kind in Recorder.HEARS:
                self._recorder.hear(time, self.vehicle, message)
            if kind in RADIO_MESSAGES:
                self._transmit(time, self.vehicle, message)
                continue
            for receive in self._listeners.get(kind, ()):
                if answers := receive(now, message):
                    self._route(time, answers)
