"""A stand-in for PX4's MAVLink side, with a stock multirotor's parameters."""

import random
import struct
import time

from pymavlink.dialects.v20 import common as mavlink

STOCK = {
    "COM_OBL_RC_ACT": 0,
    "COM_OF_LOSS_T": 1.0,
    "COM_RC_IN_MODE": 3,
    "NAV_RCL_ACT": 2,
    "NAV_DLL_ACT": 0,
    "GF_ACTION": 2,
    "GF_MAX_VER_DIST": 0.0,
    "GF_MAX_HOR_DIST": 0.0,
    "COM_LOW_BAT_ACT": 0,
    "BAT_LOW_THR": 0.15,
    "BAT_CRIT_THR": 0.07,
    "BAT_EMERGEN_THR": 0.05,
    "COM_FLT_TIME_MAX": -1,
    "COM_POS_LOW_EPH": -1.0,
    "COM_WIND_MAX_ACT": 0,
    "COM_ACT_FAIL_ACT": 0,
    "RTL_RETURN_ALT": 30.0,
    "RTL_CONE_ANG": 45,
    "RTL_TYPE": 0,
    "NAV_MIN_LTR_ALT": -1.0,
    "MPC_XY_VEL_ALL": -10.0,
    "MPC_Z_VEL_ALL": -3.0,
    "MPC_XY_VEL_MAX": 12.0,
    "MPC_Z_VEL_MAX_UP": 3.0,
    "MPC_Z_VEL_MAX_DN": 1.5,
    "UXRCE_DDS_PTCFG": 0,
    "UXRCE_DDS_DOM_ID": 0,
    "BAT1_N_CELLS": 0,
    "BAT1_CAPACITY": -1.0,
    "TRIG_MODE": 0,
}
UNTIL_17 = {"COM_RC_OVERRIDE": 1, "GF_PREDICT": 0, "COM_IMB_PROP_ACT": 0}
BY_RELEASE = {
    14: UNTIL_17,
    15: UNTIL_17 | {"COM_FLTT_LOW_ACT": 3},
    16: UNTIL_17 | {"COM_FLTT_LOW_ACT": 3, "COM_POS_LOW_ACT": 3},
    17: UNTIL_17 | {"COM_FLTT_LOW_ACT": 0, "COM_POS_LOW_ACT": 3},
    18: {"MAN_OVERRIDE_SPD": 1.0, "COM_FLTT_LOW_ACT": 0, "COM_POS_LOW_ACT": 3},
}


class MavlinkPx4:
    """It is also the port: `write` is to it, and `recv` from it."""

    def __init__(self, minor=17, system=3, loss=0.0, **values):
        self.minor, self.values = minor, STOCK | BY_RELEASE[minor] | values
        self.armed, self.autopilot, self.place = False, mavlink.MAV_AUTOPILOT_PX4, None
        self.fence, self.room, self.rally_points, self.locked = [], 64, 0, set()
        self.stored, self.writes = dict(self.values), 0
        self.after_write = lambda: None
        self.loss, self._draw = loss, random.Random(minor)
        self._sent, self._beat_at, self._coming, self._count = b"", -1.0, None, 0
        self._mav = mavlink.MAVLink(None, system, 1)

    def close(self):
        self._coming = None  # as PX4 does 5 s after a transfer has stalled

    def recv(self, count):
        if time.monotonic() - self._beat_at > 0.02:
            self._beat_at = time.monotonic()
            self._beat()
        sent, self._sent = self._sent, b""
        return sent

    def write(self, data):
        for message in self._mav.parse_buffer(data) or ():
            handle = getattr(self, f"_{message.get_type().lower()}", None)
            ours = handle and message.target_system == self._mav.srcSystem
            if ours and self._draw.random() >= self.loss:
                handle(message)

    def _say(self, name, *fields):
        if self._draw.random() >= self.loss:
            self._sent += getattr(self._mav, f"{name}_encode")(*fields).pack(self._mav)

    def _beat(self):
        self._say("heartbeat", mavlink.MAV_TYPE_QUADROTOR, self.autopilot, 128 * self.armed, 0, 3)
        if self.place:
            self._say("global_position_int", 0, *(round(1e7 * d) for d in self.place), *[0] * 6)

    def _wrote(self):
        self.writes += 1
        self.after_write()
        self._beat()

    def _command_long(self, message):
        if message.command == 512 and message.param1 == 148:
            version = 1 << 24 | self.minor << 16 | 0xFF
            self._say("autopilot_version", 0, version, 0, 0, 0, *[[0] * 8] * 3, 0, 0, 0)
        elif message.command == 245 and message.param1 == 1:
            self.stored = dict(self.values)
            self._say("command_ack", 245, 0)

    def _param_request_read(self, message):
        if (value := self.values.get(message.param_id)) is not None:
            whole = isinstance(value, int)
            wire = struct.unpack("<f", struct.pack("<i", value))[0] if whole else value
            self._say("param_value", message.param_id.encode(), wire, 6 if whole else 9, 900, 0)

    def _param_set(self, message):
        name, whole = message.param_id, message.param_type == 6
        if name in self.values and whole == isinstance(self.values[name], int):
            wire = struct.pack("<f", message.param_value)
            if name not in self.locked:
                self.values[name] = struct.unpack("<i" if whole else "<f", wire)[0]
            self._wrote()
            self._param_request_read(message)

    def _mission_request_list(self, message):
        count = len(self.fence) if message.mission_type == 1 else self.rally_points
        self._say("mission_count", 254, 25, count, message.mission_type)

    def _mission_request_int(self, message):
        command, first, x, y = self.fence[message.seq]
        head = 254, 25, message.seq, 5, command, 0, 0
        self._say("mission_item_int", *head, first, 0, 0, 0, x, y, 0, 1)

    def _mission_count(self, message):
        assert message.mission_type == 1  # the vehicle's own mission is left alone
        if message.count > self.room:
            self._say("mission_ack", 254, 25, mavlink.MAV_MISSION_NO_SPACE, 1)
        else:
            self._coming, self._count = [], message.count
            self._say("mission_request_int", 254, 25, 0, 1)

    def _mission_item_int(self, message):
        if message.seq == len(self._coming):
            self._coming.append((message.command, message.param1, message.x, message.y))
            self._wrote()
        if len(self._coming) < self._count:
            self._say("mission_request_int", 254, 25, len(self._coming), 1)
        else:
            self.fence = self._coming
            self._say("mission_ack", 254, 25, 0, 1)
