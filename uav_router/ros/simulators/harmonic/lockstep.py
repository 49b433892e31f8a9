"""Makes Gazebo wait for PX4, which it does not do by itself.

A PX4 that falls behind the world steers on old sensor data, and its vehicle flips. So the world may
run only `WINDOW_S` past the newest attitude of the slowest PX4, and pauses there. On a machine that
keeps up, that limit moves on before the world reaches it. A paused Gazebo wastes CPU, so on any
other machine the world's speed is also lowered until it seldom has to pause.
"""

import math

from uav_router.ros.simulators.world import STEP_S

WINDOW_S = 0.036  # PX4 declares an IMU failed after 40 ms without its data
# A PX4 is not heard until it has booted, so until then nothing waits for it. If it falls behind
# meanwhile, its estimator learns a false accelerometer bias, and it refuses to arm.
BOOT_SPEED, FIRST_SPEED = 0.1, 0.4
BOOT_S = 10.0  # of simulated time, after which we stop waiting for a PX4 to boot
SLOWEST = 0.05
ADJUST_S, KEEPS_UP, FASTER = 0.5, 0.88, 1.12

# PX4 sends nothing while the world is paused, so one lost attitude message could stop both for
# good. After NUDGE_AFTER_S of silence the world is therefore moved on by NUDGE_S, and after GONE_S
# it goes on without that PX4.
NUDGE_AFTER_S, NUDGE_S, GONE_S = 0.5, 0.012, 5.0
LONGEST_TICK_S = 0.1  # a longer stall of this process does not count as a PX4's silence


class Lockstep:
    def __init__(self, vehicles: int, speedup: float) -> None:
        self._speedup = speedup
        self.speed = min(speedup, BOOT_SPEED)  # simulated seconds for each real one
        self._unheard = set(range(vehicles))
        self._stamps_s: dict[int, float] = {}
        self._silent_s: dict[int, float] = {}
        self._limit_s = self._stuck_s = 0.0
        self._measured_s = self._measured_from_s = 0.0

    @property
    def booting(self) -> bool:
        return bool(self._unheard) and self._limit_s < BOOT_S

    def hear(self, vehicle: int, stamp_s: float) -> None:
        self._stamps_s[vehicle], self._silent_s[vehicle] = stamp_s, 0.0
        if self._unheard == {vehicle}:
            self.speed = min(self._speedup, FIRST_SPEED)
            self._measured_s, self._measured_from_s = 0.0, self._limit_s
        self._unheard.discard(vehicle)

    def limit_steps(self, elapsed_s: float) -> int:
        """The physics step up to which the world may run, which never decreases.

        `elapsed_s` is the real time since the last call.
        """
        self._limit_s = max(self._limit_s, self._allowed_s(min(elapsed_s, LONGEST_TICK_S)))
        self._adjust_speed(elapsed_s)
        return math.floor(self._limit_s / STEP_S + 1e-6)

    def _allowed_s(self, elapsed_s: float) -> float:
        for vehicle in list(self._stamps_s):
            self._silent_s[vehicle] += elapsed_s
            if self._silent_s[vehicle] > GONE_S:
                del self._stamps_s[vehicle]
        if not self._stamps_s:
            return self._limit_s + elapsed_s * self.speed
        slowest = min(self._stamps_s, key=self._stamps_s.__getitem__)
        self._stuck_s = min(self._stuck_s + elapsed_s, self._silent_s[slowest])
        if self._stuck_s > NUDGE_AFTER_S:
            self._stuck_s = 0.0
            return self._limit_s + NUDGE_S
        return self._stamps_s[slowest] + WINDOW_S

    def _adjust_speed(self, elapsed_s: float) -> None:
        self._measured_s += elapsed_s
        # Measure over several windows, because attitude messages arrive in bursts.
        if self._measured_s < max(ADJUST_S, 4 * WINDOW_S / self.speed):
            return
        reached = (self._limit_s - self._measured_from_s) / self._measured_s
        self._measured_s, self._measured_from_s = 0.0, self._limit_s
        if self.booting:
            return
        if reached >= KEEPS_UP * self.speed:
            self.speed = min(FASTER * self.speed, self._speedup)
        else:
            self.speed = max((reached + self.speed) / 2, SLOWEST)
