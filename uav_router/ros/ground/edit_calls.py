"""The services that change a mission in flight, and the request for each kind of edit."""

from typing import Any

import uav_router.srv as srv
from uav_router.mission.edit import UNSET, Edit, EditKind

SERVICES = {
    "add_goal": srv.AddGoal,
    "add_goal_pose": srv.AddGoalPose,
    "cancel_goal": srv.CancelGoal,
    "add_keep_out": srv.AddKeepOut,
    "down": srv.Down,
}


def call_for(edit: Edit) -> tuple[str, dict[str, Any]]:
    """The name of the service that makes this edit, and the fields of its request."""
    values = tuple(map(float, edit.values))
    if edit.kind == EditKind.CANCEL_GOAL:
        return "cancel_goal", {"id": edit.name}
    if edit.kind == EditKind.DOWN:
        return "down", {"vehicle": edit.name}
    if edit.kind == EditKind.KEEP_OUT:
        corners, radius = (values[:2], values[2]) if len(values) == 3 else (values, 0.0)
        return "add_keep_out", {"x": corners[::2], "y": corners[1::2], "radius": radius}
    fields = {"id": edit.name, "x": values[0], "y": values[1], "dwell": values[2]}
    if len(values) == 3:
        return "add_goal", fields
    for key, value in zip(("height", "heading"), values[3:], strict=True):
        fields |= {f"has_{key}": value != UNSET, key: value}
    return "add_goal_pose", fields
