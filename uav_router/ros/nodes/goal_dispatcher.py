"""The goal dispatcher's node: heartbeats, rounds as service calls, and the operator's edits."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import uav_router.msg as msg
import uav_router.srv as srv
from uav_router.errors import InputError
from uav_router.files.wording import counted
from uav_router.mission.edit import Edit, EditKind, add_goal
from uav_router.mission.names import ros_name
from uav_router.mission.work import part_word
from uav_router.onboard.dispatcher import Dispatcher
from uav_router.onboard.messages import Assignment, Event
from uav_router.onboard.saved_state import SavedState, restore, store
from uav_router.ros.nodes.wiring.calls import Calls
from uav_router.ros.nodes.wiring.conversion import to_ros
from uav_router.ros.nodes.wiring.node import declare, run
from uav_router.ros.nodes.wiring.topics import BEST_EFFORT
from uav_router.ros.nodes.wiring.vehicle_node import TICK_S, VehicleNode
from uav_router.team.messages import Heartbeat, Round


class DispatcherNode(VehicleNode):
    def __init__(self) -> None:
        super().__init__("goal_dispatcher")
        mission, vehicle = self.mission.on_board(), self.vehicle
        path = declare(
            self, "state_file", "", "Keeps the record of visits for a restart; empty keeps none"
        )
        self._state_file = Path(path) if path else None
        self._stored: SavedState | None = None
        self._disk = ThreadPoolExecutor(1)  # a busy SD card can take seconds over one file
        saved = restore(self._state_file, mission, vehicle) if self._state_file else None
        self.connect(Dispatcher(mission, vehicle, saved), (Heartbeat, Assignment, Event))
        self.clock.every(TICK_S, self.tick)
        self._restored, self._said_skipped = saved, False

        # Best effort, because the dispatcher retries sooner than DDS, and only what still matters.
        self.create_service(srv.Divide, "divide", self._divide, qos_profile=BEST_EFFORT)
        self._peers = {
            peer: self.create_client(
                srv.Divide, f"/{ros_name(mission, peer)}/divide", qos_profile=BEST_EFFORT
            )
            for peer in range(len(mission.vehicles))
            if peer != vehicle
        }
        self._calls = Calls(mission.tuning.round_deadline, self._answered)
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
            self._calls.make(self.now(), self._peers[message.to], request)
            return
        super().send(message)
        if isinstance(message, Heartbeat) and message.done and not message.started:
            self._say_skipped()

    def _say_skipped(self) -> None:
        """A peer that was left running since the last flight still tells of its visits."""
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

    def _divide(self, request: Any, response: Any) -> Any:
        self.collect(self.now())
        for message in self.deliver(self.now(), request.round, Round):
            if isinstance(message, Round) and message.reply:
                response.answer = [to_ros(message, msg.Round)]
            else:
                self.send(message)
        return response

    def _answered(self, response: Any) -> None:
        for answer in response.answer:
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
        if self._state_file and self.machine.saved is not self._stored:
            self._stored = self.machine.saved
            self._disk.submit(self._store, self._state_file, self.machine.saved)

    def _store(self, path: Path, state: SavedState) -> None:
        if state is not self._stored:  # a newer one is in the queue
            return
        try:
            store(path, state)
        except (OSError, InputError) as error:  # a full disk is no reason to leave the team
            self.get_logger().error(f"the record of visits was not saved: {error}")


if __name__ == "__main__":
    run(DispatcherNode)
