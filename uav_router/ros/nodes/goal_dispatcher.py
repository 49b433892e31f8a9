"""The goal dispatcher's node: divides the goals with its peers, and takes the operator's edits.

Heartbeats go out on a topic. The steps of a round of dividing are service calls to the peers.
"""

from functools import partial
from pathlib import Path
from typing import Any

import uav_router.msg as msg
import uav_router.srv as srv
from uav_router.files.wording import counted
from uav_router.mission.edit import Edit, EditKind, add_goal
from uav_router.mission.names import ros_name
from uav_router.mission.work import part_word
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.onboard.messages import Assignment, Event
from uav_router.onboard.saved_state import restore, store
from uav_router.ros.nodes.wiring.calls import Calls
from uav_router.ros.nodes.wiring.conversion import to_ros
from uav_router.ros.nodes.wiring.node import declare, run
from uav_router.ros.nodes.wiring.topics import BEST_EFFORT
from uav_router.ros.nodes.wiring.vehicle_node import TICK_S, VehicleNode
from uav_router.ros.nodes.wiring.write_behind import WriteBehind
from uav_router.ros.security.names import DIVIDE, name_in_use, names_by_sender
from uav_router.team.messages import Heartbeat, Round


class DispatcherNode(VehicleNode):
    def __init__(self) -> None:
        super().__init__("goal_dispatcher")
        mission, vehicle = self.mission.on_board(), self.vehicle
        path = declare(
            self, "state_file", "", "Keeps the record of visits for a restart; empty keeps none"
        )
        self._file: WriteBehind | None = None
        saved = restore(Path(path), mission, vehicle) if path else None
        if path:
            self._file = WriteBehind(
                partial(store, Path(path)),
                lambda why: self.get_logger().error(f"the record of visits was not saved: {why}"),
            )
        self.connect(Dispatcher(mission, vehicle, saved), (Heartbeat, Assignment, Event))
        self.clock.every(TICK_S, self.tick)
        self._restored, self._said_skipped = saved, False

        own = ros_name(mission, vehicle)
        peers = {v: ros_name(mission, v) for v in range(len(mission.vehicles)) if v != vehicle}
        # Best effort, because the dispatcher retries sooner than DDS would, and resends only
        # requests that still matter.
        for caller, service in names_by_sender(DIVIDE, mission, vehicle).items():
            serve = partial(self._divide, caller)
            self.create_service(srv.Divide, service, serve, qos_profile=BEST_EFFORT)
        self._peers = {
            peer: self.create_client(
                srv.Divide, name_in_use(f"/{name}/{DIVIDE}", own), qos_profile=BEST_EFFORT
            )
            for peer, name in peers.items()
        }
        self._calls = Calls(mission.tuning.round_deadline)
        self.create_service(srv.AddGoal, "add_goal", self._add_goal)
        self.create_service(srv.AddGoalPose, "add_goal_pose", self._add_goal)
        self.create_service(srv.Down, "down", self._down)
        self.create_service(srv.CancelGoal, "cancel_goal", self._cancel_goal)
        self.create_service(srv.AddKeepOut, "add_keep_out", self._add_keep_out)

    def tick(self, now: float) -> None:
        if self._restored:
            goals = counted(len(self._restored.done), part_word(self.mission))
            text = f"its dispatcher rejoins with {goals} on record as visited"
            self.send(Event(now, self.vehicle, "restart", text))
            self._restored = None
        super().tick(now)
        self._save()

    def send(self, message: object) -> None:
        if isinstance(message, Round):
            request = srv.Divide.Request(round=to_ros(message, msg.Round))
            answered = partial(self._answered, message.to)
            self._calls.make(self.now(), self._peers[message.to], request, answered)
            return
        super().send(message)
        if isinstance(message, Heartbeat) and message.done and not message.started:
            self._say_skipped()

    def _say_skipped(self) -> None:
        """Warns, once, that goals count as visited before this vehicle has started.

        This happens when a peer left running since the last flight still reports its visits.
        """
        if not self._said_skipped:
            self._said_skipped = True
            done = counted(len(self.machine.saved.done), part_word(self.mission))
            text = (
                f"it joins a flight with {done} visited, "
                "which it will skip. For a new flight, stop all vehicles' nodes, then launch them"
            )
            self.send(Event(self.now(), self.vehicle, "joins", text))

    def malformed(self, why: str) -> None:
        self.machine.receiver.dropped += 1
        super().malformed(why)

    def _divide(self, caller: int | None, request: Any, response: Any) -> Any:
        """Answers a peer's step of a round.

        In a secured fleet only the vehicle `caller` may call this service, so a request in
        another's name is ignored. Otherwise `caller` is None.
        """
        if caller not in (None, request.round.state.sender):
            return response
        self.collect(self.now())
        for message in self.deliver(self.now(), request.round, Round):
            if isinstance(message, Round) and message.reply:
                response.answer = [to_ros(message, msg.Round)]
            else:
                self.send(message)
        return response

    def _answered(self, peer: int, response: Any) -> None:
        for answer in response.answer:
            if answer.state.sender == peer:
                self.send_all(self.deliver(self.now(), answer, Round))

    def _add_goal(self, request: Any, response: Any) -> Any:
        pose = (
            getattr(request, key) if getattr(request, f"has_{key}", False) else None
            for key in ("height", "heading")
        )
        return self._submit(
            add_goal(request.id, (request.x, request.y), request.dwell, *pose), response
        )

    def _down(self, request: Any, response: Any) -> Any:
        return self._submit(Edit(EditKind.DOWN, request.vehicle), response)

    def _cancel_goal(self, request: Any, response: Any) -> Any:
        return self._submit(Edit(EditKind.CANCEL_GOAL, request.id), response)

    def _add_keep_out(self, request: Any, response: Any) -> Any:
        corners = len(request.x)
        if corners != len(request.y) or (corners != 1 and request.radius != 0):
            response.message = "refused: give one x, one y and a radius, or as many x as y and none"
            return response
        values = tuple(value for point in zip(request.x, request.y, strict=True) for value in point)
        if corners == 1:
            values += (request.radius,)
        return self._submit(Edit(EditKind.KEEP_OUT, values=values), response)

    def _submit(self, edit: Edit, response: Any) -> Any:
        response.success, response.message = self.machine.submit(edit)
        self._save()
        return response

    def _save(self) -> None:
        if self._file:
            self._file.keep(self.machine.saved)


if __name__ == "__main__":
    run(DispatcherNode)
