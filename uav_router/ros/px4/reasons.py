"""Why PX4 will not arm, or has left offboard mode, in an operator's words."""

from typing import Any

from uav_router.ros.px4.topics import BatteryWarning, NavigationState, Topic

REBUILD = "build px4_msgs from the release branch of the PX4 that runs here"

FAULTS = {
    "attitude_invalid": "no attitude estimate",
    "local_position_invalid": "no position estimate",
    "global_position_invalid": "no global position",
    "home_position_invalid": "no home position",
    "battery_unhealthy": "the battery is unhealthy",
    "battery_warning": "the battery is low",
    "geofence_breached": "outside PX4's geofence",
    "wind_limit_exceeded": "the wind is above COM_WIND_MAX",
    "fd_critical_failure": "the attitude limit was exceeded",
    "fd_esc_arming_failure": "an ESC did not arm",
    "fd_motor_failure": "a motor has failed",
}
# Each of these faults prevents arming only in some modes. The value names the field of the failsafe
# flags that has a bit set for each such mode.
NEEDED_BY = {
    "attitude_invalid": "mode_req_attitude",
    "local_position_invalid": "mode_req_local_position",
    "global_position_invalid": "mode_req_global_position",
    "home_position_invalid": "mode_req_home_position",
}
MODE_NAMES = {
    NavigationState.MANUAL: "Manual",
    NavigationState.ALTCTL: "Altitude",
    NavigationState.POSCTL: "Position",
    NavigationState.AUTO_MISSION: "Mission",
    NavigationState.AUTO_LOITER: "Hold",
    NavigationState.AUTO_RTL: "Return",
    NavigationState.DESCEND: "Descend",
    NavigationState.TERMINATION: "Termination",
    NavigationState.OFFBOARD: "Offboard",
    NavigationState.STAB: "Stabilized",
    NavigationState.AUTO_LAND: "Land",
}
COMING_DOWN = (NavigationState.AUTO_LAND, NavigationState.DESCEND, NavigationState.TERMINATION)
STICK_MODES = (
    *(NavigationState.MANUAL, NavigationState.ALTCTL, NavigationState.POSCTL),
    *(NavigationState.POSITION_SLOW, NavigationState.ACRO, NavigationState.STAB),
)


def mismatch(topics: list[Topic]) -> str:
    names = ", ".join(topic.message for topic in topics)
    return f"px4_msgs does not match the firmware in {names}: {REBUILD}"


def faults(flags: Any) -> list[str]:
    return [text for name, text in FAULTS.items() if flags is not None and getattr(flags, name)]


def not_ready(status: Any, flags: Any) -> str:
    """Why PX4 will not arm, judged from its flags: it does not publish its checks' text to ROS."""
    found, mode_bit = [], 1 << status.nav_state
    for name, text in FAULTS.items() if flags is not None else ():
        least = BatteryWarning.CRITICAL if name == "battery_warning" else 1
        is_raised = getattr(flags, name) >= least
        if is_raised and (name not in NEEDED_BY or getattr(flags, NEEDED_BY[name]) & mode_bit):
            found.append(text)
    if flags is not None and flags.mode_req_prevent_arming & mode_bit:
        found.append(f"it does not arm in {_mode(status)}, so switch it to Hold")
    if status.safety_button_available and not status.safety_off:
        found.append("the safety switch is on")
    if found:
        return ", ".join(found)
    unknown = "it does not tell us which check fails; its console or a ground station does"
    if flags is not None and flags.gcs_connection_lost:
        return f"{unknown}. If NAV_DLL_ACT is not 0, it also needs a ground station to arm"
    return unknown


def chosen(status: Any) -> str:
    if status.nav_state in STICK_MODES:
        return "a person steers it"
    return "PX4 is landing it" if status.nav_state == NavigationState.AUTO_LAND else ""


def hands_off(status: Any, flags: Any) -> str:
    """Why we must not take control of an armed vehicle that we are not flying; empty if we may."""
    # PX4 waits a while before its failsafe acts on these faults, and a change of mode would cancel
    # that action.
    for name in ("fd_motor_failure", "fd_critical_failure"):
        if flags is not None and getattr(flags, name):
            return FAULTS[name]
    if status.failsafe and status.nav_state in COMING_DOWN:
        return "a PX4 failsafe is bringing it down"
    if status.nav_state == NavigationState.OFFBOARD and not status.failsafe:
        return "PX4 is in offboard mode, so another program may be steering it"
    return ""


def _mode(status: Any) -> str:
    return MODE_NAMES.get(status.nav_state, f"mode {status.nav_state}")


def takeover(status: Any, flags: Any, wanted_offboard: bool = True) -> str:
    mode = _mode(status)
    if status.failsafe:
        found = faults(flags)
        if flags is not None and flags.offboard_control_signal_lost and wanted_offboard:
            found.append("setpoints stopped arriving")
        return f"a PX4 failsafe chose {mode}" + (f" ({', '.join(found)})" if found else "")
    if status.nav_state == NavigationState.OFFBOARD:
        return "PX4 left offboard mode and came back by itself"
    return f"the vehicle was switched to {mode}"
