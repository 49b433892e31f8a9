"""When PX4 took a sample, on the node's clock."""

SETTLING_S = 2.0
# The most that the offset changes, in seconds per second. This bounds the relative error of the
# time between two samples.
MOST_SLEW = 0.05
# A larger change of the offset is not a delay: PX4 has rebooted, or has set its clock.
JUMP_S = 1.0


class SampleClock:
    """Times a sample by PX4's own timestamp, plus a slowly changing offset between the clocks.

    The time of reading would not do, since each sample waits a different time before it is read.
    """

    def __init__(self) -> None:
        self._stamp_s = 0.0
        self._offset_s: float | None = None

    def time_of(self, now: float, stamp_s: float) -> float:
        """Converts PX4's `stamp_s` to the node's clock. Call it once for each new sample."""
        elapsed_s, self._stamp_s = stamp_s - self._stamp_s, stamp_s
        seen_s = now - stamp_s
        if self._offset_s is None or elapsed_s <= 0 or abs(seen_s - self._offset_s) > JUMP_S:
            self._offset_s = seen_s
        else:
            rate = (seen_s - self._offset_s) / SETTLING_S
            self._offset_s += min(elapsed_s, SETTLING_S) * min(max(rate, -MOST_SLEW), MOST_SLEW)
        return stamp_s + self._offset_s
