"""Reading and writing PX4's release, parameters and geofence."""

import math
import struct
from collections.abc import Iterable, Sequence
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from uav_router.errors import InputError
from uav_router.mission.geofence import Fence
from uav_router.ros.px4.setup import connection as timing
from uav_router.ros.px4.setup.connection import Connection

# Give up after this many rounds with no new value: PX4 does not answer for a parameter it lacks.
FRUITLESS_ROUNDS = 10
_FENCE, _RALLY = mavlink.MAV_MISSION_TYPE_FENCE, mavlink.MAV_MISSION_TYPE_RALLY
_COMMANDS = {  # by (is a circle, keeps the vehicle in)
    (False, True): mavlink.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION,
    (False, False): mavlink.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_EXCLUSION,
    (True, True): mavlink.MAV_CMD_NAV_FENCE_CIRCLE_INCLUSION,
    (True, False): mavlink.MAV_CMD_NAV_FENCE_CIRCLE_EXCLUSION,
}


class NoRoom(InputError):
    """The geofence has more points than this PX4 can store."""


def read_release(px4: Connection) -> tuple[int, ...]:
    version = px4.request("AUTOPILOT_VERSION", "its release was read").flight_sw_version
    return tuple(version.to_bytes(4, "big")[:3])


def read_parameters(px4: Connection, names: Iterable[str]) -> dict[str, float]:
    """The values of these parameters, by name. Any that PX4 does not have are left out."""
    missing, values, fruitless = list(names), {}, 0
    while missing and fruitless < FRUITLESS_ROUNDS:
        for name in missing:
            px4.send.param_request_read_send(*px4.target, name.encode(), -1)
        fruitless += 1
        for message in px4.listen(timing.ANSWER_S):
            if message.get_type() == "PARAM_VALUE" and message.param_id in missing:
                missing.remove(message.param_id)
                values[message.param_id], fruitless = _value(message), 0
            if not missing:
                break
    if missing:  # check that the link is still up, or they may only seem to be absent
        px4.request("AUTOPILOT_VERSION", "its parameters were read")
    return values


def write_parameter(px4: Connection, name: str, value: float) -> None:
    """Sets one parameter. `value` must be an int exactly if the parameter is an INT32.

    PX4 sends and expects the bytes of an int in MAVLink's float field.
    """
    whole = isinstance(value, int)
    (sent,) = struct.unpack("<f", struct.pack("<i" if whole else "<f", value))
    for _ in range(3):  # an answer with the old value may be a late one to an earlier request
        answer = px4.ask(
            lambda: px4.send.param_set_send(
                *px4.target, name.encode(), sent, parameter_type(value)
            ),
            lambda message: message.get_type() == "PARAM_VALUE" and message.param_id == name,
            f"{name} was set",
        )
        if math.isclose(_value(answer), value, rel_tol=1e-5):
            return


def parameter_type(value: float) -> int:
    return mavlink.MAV_PARAM_TYPE_INT32 if isinstance(value, int) else mavlink.MAV_PARAM_TYPE_REAL32


def store_parameters(px4: Connection) -> None:
    """Has PX4 save its parameters at once. By itself it would do so up to 2 s later."""
    command = mavlink.MAV_CMD_PREFLIGHT_STORAGE
    answer = px4.ask(
        lambda: px4.command(command, 1),
        lambda message: message.get_type() == "COMMAND_ACK" and message.command == command,
        "its parameters were stored",
    )
    if answer.result != mavlink.MAV_RESULT_ACCEPTED:
        raise InputError(
            f"{px4.address}: PX4 refused to store its parameters, so they may be lost when it is "
            "switched off; restart it and run this again"
        )


def count_rally_points(px4: Connection) -> int:
    count = _count(px4, _RALLY, "its rally points were read")
    px4.send.mission_ack_send(*px4.target, mavlink.MAV_MISSION_ACCEPTED, _RALLY)
    return count


def read_fences(px4: Connection) -> list[Fence]:
    what, kinds = "its geofence was read", {number: kind for kind, number in _COMMANDS.items()}
    items = [_item(px4, seq, what) for seq in range(_count(px4, _FENCE, what))]
    px4.send.mission_ack_send(*px4.target, mavlink.MAV_MISSION_ACCEPTED, _FENCE)
    fences, items = [], [item for item in items if item.command in kinds]
    while items:
        is_circle, keep_in = kinds[items[0].command]
        count = 1 if is_circle else max(round(items[0].param1), 1)
        points = tuple((item.x / 1e7, item.y / 1e7) for item in items[:count])
        fences.append(Fence(keep_in, points, items[0].param1 * is_circle))
        del items[:count]
    return fences


def write_fences(px4: Connection, fences: Sequence[Fence]) -> None:
    """Uploads a geofence. PX4 keeps the old one until it has the whole of the new one."""
    items = [
        (_COMMANDS[bool(radius_m), keep_in], radius_m or len(points), point)
        for keep_in, points, radius_m in fences
        for point in points
    ]
    seq: int | None = None  # the item that PX4 last asked for

    def send() -> None:
        if seq is None:
            px4.send.mission_count_send(*px4.target, len(items), _FENCE)
            return
        command, first, (lat, lon) = items[seq]
        head = seq, mavlink.MAV_FRAME_GLOBAL_INT, command, 0, 0
        place = round(lat * 1e7), round(lon * 1e7), 0
        px4.send.mission_item_int_send(*px4.target, *head, first, 0, 0, 0, *place, _FENCE)

    def answers(message: Any) -> bool:
        if message.get_type() in ("MISSION_REQUEST", "MISSION_REQUEST_INT"):
            return message.seq == (0 if seq is None else seq + 1) < len(items)
        if message.get_type() != "MISSION_ACK":
            return False
        # Before the first item, only "no space" counts. Any other refusal belongs to an earlier
        # transfer that has not timed out yet.
        if seq is None:
            return message.type == mavlink.MAV_MISSION_NO_SPACE
        return message.type != mavlink.MAV_MISSION_ACCEPTED or seq == len(items) - 1

    while (answer := px4.ask(send, answers, "its geofence was sent")).get_type() != "MISSION_ACK":
        seq = answer.seq
    if answer.type == mavlink.MAV_MISSION_NO_SPACE:
        raise NoRoom(f"{px4.address}: PX4 has no room for a geofence of {len(items)} points")
    if answer.type != mavlink.MAV_MISSION_ACCEPTED:
        result = mavlink.enums["MAV_MISSION_RESULT"].get(answer.type)
        raise InputError(
            f"{px4.address}: PX4 broke off the geofence's transfer with "
            f"{result.name if result else answer.type}"
        )


def _value(message: Any) -> float:
    if message.param_type == mavlink.MAV_PARAM_TYPE_REAL32:
        return float(f"{message.param_value:.7g}")
    return struct.unpack("<i", struct.pack("<f", message.param_value))[0]


def _count(px4: Connection, kind: int, what: str) -> int:
    return px4.ask(
        lambda: px4.send.mission_request_list_send(*px4.target, kind),
        lambda message: message.get_type() == "MISSION_COUNT" and message.mission_type == kind,
        what,
    ).count


def _item(px4: Connection, seq: int, what: str) -> Any:
    return px4.ask(
        lambda: px4.send.mission_request_int_send(*px4.target, seq, _FENCE),
        lambda message: message.get_type() == "MISSION_ITEM_INT" and message.seq == seq,
        what,
    )
