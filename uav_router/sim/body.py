"""The built-in vehicle: the quadrotor model, behind the pilot's interface to an autopilot."""

import math

import numpy as np
from transforms3d.euler import euler2mat

from uav_router.mission.levels import cruise_level
from uav_router.mission.model import Mission
from uav_router.mission.simulation import Deviation
from uav_router.onboard.link import Command, LinkMode, Telemetry, Vector
from uav_router.report.tracks import Sample
from uav_router.vehicle import dynamics
from uav_router.vehicle.dynamics import YAW
from uav_router.vehicle.power import PowerModel

ZERO = (0.0, 0.0, 0.0)
TOUCHDOWN_M_S = 0.7
NOISE_PERIODS_S = (7.0, 19.0, 53.0)  # slow sine waves, since GNSS error drifts and does not jitter


class Body:
    def __init__(self, mission: Mission, vehicle: int) -> None:
        entry, world = mission.vehicles[vehicle], mission.simulation
        deviation = world.vehicles.get(entry.id, Deviation())
        airframe = mission.airframe(vehicle)
        self._constants = dynamics.constants(airframe, deviation.mass, deviation.drag)
        self._power = PowerModel(airframe, deviation.mass, deviation.drag)
        self._capacity_j = mission.battery_j(vehicle) * deviation.battery
        self._tells_wind = mission.tuning.wind_source == "supplied"
        self._mission = mission
        scale = math.sqrt(2 / len(NOISE_PERIODS_S))
        self._noise_m = [
            scale * m for m in (world.position_noise,) * 2 + (height_noise_m(mission),)
        ]
        phases = np.random.default_rng([mission.seed, vehicle, 7]).uniform(0, math.tau, (3, 3))
        self._noise_phases = phases.tolist()
        self._state = np.zeros(dynamics.STATE_SIZE)
        self._ground_m = z = mission.ground_at(entry.x, entry.y)
        if mission.finish == "stop":
            z = mission.surface.height_at(entry.x, entry.y) + cruise_level(mission, vehicle)
        self._state[:3] = entry.x, entry.y, z
        self._values: list[float] = self._state.tolist()
        self._command = Command(LinkMode.IDLE)
        self._wind, self._error = (0.0, 0.0), ZERO
        self._time = self._age_s = self._owed_s = 0.0
        self._power_w = self._used_j = self._lost_j = 0.0
        self._armed, self._is_aloft = False, mission.finish == "stop"
        self.clock_offset_s: float | None = None  # `now` less the team's common clock
        self._follow(ZERO, ZERO, ZERO, 0)  # makes numba compile before the flight

    def read(self, now: float) -> Telemetry:
        x, y, z, vx, vy, vz, roll, pitch, yaw = self._values[:9]
        up_x, up_y, up_z = euler2mat(roll, pitch, yaw)[:, 2].tolist()
        return Telemetry(
            position=(x + self._error[0], y + self._error[1], z + self._error[2]),
            velocity=(vx, vy, vz),
            thrust_axis=(up_x, up_y, up_z),
            armed=self._armed,
            engaged=self._armed and self._command.mode == LinkMode.FLY,
            battery=self._battery,
            wind=self._wind if self._tells_wind else (math.nan, math.nan),
            heading=self._heading,
            common_time=math.nan if self.clock_offset_s is None else now - self.clock_offset_s,
        )

    def write(self, now: float, command: Command) -> None:
        if command.mode == LinkMode.FLY:
            self._armed = self._battery > 0 or self._armed
            self._command, self._age_s = command, 0.0
            if not math.isnan(command.heading):
                turn = math.remainder(
                    math.radians(90 - command.heading) - self._values[YAW], math.tau
                )
                self._state[dynamics.YAW_SETPOINT] = self._values[YAW] + turn
        elif command.mode == LinkMode.PARK:
            self._armed = False
            self._come_to_rest()
        elif command.mode != self._command.mode:  # like an autopilot, it holds or lands here
            climb = -TOUCHDOWN_M_S if command.mode == LinkMode.LAND else 0.0
            x, y, z = self._values[:3]
            here = (x + self._error[0], y + self._error[1], z + self._error[2])
            self._command, self._age_s = Command(command.mode, here, (0.0, 0.0, climb)), 0.0

    def reclaim(self) -> None:
        """Does nothing, since no person or failsafe can take over the built-in vehicle."""

    def land(self) -> tuple[bool, str]:
        return False, "the built-in vehicle lands only under its pilot"

    def is_disarmed(self) -> bool:
        return False  # not needed: `read` always gives telemetry, which has the armed flag

    def change_battery(self) -> bool:
        self._lost_j = -self._used_j
        return True

    def lose_charge(self, share: float) -> None:
        self._lost_j += share * self._capacity_j

    def advance(self, dt: float, wind: tuple[float, float]) -> None:
        self._time, self._wind = self._time + dt, wind
        if any(self._noise_m):
            east, north, up = map(self._wander, self._noise_m, self._noise_phases)
            self._error = east, north, up
        if not self._armed:
            self._power_w = 0.0
            return
        steps = int((dt + self._owed_s) / dynamics.STEP_S + 1e-6)
        span_s = steps * dynamics.STEP_S
        self._owed_s += dt - span_s
        if not steps:
            return
        command, before = self._command, self._values
        x, y, z = command.position
        if self._battery <= 0:
            z = -1e5  # a target far below makes the controller cut thrust, so the vehicle drops
        target = (x - self._error[0], y - self._error[1], z - self._error[2])
        self._follow(target, command.velocity, command.acceleration, steps)
        self._age_s += span_s
        self._values = after = self._state.tolist()
        ax, ay, az = ((after[i] - before[i]) / span_s for i in (3, 4, 5))
        air = (after[3] - wind[0], after[4] - wind[1], after[5])
        self._power_w = self._power.now_w(air, (ax, ay, az))
        self._used_j += self._power_w * span_s
        if not self._is_aloft and (command.mode != LinkMode.FLY or self._battery <= 0):
            self._armed, self._state[2] = False, self._ground_m
            self._come_to_rest()

    def sample(self) -> Sample:
        x, y, z, vx, vy, vz = self._values[:6]
        gauges = self._power_w, self._used_j, self._battery
        return Sample(
            x,
            y,
            max(z, self._ground_m),
            vx,
            vy,
            vz,
            *gauges,
            self._is_aloft,
            *self._wind,
            self._heading,
        )

    @property
    def _heading(self) -> float:
        return (90 - math.degrees(self._values[YAW])) % 360

    def _come_to_rest(self) -> None:
        self._state[3:] = 0.0
        self._state[[YAW, dynamics.YAW_SETPOINT]] = self._values[YAW]
        self._values = self._state.tolist()

    @property
    def _battery(self) -> float:
        return max(1 - (self._used_j + self._lost_j) / self._capacity_j, 0.0)

    def _follow(self, position: Vector, velocity: Vector, acceleration: Vector, steps: int) -> None:
        # Convert to floats: integers would make numba compile another version in mid-flight.
        p, v, a = ((x + 0.0, y + 0.0, z + 0.0) for x, y, z in (position, velocity, acceleration))
        east, north = self._wind
        # The model's ground is at 0, so for these steps heights count from the ground beneath.
        self._state[2] = self._state[2] - self._ground_m if self._is_aloft else 0.0
        p = p[0], p[1], p[2] - self._ground_m
        dynamics.follow(
            self._constants, self._state, p, v, a, self._age_s, east + 0.0, north + 0.0, steps
        )
        z = self._state[2] + self._ground_m
        self._is_aloft = bool(self._state[2] > 0)
        self._ground_m = self._mission.ground_at(float(self._state[0]), float(self._state[1]))
        self._state[2] = z if self._is_aloft else self._ground_m

    def _wander(self, amplitude_m: float, phases: list[float]) -> float:
        waves = zip(NOISE_PERIODS_S, phases, strict=True)
        return amplitude_m * sum(math.sin(math.tau * self._time / s + p) for s, p in waves)


def height_noise_m(mission: Mission) -> float:
    """The standard deviation of the error in the sensed height.

    Unless it is stated, it is `position_noise` if the mission has a height `position_error`, and
    otherwise 0.
    """
    world = mission.simulation
    if world.height_noise is not None:
        return world.height_noise
    return world.position_noise if mission.position_error.height else 0.0
