"""Uploads an exported .plan to PX4's SIH simulator over MAVLink, and lets PX4 fly it by itself.

    python benchmarks/px4_plan.py FILE.plan [udpin:127.0.0.1:14540]

It needs a running SIH at the plan's home, with TRIG_MODE=4 and TRIG_INTERFACE=3.
Exit status 1 if a check fails.
"""

import json
import math
import sys
import time

import numpy as np
from checks import Check, report
from px4_truth import SIH_AIRFRAME
from pymavlink import mavutil
from scipy.spatial import KDTree
from survey_plans import LEAST_SHARE, WITHIN_M, photo_lines

from uav_router.mission.frame import Frame
from uav_router.mission.model import Origin

MAV = mavutil.mavlink
LONGEST_S = 600


def is_simulated(link) -> bool:
    link.param_fetch_one("SYS_AUTOSTART")
    answer = link.recv_match(
        type="PARAM_VALUE",
        condition="PARAM_VALUE.param_id=='SYS_AUTOSTART'",
        blocking=True,
        timeout=5,
    )
    return bool(answer) and np.float32(answer.param_value).view(np.int32) == SIH_AIRFRAME


def upload(link, items: list[dict]) -> int:
    """PX4's verdict; 0 accepts."""
    target = link.target_system, link.target_component
    link.mav.mission_count_send(*target, len(items))
    kinds = ["MISSION_REQUEST", "MISSION_REQUEST_INT", "MISSION_ACK"]
    while message := link.recv_match(type=kinds, blocking=True, timeout=5):
        if message.get_type() == "MISSION_ACK":
            return message.type
        item = items[message.seq]
        *params, x, y, z = (math.nan if value is None else value for value in item["params"])
        scale = 1 if item["frame"] == MAV.MAV_FRAME_MISSION else 1e7
        head = message.seq, item["frame"], item["command"], message.seq == 0, 1
        link.mav.mission_item_int_send(
            *target, *head, *params, round(x * scale), round(y * scale), z
        )
    return -1


def flown(link, frame: Frame) -> tuple[np.ndarray, set[int], bool]:
    """The positions that PX4 reported, its triggers, and whether it landed and disarmed."""
    places, triggers, has_armed, began, asked_at = [], set(), False, time.monotonic(), 0.0
    while time.monotonic() - began < LONGEST_S:
        message = link.recv_match(blocking=True, timeout=1)
        kind = message and message.get_type()
        if kind == "GLOBAL_POSITION_INT":
            places.append(
                (*frame.to_xy(message.lat / 1e7, message.lon / 1e7), message.relative_alt / 1e3)
            )
        elif kind == "CAMERA_TRIGGER":
            triggers.add(message.seq)
        if has_armed and not link.motors_armed():
            return np.array(places), triggers, True
        has_armed |= bool(link.motors_armed())
        if not has_armed and time.monotonic() - asked_at > 3:
            asked_at = time.monotonic()
            target = link.target_system, link.target_component
            link.mav.command_long_send(*target, MAV.MAV_CMD_MISSION_START, 0, *[0] * 7)
    return np.array(places), triggers, False


def checks(file: str, address: str = "udpin:127.0.0.1:14540") -> list[Check]:
    with open(file) as text:
        mission = json.load(text)["mission"]
    lat, lon, _ = mission["plannedHomePosition"]
    frame, link = Frame(Origin(lat=lat, lon=lon)), mavutil.mavlink_connection(address)
    if not (link.wait_heartbeat(timeout=30) and is_simulated(link)):
        return [Check(False, "link", f"no SIH simulator answers on {address}, so nothing is armed")]
    if verdict := upload(link, mission["items"]):
        return [Check(False, "upload", f"PX4 answered {verdict}")]
    places, triggers, landed = flown(link, frame)
    lines = photo_lines(file, frame)
    off_m = [KDTree(places).query(line)[0] for line in lines]
    share = min(np.mean(line <= WITHIN_M) for line in off_m)
    every_m = max(item["params"][0] for item in mission["items"] if item["command"] == 206)
    least = sum(math.dist(line[0], line[-1]) // every_m for line in lines)
    text = f"{share:.0%} of each of {len(lines)} within {WITHIN_M} m"
    text += f"; {max(map(max, off_m)):.2f} m at most"
    return [
        Check(True, "upload", f"{len(mission['items'])} items"),
        Check(landed, "landed, disarmed", f"{math.hypot(*places[-1, :2]):.2f} m from home"),
        Check(bool(share >= LEAST_SHARE), "lines", text),
        Check(
            len(triggers) >= least, "photos", f"{len(triggers)} triggers; the lines need {least:g}"
        ),
    ]


if __name__ == "__main__":
    sys.exit(report(checks(*sys.argv[1:] or sys.exit(__doc__))))
