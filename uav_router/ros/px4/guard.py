"""The last check on setpoints, since PX4 applies none of its own limits in offboard mode."""

import math

from uav_router.onboard.link import Command, LinkMode, Vector
from uav_router.vehicle.airframe import GRAVITY, Airframe

CATCH_UP_M_S = 1.5  # how fast the setpoint closes a gap to the commanded position
SLACK = 1.05  # so that a trajectory flown right at a limit passes unchanged
LONGEST_STEP_S = 0.5
TILTING_S = 0.2  # the time that the vehicle takes to reach the tilt that a setpoint asks for


def plus(a: Vector, b: Vector, times: float = 1.0) -> Vector:
    return a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]


def bounded(vector: Vector, level: float, up: float, down: float) -> Vector:
    size = math.hypot(vector[0], vector[1])
    scale = level / size if size > level else 1.0
    return vector[0] * scale, vector[1] * scale, min(max(vector[2], -down), up)


def toward(start: Vector, end: Vector, step: float) -> Vector:
    return plus(start, bounded(plus(end, start, -1.0), step, step, step))


class Guard:
    """Passes a command that is within the airframe's limits, and smooths any other."""

    def __init__(self, airframe: Airframe, now: float, position: Vector, velocity: Vector) -> None:
        self._airframe = airframe
        self._at = now
        self._speeds = (airframe.max_speed_m_s, airframe.climb_m_s, airframe.descent_m_s)
        self.setpoint = Command(LinkMode.FLY, position, bounded(velocity, *self._speeds))

    def follow(self, now: float, command: Command) -> Command:
        last, limit = self.setpoint, self._airframe.max_acceleration_m_s2
        dt, self._at = min(now - self._at, LONGEST_STEP_S), now
        usable = all(
            map(math.isfinite, (*command.position, *command.velocity, *command.acceleration))
        )
        if not usable:
            command = Command(LinkMode.FLY, last.position)

        acceleration = toward(
            last.acceleration,
            bounded(command.acceleration, limit, limit, limit),
            self._airframe.max_jerk_m_s3 * dt,
        )
        velocity = toward(
            last.velocity, bounded(command.velocity, *self._speeds), SLACK * limit * dt
        )
        coasted = plus(last.position, plus(last.velocity, velocity), dt / 2)
        wanted = toward(coasted, command.position, CATCH_UP_M_S * dt) if usable else coasted
        reach = (SLACK * speed * dt for speed in self._speeds)
        position = plus(last.position, bounded(plus(wanted, last.position, -1.0), *reach))
        self.setpoint = Command(LinkMode.FLY, position, velocity, acceleration)
        return self.setpoint


def with_drag(airframe: Airframe, setpoint: Command) -> Vector:
    """The acceleration to feed forward, within the tilt limit.

    PX4 knows nothing of drag. Its integrator soon learns a steady wind, but is too slow for the
    drag of the vehicle's own speed, and would swing metres wide in each turn.
    """
    east, north, _ = plus(setpoint.velocity, setpoint.acceleration, TILTING_S)
    drag_n_s_m = airframe.rotor_drag_n_s_m + airframe.body_drag * math.hypot(east, north)
    total = plus(setpoint.acceleration, (east, north, 0.0), drag_n_s_m / airframe.flying_mass_kg)
    level = GRAVITY * math.tan(math.radians(airframe.max_tilt_deg))
    return bounded(total, level, math.inf, math.inf)
