"""The PX4 topics that the link uses, and all that it assumes about their messages.

The tests check these fields and numbers against real px4_msgs checkouts.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Protocol


@dataclass(frozen=True, eq=False)
class Topic:
    path: str  # below the autopilot's namespace, without the version
    message: str
    fields: str
    needed: bool = True  # whether flight needs it; the link can do without the others
    on_demand: bool = False  # subscribed to from the first `take` until `close`
    queue: int = 1  # samples kept from one tick to the next


STATUS = Topic(
    "fmu/out/vehicle_status",
    "VehicleStatus",
    "arming_state nav_state nav_state_timestamp failsafe pre_flight_checks_pass "
    "latest_disarming_reason system_id component_id safety_button_available safety_off",
    queue=10,
)
POSITION = Topic(
    "fmu/out/vehicle_local_position",
    "VehicleLocalPosition",
    "timestamp_sample x y z vx vy vz heading xy_valid z_valid v_xy_valid v_z_valid xy_global eph "
    "dead_reckoning ref_lat ref_lon ref_alt delta_xy delta_z xy_reset_counter z_reset_counter "
    "heading_reset_counter",
)
ATTITUDE = Topic("fmu/out/vehicle_attitude", "VehicleAttitude", "timestamp q")
ACK = Topic(
    "fmu/out/vehicle_command_ack", "VehicleCommandAck", "command result target_component", queue=10
)
BATTERY = Topic(
    "fmu/out/battery_status",
    "BatteryStatus",
    "id connected voltage_v current_a remaining warning",
    needed=False,
    queue=4,
)
FLAGS = Topic(
    "fmu/out/failsafe_flags",
    "FailsafeFlags",
    "attitude_invalid local_position_invalid global_position_invalid home_position_invalid "
    "battery_unhealthy battery_warning geofence_breached wind_limit_exceeded fd_critical_failure "
    "fd_esc_arming_failure fd_motor_failure offboard_control_signal_lost "
    "gcs_connection_lost mode_req_attitude mode_req_local_position mode_req_global_position "
    "mode_req_home_position mode_req_prevent_arming",
    needed=False,
)
WIND = Topic("fmu/out/wind", "Wind", "windspeed_north windspeed_east", needed=False)
SENSORS = Topic(
    "fmu/out/sensor_combined", "SensorCombined", "accelerometer_m_s2", needed=False, on_demand=True
)
FORMAT_REPLY = Topic(
    "fmu/out/message_format_response",
    "MessageFormatResponse",
    "topic_name success message_hash",
    needed=False,
)

COMMAND = Topic(
    "fmu/in/vehicle_command",
    "VehicleCommand",
    "command param1 param2 param3 param4 param5 param6 param7 target_system target_component "
    "source_system source_component from_external",
    queue=10,
)
CONTROL_MODE = Topic(
    "fmu/in/offboard_control_mode", "OffboardControlMode", "position velocity acceleration"
)
SETPOINT = Topic(
    "fmu/in/trajectory_setpoint",
    "TrajectorySetpoint",
    "position velocity acceleration jerk yaw yawspeed",
)
FORMAT_REQUEST = Topic(
    "fmu/in/message_format_request",
    "MessageFormatRequest",
    "protocol_version topic_name",
    needed=False,
)

OUTPUTS = (STATUS, POSITION, ATTITUDE, ACK, BATTERY, FLAGS, WIND, SENSORS, FORMAT_REPLY)
INPUTS = (COMMAND, CONTROL_MODE, SETPOINT, FORMAT_REQUEST)

AGENT = "MicroXRCEAgent"
ARMING_STATE_ARMED = 2
# Every release sends this value, though before 1.18 the message's own constant for it was wrong.
ARM_DISARM_REASON_LANDING = 6
LATEST_PROTOCOL_VERSION = 1


class NavigationState(IntEnum):
    MANUAL = 0
    ALTCTL = 1
    POSCTL = 2
    AUTO_MISSION = 3
    AUTO_LOITER = 4
    AUTO_RTL = 5
    POSITION_SLOW = 6
    ACRO = 10
    DESCEND = 12
    TERMINATION = 13
    OFFBOARD = 14
    STAB = 15
    AUTO_LAND = 18


class BatteryWarning(IntEnum):
    LOW = 1
    CRITICAL = 2
    EMERGENCY = 3
    FAILED = 4


class VehicleCmd(IntEnum):
    NAV_LAND = 21
    DO_SET_MODE = 176
    DO_DIGICAM_CONTROL = 203
    COMPONENT_ARM_DISARM = 400


class VehicleCmdResult(IntEnum):
    ACCEPTED = 0
    TEMPORARILY_REJECTED = 1
    DENIED = 2
    UNSUPPORTED = 3
    FAILED = 4
    IN_PROGRESS = 5
    CANCELLED = 6


def versioned(topic: Topic, message_type: type) -> str:
    """The topic's path in the release that this message type comes from."""
    version = getattr(message_type, "MESSAGE_VERSION", 0)
    return f"{topic.path}_v{version}" if version else topic.path


class Bus(Protocol):
    """One autopilot's topics. No call blocks."""

    namespace: str  # "" or "/name"
    types: dict[Topic, Any]  # the message class of each topic that is open

    def take(self, topic: Topic) -> list[Any]:
        """What has arrived since the last call, oldest first, up to the topic's queue."""

    def close(self, topic: Topic) -> None:
        """Ends the subscription to a topic that is `on_demand`."""

    def agents(self) -> set[int]:
        """The ids of the MicroXRCEAgent processes that can be seen on this host."""

    def send(self, topic: Topic, **fields: Any) -> None:
        """Publishes a message. Its timestamp stays 0, so that PX4 stamps it with its own clock."""

    def publishers(self) -> dict[str, int]:
        """The number of publishers of each PX4 output topic in any namespace, by full name."""


def full_name(bus: Bus, topic: Topic) -> str:
    return f"{bus.namespace}/{versioned(topic, bus.types[topic])}"
