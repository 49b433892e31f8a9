"""When PX4 took a sample, on the node's clock."""

SETTLING_S = 2.0
MOST_SLEW = 0.05  # so the time between two samples is never wrong by more than this share
JUMP_S = 1.0  # a change of the offset that is no delay: PX4 has rebooted, or set its clock


class SampleClock:
    """A sample waits an uneven time before the node reads it. So its time is PX4's own stamp, plus
    an offset between the two clocks that changes only slowly."""

    def __init__(self) -> None:
        self._stamp_s = 0.0
        self._offset_s: float | None = None

    def time_of(self, now: float, stamp_s: float) -> float:
        """Call it once for each new sample."""
        elapsed_s, self._stamp_s = stamp_s - self._stamp_s, stamp_s
        seen_s = now - stamp_s
        if self._offset_s is None or elapsed_s <= 0 or abs(seen_s - self._offset_s) > JUMP_S:
            self._offset_s = seen_s
        else:
            rate = (seen_s - self._offset_s) / SETTLING_S
            self._offset_s += min(elapsed_s, SETTLING_S) * min(max(rate, -MOST_SLEW), MOST_SLEW)
        return stamp_s + self._offset_s
