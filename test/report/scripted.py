"""Flights simple enough to work out by hand, played into a Recorder."""

import numpy as np

from uav_router.mission.edit import Edit, EditKind
from uav_router.mission.model import Mission
from uav_router.onboard.messages import Assignment, Estimate, Event, PlannerStatus, Task, Visit
from uav_router.report.recorder import Recorder
from uav_router.report.tracks import Sample

ADDED = 2**62 + 1  # a key that a float cannot hold


def mission(goals=("a", "b"), vehicles=("u1", "u2"), **fields):
    """Goal i is at (40, 30 i), 40 m east of vehicle i's pad."""
    return Mission.model_validate(
        {
            "area": [(-20, -20), (100, -20), (100, 100), (-20, 100)],
            "goals": [{"id": name, "x": 40, "y": 30 * i} for i, name in enumerate(goals)],
            "vehicles": [{"id": name, "x": 0, "y": 30 * i} for i, name in enumerate(vehicles)],
            **fields,
        }
    )


def fly(recorder, vehicle, waypoints, end_s, power_w=100.0):
    """Straight lines through (t, x, y, z), then at rest. It draws `power_w` until the last."""
    times, *axes = np.array(waypoints, dtype=float).T
    for tick in range(round(10 * end_s) + 1):
        t = tick / 10
        used_j, moving = power_w * min(t, times[-1]), t < times[-1]
        position = [float(np.interp(t, times, axis)) for axis in axes]
        state = (power_w * moving, used_j, 1 - used_j / 10_000, moving or position[2] > 0)
        recorder.track(t, vehicle, Sample(*position, 0.0, 0.0, 0.0, *state, 3.0, 0.0))


def out_and_back(recorder, vehicle, end_s=25):
    """Up 10 m, out 40 m, back and down: 100 m in 20 s, and 2,000 J."""
    y = 30 * vehicle
    legs = [(0, 0, y, 0), (2, 0, y, 10), (10, 40, y, 10), (18, 0, y, 10), (20, 0, y, 0)]
    fly(recorder, vehicle, legs, end_s)


def visit(recorder, t, vehicle, goal, goal_id="", position=(0.0, 0.0, 0.0)):
    recorder.hear(t, vehicle, Visit(9000 + t, vehicle, goal, goal_id, position))


def tell(recorder, t, vehicle, kind, text, goals=()):
    recorder.hear(t, vehicle, Event(9000 + t, vehicle, kind, text, goals))


def assign(recorder, t, vehicle, route, edits=()):
    recorder.hear(t, vehicle, Assignment(True, route, t, edits, (), (), True, "", 0))


def eventful_run(goals=("a", "b", "c"), vehicles=("u1", "u2", "u3"), text="no battery", **fields):
    """The first visits goal 0 and an added goal. The second is lost at 6 s, and its goal 1 passes
    to the first, which gives it up. Goal 2 is cancelled. The third never flies."""
    recorder = Recorder(mission(goals, vehicles, **fields), text)
    out_and_back(recorder, 0)
    out_and_back(recorder, 1, end_s=6)
    fly(recorder, 2, [(0, 0, 60, 0)], 25)
    edits = (
        Edit(EditKind.ADD_GOAL, "late", (20.0, 0.0, 0.0), ADDED, 0),
        Edit(EditKind.CANCEL_GOAL, goals[2], (), ADDED + 1, 2),
        Edit(EditKind.KEEP_OUT, "", (20.0, 45.0, 8.0), ADDED + 2, 0),
    )
    assign(recorder, 0, 0, (0,))
    assign(recorder, 0, 1, (1, 2))
    tell(recorder, 1, 2, "idle", text)
    recorder.hear(3, 0, Estimate(True, (0.0, -2.0), (0.0, -2.0), False, 1.0))
    recorder.hear(0.5, 0, PlannerStatus(Task.WORK, "", 5000.0, b"", b"", 0.0, 0.0, 1900.0))
    tell(recorder, 6, 1, "lost", "gone")
    tell(recorder, 7, -1, "radio", "the radio heals")
    assign(recorder, 8, 0, (0, 1))
    visit(recorder, 10, 0, 0)
    assign(recorder, 12, 0, (ADDED,), edits)
    tell(recorder, 12, 0, "unvisited", text, (1,))
    visit(recorder, 14, 0, ADDED, "late", (20.0, 0.0, 10.0))
    return recorder.finish(25, radio_bytes=[10, 20, 30])
