"""Why PX4 will not arm, or has left offboard mode, in an operator's words."""

from typing import Any

from uav_router.ros.px4.topics import NavigationState, Topic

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
# PX4 raises these whether or not its parameters ask for the link, so they are only suspects.
LOST_LINKS = {
    "manual_control_signal_lost": "a remote control (COM_RC_IN_MODE, COM_RCL_EXCEPT)",
    "gcs_connection_lost": "a ground station (NAV_DLL_ACT)",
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


def mismatch(topics: list[Topic]) -> str:
    names = ", ".join(topic.message for topic in topics)
    return f"px4_msgs does not match the firmware in {names}: {REBUILD}"


def faults(flags: Any) -> list[str]:
    return [text for name, text in FAULTS.items() if flags is not None and getattr(flags, name)]


def not_ready(status: Any, flags: Any) -> str:
    """What keeps PX4 from arming. It does not bridge the text of its checks, only these flags."""
    found = faults(flags)
    if status.safety_button_available and not status.safety_off:
        found.append("the safety switch is on")
    if found:
        return ", ".join(found)
    lost = [text for name, text in LOST_LINKS.items() if flags is not None and getattr(flags, name)]
    hint = f". If it is set to need {' or '.join(lost)}, it has none" if lost else ""
    return f"its console or a ground station names the check{hint}"


def takeover(status: Any, flags: Any) -> str:
    mode = MODE_NAMES.get(status.nav_state, f"mode {status.nav_state}")
    if status.failsafe:
        found = faults(flags)
        if flags is not None and flags.offboard_control_signal_lost:
            found.append("setpoints stopped arriving")
        return f"a PX4 failsafe chose {mode}" + (f" ({', '.join(found)})" if found else "")
    if status.nav_state == NavigationState.OFFBOARD:
        return "PX4 left offboard mode and came back by itself"
    return f"the vehicle was switched to {mode}"
