"""Tells the user when a simulation runs more slowly than they asked."""

MEASURE_S = 10.0  # of real time
SLOW = 0.85  # of the speed that was asked for
NEWS = 2.0  # report again when the speed differs by this factor from the last one reported


class SpeedWatch:
    def __init__(self, speedup: float) -> None:
        self._wanted = self._told = speedup
        self._since: tuple[float, float] | None = None

    def news(self, wall_s: float, simulated_s: float) -> str:
        """A message if the speed has dropped, changed much or recovered; otherwise empty."""
        self._since = since = self._since or (wall_s, simulated_s)
        if wall_s - since[0] < MEASURE_S:
            return ""
        speed, self._since = (simulated_s - since[1]) / (wall_s - since[0]), (wall_s, simulated_s)
        was_slow = self._told < self._wanted
        if speed >= SLOW * self._wanted:
            if was_slow and speed >= 0.95 * self._wanted:
                self._told = self._wanted
                return f"runs at {self._wanted:g} times real time again"
        elif not was_slow or not self._told / NEWS < speed < self._told * NEWS:
            self._told = speed
            return (
                f"is slowed to {speed:.2f} times real time, because this machine cannot keep up "
                f"with {self._wanted:g}. The flight is the same, and takes longer"
            )
        return ""
