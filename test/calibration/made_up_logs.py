"""Flights of an imaginary 2 kg vehicle, as rows, CSV and ULog.

Its power follows the textbook's blade, induced and parasite terms, which is not the form that
calibration fits, so a test cannot pass by the model agreeing with itself.
"""

import struct

import numpy as np

from uav_router.calibration.flight_log import FlightLog

MASS_KG = 2.0
STANDBY_W = 8.0
G = 9.80665


def true_power_w(velocity, acceleration, mass_kg=MASS_KG):
    speed = np.hypot(velocity[:, 0], velocity[:, 1])
    thrust = mass_kg * np.linalg.norm(acceleration + np.array([0, 0, G]), axis=1)
    hover_squared = thrust / (2 * 1.225 * 0.2)
    induced = thrust * np.sqrt(np.sqrt(hover_squared**2 + speed**4 / 4) - speed**2 / 2)
    climbing = 0.6 * thrust * np.maximum(velocity[:, 2], 0)
    return 20 + 0.5 * thrust**1.5 + (induced + 0.035 * speed**3 + climbing) / 0.7


def rows(*stages, start_z=0.0, payload_kg=0.0, rate_hz=10, noise=0.0, seed=0):
    """Each stage is (seconds, vx, vy, vz), reached within 3 s. It stands wherever z is 0."""
    t = np.arange(0, sum(stage[0] for stage in stages) + 1e-9, 1 / rate_hz)
    times, values, now = [0.0], [stages[0][1:]], 0.0
    for seconds, *velocity in stages:
        times += [now + min(3, seconds), now + seconds]
        values += [velocity, velocity]
        now += seconds
    velocity = np.column_stack([np.interp(t, times, axis) for axis in np.transpose(values)])
    z = start_z + np.cumsum(velocity[:, 2]) / rate_hz
    flying = true_power_w(velocity, np.gradient(velocity, t, axis=0), MASS_KG + payload_kg)
    random = np.random.default_rng(seed)
    power = np.where(np.abs(z) > 0.02, flying, STANDBY_W) * random.normal(1, noise, len(t))
    velocity = velocity + random.normal(0, noise, velocity.shape)
    return {
        "t": t,
        **dict(zip(("vx", "vy", "vz"), velocity.T, strict=True)),
        "z": z,
        "voltage": np.full_like(t, 16.0),
        "current": power / 16.0,
        "payload_kg": np.full_like(t, payload_kg),
    }


def sortie(*legs, standing_s=10, **options):
    """Stands, climbs 20 m, flies the legs of (seconds, vx, vy), lands and stands again."""
    stand, hover = (standing_s, 0, 0, 0), (5, 0, 0, 0)
    level = [(*leg, 0) for leg in legs]
    return rows(stand, (10, 0, 0, 2), hover, *level, hover, (20, 0, 0, -1), stand, **options)


def out_and_back(speed, **options):
    return sortie((30, speed, 0), (5, 0, 0), (30, -speed, 0), **options)


def energy_j(columns):
    return float((columns["voltage"] * columns["current"]).mean() * columns["t"][-1])


def without(columns, *names):
    return {name: values for name, values in columns.items() if name not in names}


def as_log(columns, name="log"):
    return FlightLog(
        name,
        columns["t"],
        np.column_stack([columns["vx"], columns["vy"], columns["vz"]]),
        height_m=columns.get("z"),
        airspeed_m_s=columns.get("airspeed"),
        payload_kg=columns.get("payload_kg"),
        power_w=columns["voltage"] * columns["current"] if "current" in columns else None,
    )


def write_csv(path, columns):
    table = np.column_stack(list(columns.values()))
    np.savetxt(path, table, fmt="%.4f", delimiter=",", header=",".join(columns), comments="")
    return str(path)


