"""An autopilot that behaves as PX4 does where a link can go wrong. It shares no code with ours."""

import math

import numpy as np

POSITION, HOLD, DESCEND, OFFBOARD, LAND = 2, 4, 12, 14, 18
EARTH_RADIUS_M = 6_371_000.0
OUTPUTS = {
    "vehicle_status": "VehicleStatus",
    "vehicle_local_position": "VehicleLocalPosition",
    "vehicle_attitude": "VehicleAttitude",
    "vehicle_command_ack": "VehicleCommandAck",
    "battery_status": "BatteryStatus",
    "failsafe_flags": "FailsafeFlags",
    "wind": "Wind",
    "sensor_combined": "SensorCombined",
    "message_format_response": "MessageFormatResponse",
}
INPUTS = {
    "vehicle_command": "VehicleCommand",
    "offboard_control_mode": "OffboardControlMode",
    "trajectory_setpoint": "TrajectorySetpoint",
    "message_format_request": "MessageFormatRequest",
}


def fnv1a(text):
    value = 2166136261
    for char in text:
        value = ((value ^ ord(char)) * 16777619) % 2**32
    return value


class FakePx4:
    def __init__(self, messages, wire, namespace, lat, lon, system_id=7):
        self._messages = messages
        self._publish = {
            name: wire.publisher(*self._topic(f"{namespace}/fmu/out/{name}", kind))
            for name, kind in OUTPUTS.items()
        }
        self._take = {
            name: wire.subscription(*self._topic(f"{namespace}/fmu/in/{name}", kind))
            for name, kind in INPUTS.items()
        }
        self.system_id = system_id
        self.ref = [lat, lon, 488.0]
        self.true = np.zeros(3)  # north, east and down from where it stands
        self.velocity = np.zeros(3)
        self.bias = np.array([0.0, 0.0, 0.35])  # the estimate less the truth
        self.ground_down = 0.0
        self.attitude = [1.0, 0.0, 0.0, 0.0]
        self.specific_force = [0.0, 0.0, -9.8]
        self._booted_at = 40.0
        self.resets = {"xy_reset_counter": 254, "z_reset_counter": 3}
        self.estimate = {"xy_valid": True, "xy_global": True, "eph": 0.3, "heading": 0.5}
        self.battery = {"voltage_v": 16.0, "current_a": -1.0, "remaining": 0.5}
        self.flags = {}
        self.wind = None
        self.healthy, self.denies_arming, self.disarms_itself = True, False, True
        self.connected, self.muted, self.other_layouts = True, set(), set()
        self.loses_commands, self.stuck = 0, False
        self.photos, self.has_trigger = [], True
        self.armed, self.failsafe, self.intention, self.mode = False, False, HOLD, HOLD
        self.failsafe_mode, self.denies_offboard = None, False  # a change of mode ends the first
        self.failsafes, self.disarming_reason = 0, 0
        self.commands, self.setpoints, self.signals = [], [], []  # each with its time
        self.fighting_s = 0.0  # for which setpoints arrived in another mode
        self._armed_at = self._moved_at = self._status_at = 0.0
        self._mode_since = self._booted_at + 5
        self._flew, self._told = False, None
        self._shift, self._reset_told = np.zeros(3), True

    def _topic(self, name, kind):
        message_type = getattr(self._messages, kind)
        version = getattr(message_type, "MESSAGE_VERSION", 0)
        return name + (f"_v{version}" if version else ""), message_type

    def _send(self, name, **fields):
        if self.connected and name not in self.muted:
            self._publish[name](getattr(self._messages, OUTPUTS[name])(**fields))

    def reset(self, north=0.0, east=0.0, down=0.0):
        self.bias += (north, east, down)
        self._shift += (north, east, down)  # PX4 moves the setpoint that it holds, and no later one
        self._reset_told = False
        if north or east:
            count = (self.resets["xy_reset_counter"] + 1) % 256
            self.resets |= {"xy_reset_counter": count, "delta_xy": [north, east]}
        if down:
            self.resets |= {"z_reset_counter": self.resets["z_reset_counter"] + 1, "delta_z": down}

    def move_origin(self, north, up):
        """The estimate keeps its place on Earth, so its local coordinates jump."""
        self.ref[0] += math.degrees(north / EARTH_RADIUS_M)
        self.ref[2] += up
        self.reset(north=-north, down=up)

    def reboot(self, now):
        self.armed, self.intention, self.mode = False, HOLD, HOLD
        self._booted_at = self._mode_since = now

    def disarm(self, reason):
        self.armed, self.disarming_reason = False, reason
        if self.intention == LAND:
            self.intention = OFFBOARD

    def step(self, now, dt):
        arrived = {name: take() for name, take in self._take.items()}
        if self.connected:
            self._hear(now, dt, arrived)
        failsafe = self.armed and self.intention == OFFBOARD and not self._has_signal(now)
        forced = self.armed and self.failsafe_mode
        self.failsafes += bool(failsafe or forced) and not self.failsafe
        self.failsafe = failsafe or forced
        mode = forced or (HOLD if failsafe else self.intention)  # it returns to offboard by itself
        if mode != self.mode:
            self.mode, self._mode_since = mode, now
        self._move(now, dt)
        self._tell(now)

    def _has_signal(self, now):
        return bool(self.signals) and now - self.signals[-1] < 1.0

    def _can_arm(self, now):
        return self.healthy and (self.mode != OFFBOARD or self._has_signal(now))

    def _hear(self, now, dt, arrived):
        assert not any(message.timestamp for messages in arrived.values() for message in messages)
        self.signals += [now for signal in arrived["offboard_control_mode"] if signal.position]
        for setpoint in arrived["trajectory_setpoint"]:
            self.setpoints.append((now, setpoint))
            if self._reset_told:
                self._shift = np.zeros(3)
            self.fighting_s += dt * (self.mode != OFFBOARD)
        for request in arrived["message_format_request"][-1:]:
            self._answer_format(request)
        for command in arrived["vehicle_command"]:
            self.commands.append((now, command))
            if self.loses_commands:
                self.loses_commands -= 1
            elif command.command == 203 and not self.has_trigger:
                continue
            elif (command.target_system, command.target_component) == (self.system_id, 1):
                self._send(
                    "vehicle_command_ack",
                    command=command.command,
                    result=0 if self._obey(now, command) else 1,
                    target_component=command.source_component,
                )

    def _obey(self, now, command):
        if command.command == 203:
            self.photos += [tuple(self.true)] * (command.param5 == 1)
        elif command.command == 21:
            self.intention, self.failsafe_mode = LAND, None
        elif command.command == 176:
            wanted = {(6, 0): OFFBOARD, (4, 3): HOLD}[command.param2, command.param3]
            if wanted == OFFBOARD and self.armed and not self._has_signal(now):
                return False
            if wanted == OFFBOARD and self.denies_offboard:
                return False
            self.intention, self.failsafe_mode = wanted, None
        elif command.param1 == 1:
            if self.denies_arming or not self._can_arm(now):
                return False
            if not self.armed:
                self.armed, self._armed_at, self._flew = True, now, False
        elif self.true[2] < self.ground_down and command.param2 != 21196:
            return False
        else:
            self.disarm(4)
        return True

    def _answer_format(self, request):
        name = bytes(request.topic_name).rstrip(b"\0").decode().rpartition("/")[2]
        fields = getattr(self._messages, (OUTPUTS | INPUTS)[name]).get_fields_and_field_types()
        text = "".join(f" {kind} {field}\n" for field, kind in fields.items())
        for idl, px4 in ((" float", " float32"), (" double", " float64"), (" boolean", " bool")):
            text = text.replace(f"{idl} ", f"{px4} ").replace(f"{idl}[", f"{px4}[")
        text = text[1:].replace("\n ", "\n") + "bool extra\n" * (name in self.other_layouts)
        self._send(
            "message_format_response",
            topic_name=request.topic_name,
            success=True,
            message_hash=fnv1a(text),
        )

    def _move(self, now, dt):
        wanted = np.zeros(3)
        if not self.armed or self.mode in (LAND, DESCEND):
            wanted[2] = 0.7
        elif self.mode == OFFBOARD and self.setpoints and now - self._armed_at > 2.5:
            setpoint = self.setpoints[-1][1]
            error = np.array(setpoint.position) + self._shift - self.true - self.bias
            wanted = np.array(setpoint.velocity) + 2.0 * error
        before = self.true.copy()
        self.true += wanted * dt * (not self.stuck)
        if self.true[2] >= self.ground_down:
            self.true = np.array([*before[:2], self.ground_down])
        else:
            self._moved_at, self._flew = now, True
        self.velocity = (self.true - before) / dt
        if self.armed and self._flew and self.disarms_itself and now - self._moved_at > 2.0:
            self.disarm(6)

    def _tell(self, now):
        x, y, z = (self.true + self.bias).tolist()
        vx, vy, vz = self.velocity.tolist()
        self._send(
            "vehicle_local_position",
            timestamp_sample=round((now - self._booted_at) * 1e6),
            **{"x": x, "y": y, "z": z, "vx": vx, "vy": vy, "vz": vz},
            **dict(zip(("ref_lat", "ref_lon", "ref_alt"), self.ref, strict=True)),
            **dict.fromkeys(("z_valid", "v_xy_valid", "v_z_valid"), True),
            **self.estimate,
            **self.resets,
        )
        self._reset_told = True
        self._send("vehicle_attitude", q=self.attitude)
        self._send("sensor_combined", accelerometer_m_s2=self.specific_force)
        status = {
            "arming_state": 2 if self.armed else 1,
            "latest_disarming_reason": self.disarming_reason,
            "nav_state": self.mode,
            "nav_state_timestamp": round((self._mode_since - self._booted_at) * 1e6),
            "failsafe": bool(self.failsafe),
            "pre_flight_checks_pass": self._can_arm(now),
        }
        if now - self._status_at >= (0.2 if status != self._told else 0.5):
            self._status_at, self._told = now, status
            lost = not self._has_signal(now)
            self._send("failsafe_flags", offboard_control_signal_lost=lost, **self.flags)
            self._send("vehicle_status", system_id=self.system_id, component_id=1, **status)
            self._send("battery_status", connected=True, **self.battery)
            if self.wind:
                self._send("wind", windspeed_north=self.wind[0], windspeed_east=self.wind[1])
