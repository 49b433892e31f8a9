"""Taking turns in shared air: by the timetable, or sooner when every rival promises to stay out."""

import math
from dataclasses import dataclass

from uav_router.airspace.turn_schedule import TurnSchedule, promise_s
from uav_router.mission.model import Mission

ANNOUNCE_S = 0.3
OCCUPIED_S = 1.5  # after a rival last said that it is in the shared air
LONGEST_OVERRUN_S = 120.0  # then a vehicle that is out of our hands stops holding the others up


@dataclass(slots=True)
class Turn:
    """Broadcast by pilots that share the air over their pads, to take turns without waiting."""

    mission: int
    sender: int
    airborne: bool
    wanted_s: float  # how long it needs the shared air; 0 if it does not
    quiet_until: float  # it promises to stay out until then, on the common clock
    occupied: bool  # it is in the shared air now


class Turns:
    """All times are on the team's common clock. A promise is never taken back."""

    def __init__(self, mission: Mission, vehicle: int, schedule: TurnSchedule) -> None:
        self._fingerprint, self._vehicle, self._schedule = mission.fingerprint(), vehicle, schedule
        self._promises = dict.fromkeys(schedule.rivals(vehicle), -math.inf)
        self._quiet_until = self._announced_at = -math.inf
        self._wanted_s = 0.0
        self._airborne = self._asked = self._news = False
        self._occupied_until = self.ends_at = -math.inf
        self.holding = False

    def take(self, clock: float, need_s: float, airborne: bool) -> bool:
        """Whether it may go now. Call it at every tick while waiting, and `release` when out."""
        until = clock + need_s + self._schedule.tolerance_s
        promised = all(promise >= until for promise in self._promises.values())
        if clock >= max(self._quiet_until, self._occupied_until) and (
            promised or not self._schedule.wait_s(self._vehicle, clock, need_s)
        ):
            self.holding, self.ends_at = True, clock + need_s
        else:
            self._wanted_s, self._airborne, self._asked = need_s, airborne, True
        return self.holding

    def release(self) -> None:
        self.holding = False

    def hear(self, clock: float, turn: Turn) -> None:
        sane = 0 <= turn.wanted_s <= self._schedule.cycle_s and math.isfinite(turn.quiet_until)
        if turn.mission != self._fingerprint or turn.sender not in self._promises or not sane:
            return
        self._promises[turn.sender] = max(self._promises[turn.sender], turn.quiet_until)
        if turn.occupied:
            self._occupied_until = clock + OCCUPIED_S
        if self.holding or not turn.wanted_s:
            return
        quiet_s = promise_s(turn.wanted_s, self._schedule.tolerance_s)
        if self._wanted_s:
            # Hovering costs energy, so the airborne go first. Nobody gives up an awaited slot.
            first = (turn.airborne, turn.sender) > (self._airborne, self._vehicle)
            if not first or quiet_s >= self._schedule.wait_s(self._vehicle, clock, self._wanted_s):
                return
        self._quiet_until, self._news = max(self._quiet_until, clock + quiet_s), True

    def announce(self, clock: float) -> list[Turn]:
        """Call once a tick, after any `take`."""
        if not self._asked:
            self._wanted_s = 0.0
        self._asked = False
        self.holding &= clock < self.ends_at + LONGEST_OVERRUN_S
        overrun = self.holding and clock > self.ends_at - OCCUPIED_S
        if (
            not (self._wanted_s or self._news or overrun)
            or 0 <= clock - self._announced_at < ANNOUNCE_S
        ):
            return []
        self._announced_at, self._news = clock, False
        quiet_until = self._quiet_until if self._quiet_until > clock else -1e18
        return [
            Turn(
                self._fingerprint,
                self._vehicle,
                self._airborne,
                self._wanted_s,
                quiet_until,
                overrun,
            )
        ]
