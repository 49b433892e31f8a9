"""How far simulated time has got, by the timestamps of the autopilots that run in it."""

import math
from collections.abc import Callable, Sequence

SWITCH_S = 0.2  # silence after which another autopilot is followed
GONE_S = 5.0  # silence of them all after which time goes on without them
BACKLOG_S = 0.2  # the most that the clock makes up of a lead that the simulation has


class Pace:
    """Lets a clock take a step only when the simulation has taken it too.

    A lockstep simulation slows down on a busy machine. A trajectory flown by the wall's clock
    would then run away from the vehicle.
    """

    def __init__(self, stamps: Sequence[Callable[[], float | None]], step_s: float) -> None:
        """Each of `stamps` gives one autopilot's newest time, or None if nothing is new."""
        self._stamps = stamps
        self._step_s = step_s
        self._followed = 0
        self._stamp = 0.0
        self._heard_at = -math.inf
        self._lead_s = 0.0

    def steps(self, wall_s: float) -> int:
        """How many steps are due. Call it once in each step of real time."""
        silent_s = wall_s - self._heard_at
        stamp = self._stamps[self._followed]()
        if stamp is not None:
            progress_s = stamp - self._stamp if silent_s < GONE_S else self._step_s
            self._lead_s = min(self._lead_s + max(progress_s, 0.0), BACKLOG_S)
            self._stamp, self._heard_at = stamp, wall_s
        elif silent_s > SWITCH_S:
            for index, read in enumerate(self._stamps):
                if (stamp := read()) is not None:
                    self._followed, self._stamp, self._heard_at = index, stamp, wall_s
                    break
        if wall_s - self._heard_at > GONE_S:
            return 1
        # One step over a wide band, so that the jitter of the timestamps does not reach the clock.
        steps = 0 if self._lead_s < 0 else 1 if self._lead_s < 2.5 * self._step_s else 2
        self._lead_s -= steps * self._step_s
        return steps
