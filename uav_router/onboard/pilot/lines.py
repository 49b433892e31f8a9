"""Tracks which parts of a line have been flown, turns the vehicle to the line's heading, and times
the photos."""

import math

import numpy as np

from uav_router.mission import polyline
from uav_router.mission.levels import sure_radius_m
from uav_router.mission.model import Mission
from uav_router.mission.places import Stretch
from uav_router.mission.polyline import Array
from uav_router.onboard.pilot.setpoint import angle_between
from uav_router.onboard.pilot.state import PilotState
from uav_router.onboard.pilot.visits import HEADING_DEG
from uav_router.planning.way import ANY_HEADING, NO_GOAL

MARK_STEP_M = 1.0
SURELY_WITHIN = 0.95  # of the radius
TOO_FAST_M_S = 0.7  # this much over a slow stretch's speed, it is still approaching the stretch
LONGEST_STEP_M = 5.0  # after a longer move in one tick, the path between is not known


class Progress:
    """The places on one stretch that the vehicle has yet to pass, and to take photos at."""

    def __init__(self, mission: Mission, stretch: Stretch) -> None:
        points = np.array(stretch.line)
        self._marks = polyline.sampled(points, MARK_STEP_M)
        self._photos = polyline.points_at(points, np.array(stretch.photos))
        if mission.ground and stretch.frame != "origin":
            for places in (self._marks, self._photos):
                places[:, 2] += mission.ground.height_at(places[:, 0], places[:, 1])
        self.photos_due: list[Array] = []

    @property
    def is_whole(self) -> bool:
        return not (len(self._marks) or len(self._photos) or self.photos_due)

    def pass_by(self, before: Array, here: Array, within_m: float) -> None:
        self._marks = self._marks[polyline.off_segment(self._marks, before, here) > within_m]
        if len(self._photos):
            step = here - before
            # A photo is due in the tick that is nearest to it, or at once if all else is flown.
            is_level = (self._photos - here) @ step <= step @ step / 2
            is_due = polyline.off_segment(self._photos, before, here) <= within_m
            is_due &= is_level | (not len(self._marks))
            self.photos_due += list(self._photos[is_due])
            self._photos = self._photos[~is_due]


class LineWatch:
    def __init__(self) -> None:
        self._progress: dict[int, Progress] = {}
        self._before = np.full(3, math.inf)

    def check(self, state: PilotState) -> None:
        """One tick: turns the vehicle, takes the photos that are due, and records whole stretches.

        Only the stretches of the present way count, since it may cross one on its way to another.
        """
        nodes, telemetry = state.follower.nodes, state.telemetry
        before, here = self._before, np.array(telemetry.position)
        before, self._before = before if math.dist(before, here) < LONGEST_STEP_M else here, here
        work = (node for node in nodes[1:] if node.stretch != NO_GOAL or node.goal != NO_GOAL)
        heading = next((node.heading for node in work), ANY_HEADING)
        is_serving = (
            nodes
            and nodes[0].goal not in (NO_GOAL, nodes[0].stretch)
            and not state.done >> nodes[0].goal & 1
        )
        if heading != ANY_HEADING and not is_serving:
            state.setpoint.turn(state.now, heading, telemetry.heading)
        is_turning = (
            heading != ANY_HEADING
            and abs(angle_between(telemetry.heading, heading)) > 2 * HEADING_DEG
        )
        for number, stretch in _stretches_at_hand(state).items():
            if number not in self._progress:
                self._progress[number] = Progress(state.mission, stretch)
            progress, within_m = self._progress[number], _within_m(state, stretch)
            progress.pass_by(before, here, within_m)
            due = progress.photos_due
            # The photo waits for the turn to end, while the vehicle is still near its place.
            waits = (
                is_turning
                and due
                and math.dist(due[0], here) < within_m / 2
                and number != nodes[0].goal
            )
            if due and not waits and state.take_photo(stretch.goal, stretch.goal_id):
                due.pop(0)
            if progress.is_whole:
                state.note_visit(number, stretch.goal_id)
                del self._progress[number]


def _stretches_at_hand(state: PilotState) -> dict[int, Stretch]:
    """The unfinished stretch that the vehicle is on, and those just before and after it.

    Just after a change of way, the vehicle may be a node or two further on than the follower says.
    """
    nodes, here, found = state.follower.nodes[:4], state.point, {}
    reach_m = state.mission.goal_radius + LONGEST_STEP_M / 2
    for index, node in enumerate(nodes):
        stretch = state.map.goals.get(node.stretch)
        if not isinstance(stretch, Stretch) or state.done >> node.stretch & 1:
            continue
        before = nodes[max(index - 1, 0)]
        is_next = index < 2 or before.stretch != NO_GOAL or math.dist(here, before.point) < reach_m
        if node.stretch != nodes[min(1, len(nodes) - 1)].stretch and stretch.speed:
            is_next &= math.hypot(*state.telemetry.velocity[:2]) < stretch.speed + TOO_FAST_M_S
        if is_next and math.dist(here[:2], (stretch.x, stretch.y)) < stretch.length_m / 2 + reach_m:
            found[node.stretch] = stretch
    return found


def _within_m(state: PilotState, stretch: Stretch) -> float:
    radius_m = sure_radius_m(state.mission, stretch)
    sensed_m = max(state.mission.goal_radius - state.telemetry.error_m, 0.75 * radius_m)
    return min(SURELY_WITHIN * radius_m, sensed_m)
