"""An edit on its way to the team, through one vehicle."""

import math
import time

from uav_router.mission.edit import Edit
from uav_router.ros.ground.edit_calls import call_for
from uav_router.ros.ground.fleet import Fleet
from uav_router.ros.ground.orders import Answer, Relay

ECHO_S = 2.0  # how long to listen for an edit in the heartbeats, before believing that it failed


class SentEdit:
    """Sends `edit` through `relay`, which must lead to the edit's service on `vehicle` alone.

    If the answer is lost, the request is repeated, and the vehicle refuses it as a duplicate. So a
    failure counts as a success if the edit has appeared in the heartbeats meanwhile.
    """

    def __init__(self, fleet: Fleet, relay: Relay, edit: Edit, vehicle: int) -> None:
        self._fleet, self._edit, self._vehicle = fleet, edit, vehicle
        self._earlier = set(fleet.edits)
        # Without an earlier heartbeat, an old edit that is just like ours would look new.
        self._was_heard = fleet.members[vehicle].beat is not None
        self._listens_until = math.inf
        self._answers = relay.ask(relay.kind.Request(**call_for(edit)[1]))

    def answers(self) -> dict[str, Answer] | None:
        """The vehicle's answer by its id, or None while that is open.

        Between calls, let the node spin and keep `fleet` up to date.
        """
        if not self._answers.done():
            return None
        answers, now = self._answers.result(), time.monotonic()
        if not self._was_heard or all(answer.success for answer in answers.values()):
            return answers
        if self._has_appeared():
            return dict.fromkeys(answers, Answer(True, "accepted"))
        self._listens_until = min(self._listens_until, now + ECHO_S)
        return answers if now >= self._listens_until else None

    def _has_appeared(self) -> bool:
        edit = self._edit
        return any(
            (new.author, new.kind, new.name, new.values)
            == (self._vehicle, edit.kind, edit.name, edit.values)
            for key, new in self._fleet.edits.items()
            if key not in self._earlier
        )
