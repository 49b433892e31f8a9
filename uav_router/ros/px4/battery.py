"""What PX4 says of its batteries: the power drawn, the share left, and its warnings.

PX4 publishes the status of only its first pack to ROS, but its failsafe flags carry the worst
warning of all packs.
"""

import math
from typing import Any

from uav_router.onboard.link import Telemetry
from uav_router.ros.px4.topics import BatteryWarning

FRESH_S = 5.0
LAG_S = 2.0  # a pack's status may show its warning this much later than the flags do
# With PX4's stock thresholds, a pack under this warning has at most this share left.
WARNINGS = {
    BatteryWarning.LOW: (0.15, "PX4 warns that a battery is low"),
    BatteryWarning.CRITICAL: (0.07, "PX4 warns that a battery is critically low"),
    BatteryWarning.EMERGENCY: (0.05, "PX4 warns that a battery is all but empty"),
    BatteryWarning.FAILED: (0.0, "PX4 warns that a battery has failed"),
}


class Batteries:
    def __init__(self, simulated: bool) -> None:
        self._simulated = simulated
        self._packs: dict[int, tuple[float, Any]] = {}
        self._senses_current = False
        # When the flags last showed no warning, or none worse than that of a pack whose status we
        # get.
        self._explained_at = -math.inf

    def hear(self, now: float, status: Any) -> None:
        self._packs[status.id] = now, status

    def warning(self, now: float, flags: Any) -> str:
        return self._warning(max(self._levels(now, flags)), flags)

    def _warning(self, level: Any, flags: Any) -> str:
        if level:
            return WARNINGS[level][1]
        is_unhealthy = flags is not None and flags.battery_unhealthy and not self._simulated
        return "PX4 warns that a battery is unhealthy" if is_unhealthy else ""

    def describe(self, now: float, flags: Any, state: Telemetry) -> None:
        """Fills in the fields of `state` that are about the battery."""
        packs, (seen, worst) = self._connected(now), self._levels(now, flags)
        state.battery_warning = self._warning(max(seen, worst), flags)
        state.battery_is_critical = max(seen, worst) >= BatteryWarning.CRITICAL
        shares = [pack.remaining for pack in packs if 0 <= pack.remaining <= 1]
        if not worst or (shares and seen >= worst):
            self._explained_at = now
        elif now - self._explained_at > LAG_S:
            state.battery_at_most = WARNINGS[worst][0]
        if self._simulated and not state.battery_warning:
            return  # SITL's battery drains by time and not by use, so its charge is ignored
        # A board without a current sensor reports -1, or only 0.
        metered = [pack for pack in packs if pack.current_a >= 0 and pack.voltage_v > 0]
        self._senses_current |= any(pack.current_a > 0 for pack in metered)
        if metered and self._senses_current and not self._simulated:
            state.power_w = sum(pack.voltage_v * pack.current_a for pack in metered)
            state.battery = min(shares, default=math.nan)
        else:
            state.battery_at_most = min([state.battery_at_most, *shares])

    def _connected(self, now: float) -> list[Any]:
        return [pack for at, pack in self._packs.values() if now - at <= FRESH_S and pack.connected]

    def _levels(self, now: float, flags: Any) -> tuple[Any, Any]:
        """The worst warning level in the packs' statuses, and that in the flags; 0 for none."""
        seen = (pack.warning for pack in self._connected(now) if pack.warning in WARNINGS)
        worst = 0 if flags is None else flags.battery_warning
        return max(seen, default=0), worst if worst in WARNINGS else 0