def write_ulog(path, columns, batteries=1):
    """In NED, from 100 s after boot. The batteries share the current evenly."""

    def message(kind, body):
        return struct.pack("<HB", len(body), ord(kind)) + body

    position = {"vx": columns["vy"], "vy": columns["vx"], "vz": -columns["vz"]}
    battery = {"voltage_v": columns["voltage"], "current_a": columns["current"] / batteries}
    topics = [
        ("vehicle_local_position", 0, position),
        ("vehicle_land_detected", 0, {"landed": np.abs(columns["z"]) <= 0.02}),
        *(("battery_status", instance, battery) for instance in range(batteries)),
    ]
    parts = [b"ULog\x01\x12\x35\x01" + bytes(8)]
    for name, _, fields in topics[:3]:
        layout = "".join(f"float {field};" for field in fields)
        parts.append(message("F", f"{name}:uint64_t timestamp;{layout}".encode()))
    for number, (name, instance, _) in enumerate(topics):
        parts.append(message("A", struct.pack("<BH", instance, number) + name.encode()))
    for row, t in enumerate(columns["t"]):
        for number, (_, _, fields) in enumerate(topics):
            values = [float(values[row]) for values in fields.values()]
            body = struct.pack(f"<HQ{len(values)}f", number, round((100 + t) * 1e6), *values)
            parts.append(message("D", body))
    path.write_bytes(b"".join(parts))
    return str(path)


def write_dataflash(path, columns, layout="XKF1"):
    """As ArduCopter logs it: only while armed, which is from 2 s before each flight to its end."""
    codes = {"Q": "Q", "I": "I", "B": "B", "f": "f", "h": "h", "Z": "64s"}
    formats = {
        "XKF1": ("QBfff", "TimeUS,C,VN,VE,VD"),
        "GPS": ("QBBIhfff", "TimeUS,I,Status,GMS,GWk,Spd,GCrs,VZ"),
        "BAT": ("QBff", "TimeUS,Inst,Volt,Curr"),
        "EV": ("QB", "TimeUS,Id"),
        "MSG": ("QZ", "TimeUS,Message"),
    }
    if layout == "EKF1":  # before Copter 3.4
        formats = {
            "EKF1": ("Ifff", "TimeMS,VN,VE,VD"),
            "CURR": ("Ihh", "TimeMS,Volt,Curr"),
            "EV": ("B", "Id"),
        }
    packing = {name: "<" + "".join(map(codes.get, kinds)) for name, (kinds, _) in formats.items()}
    numbers = {name: 129 + index for index, name in enumerate(formats)}
    described = [(128, 89, "FMT", "BBnNZ", "Type,Length,Name,Format,Columns")]
    described += [(numbers[n], struct.calcsize(packing[n]) + 3, n, *formats[n]) for n in formats]
    parts = [
        b"\xa3\x95\x80" + struct.pack("<BB4s16s64s", number, size, *map(str.encode, texts))
        for number, size, *texts in described
    ]

    def write(name, *values):
        parts.append(bytes([0xA3, 0x95, numbers[name]]) + struct.pack(packing[name], *values))

    flying = np.abs(columns["z"]) > 0.02
    armed = flying | np.append(flying[20:], [False] * 20)
    names = ("t", "vx", "vy", "vz", "voltage", "current")
    for row, (t, east, north, up, volts, amperes) in enumerate(
        zip(*map(columns.get, names), strict=True)
    ):
        micros = round((100 + t) * 1e6)
        if armed[row] and layout == "EKF1":
            write("EKF1", micros // 1000, north, east, -up)
            write("CURR", micros // 1000, round(100 * volts), round(100 * amperes))
        elif armed[row]:
            course = np.degrees(np.arctan2(east, north))
            write("GPS", micros, 0, 3, micros // 1000, 2300, np.hypot(east, north), course, -up)
            for core in (0, 1) if layout == "XKF1" else ():
                write("XKF1", micros, core, north + 50 * core, east, -up)
            for pack in (0, 1):
                write("BAT", micros, pack, volts, amperes / 2)
        for flags, events in ((flying, (18, 28)), (armed, (11, 10))):
            if row and flags[row] != flags[row - 1]:
                write("EV", *[micros] * (layout != "EKF1"), events[int(flags[row])])
    if "firmware" in columns:
        write("MSG", 1, columns["firmware"].encode())
    path.write_bytes(b"".join(parts))
    return str(path)
