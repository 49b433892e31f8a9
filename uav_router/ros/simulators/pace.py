"""How far simulated time has got, by the timestamps of the autopilots that run in it."""

import math
from collections.abc import Callable, Sequence

GONE_S = 5.0  # without any autopilot, time goes on after this long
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
        self._offsets_s: dict[int, float] = {}  # in SIH, each autopilot has a time of its own
        self._simulated_s = self._lead_s = 0.0
        self._heard_at = -math.inf

    def steps(self, wall_s: float) -> int:
        """How many steps are due. Call it once in each step of real time."""
        heard = {i: stamp for i, read in enumerate(self._stamps) if (stamp := read()) is not None}
        if wall_s - self._heard_at > GONE_S:
            self._offsets_s, self._lead_s = {}, self._step_s
        if known := heard.keys() & self._offsets_s.keys():
            if self._followed not in known:  # at once, or its death would pause every pilot
                self._followed = min(known)
            simulated_s = heard[self._followed] + self._offsets_s[self._followed]
            progress_s = max(simulated_s - self._simulated_s, 0.0)
            self._simulated_s += progress_s
            self._lead_s = min(self._lead_s + progress_s, BACKLOG_S)
        if heard:
            self._heard_at = wall_s
            self._offsets_s |= {i: self._simulated_s - stamp for i, stamp in heard.items()}
        # One step over a wide band, so that the jitter of the timestamps does not reach the clock.
        steps = 0 if self._lead_s < 0 else 1 if self._lead_s < 2.5 * self._step_s else 2
        self._lead_s -= steps * self._step_s
        return steps
