"""Paces /clock by the timestamps of the autopilots that run in the simulation."""

import math
from collections.abc import Callable, Sequence

GONE_S = 5.0  # if no autopilot is heard for this long, the clock runs on in real time
BACKLOG_S = 0.2  # the most that the clock catches up when the simulation is ahead of it


class Pace:
    """Lets a clock take a step only when the simulation has taken it too.

    A lockstep simulation slows down on a busy machine. Setpoints timed by the wall clock would then
    get ahead of the vehicle.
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
        """How many steps the clock should take: 0, 1 or 2. Call it every `step_s` of real time."""
        heard = {i: stamp for i, read in enumerate(self._stamps) if (stamp := read()) is not None}
        if wall_s - self._heard_at > GONE_S:
            self._offsets_s, self._lead_s = {}, self._step_s
        if known := heard.keys() & self._offsets_s.keys():
            # Switch to another autopilot at once, or the death of one would pause every pilot.
            if self._followed not in known:
                self._followed = min(known)
            simulated_s = heard[self._followed] + self._offsets_s[self._followed]
            progress_s = max(simulated_s - self._simulated_s, 0.0)
            self._simulated_s += progress_s
            self._lead_s = min(self._lead_s + progress_s, BACKLOG_S)
        if heard:
            self._heard_at = wall_s
            self._offsets_s |= {i: self._simulated_s - stamp for i, stamp in heard.items()}
        # Take exactly one step over a wide range of leads, so that jitter in the timestamps does
        # not reach the clock.
        steps = 0 if self._lead_s < 0 else 1 if self._lead_s < 2.5 * self._step_s else 2
        self._lead_s -= steps * self._step_s
        return steps
