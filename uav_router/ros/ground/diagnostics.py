"""Each vehicle's health, as a ROS DiagnosticStatus."""

from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue

from uav_router.onboard.messages import NODE_TIMEOUT_S
from uav_router.ros.ground.fleet import NODES, Fleet
from uav_router.ros.ground.table import wind_text

LONGEST_GAP_S = 0.2  # between setpoints; PX4 leaves offboard after about a second


def status_of(fleet: Fleet, vehicle: int, now: float, gap_s: float | None) -> Any:
    member = fleet.members[vehicle]
    state, trouble = member.state, member.trouble(now)
    status = DiagnosticStatus(name=f"uav_router: {member.id}", hardware_id=member.id)
    if state is None or member.silent_s(now) > NODE_TIMEOUT_S:
        status.level, status.message = DiagnosticStatus.STALE, trouble
        return status
    values = {
        "phase": state.phase.name.lower(),
        "battery": f"{state.battery:.0%}",
        "power": f"{state.power_w:.0f} W ({'measured' if state.measured else 'modelled'})",
        **{
            f"{node} last heard": f"{member.silent_s(now, k):.1f} s ago"
            for k, node in NODES.items()
        },
    }
    if member.estimate and member.estimate.known:
        values["wind"] = wind_text(member.estimate.wind)
    if member.beat:
        values["goals"] = str(len(member.beat.route))
        values["peers heard"] = f"{len(member.beat.hears)} of {len(fleet.members) - 1}"
    if member.assignment:
        values["messages dropped"] = str(member.assignment.dropped)
    if gap_s is not None:
        values["longest gap between setpoints"] = f"{gap_s * 1000:.0f} ms"
    status.values = [KeyValue(key=key, value=value) for key, value in values.items()]

    cautions = {
        "its battery is below the reserve": state.battery < fleet.mission.reserve,
        "it does not hear every peer": (
            member.beat and len(member.beat.hears) < len(fleet.members) - 1
        ),
        "its setpoints have stalled": gap_s and gap_s > LONGEST_GAP_S,
    }
    caution = next((text for text, holds in cautions.items() if holds), "")
    status.message = trouble or caution or values["phase"]
    if trouble and state.started:
        status.level = DiagnosticStatus.ERROR
    elif trouble or caution:
        status.level = DiagnosticStatus.WARN
    return status
