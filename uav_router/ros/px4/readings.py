"""The newest sample of each PX4 output, and whether it can be trusted."""

import math
from typing import Any

from uav_router.ros.px4 import reasons
from uav_router.ros.px4.formats import FormatCheck
from uav_router.ros.px4.silence import Silence
from uav_router.ros.px4.topics import (
    ATTITUDE,
    FLAGS,
    POSITION,
    STATUS,
    WIND,
    Bus,
    Topic,
    full_name,
)

FRESH_S = {STATUS: 2.5, POSITION: 1.0, ATTITUDE: 1.0, FLAGS: 5.0, WIND: 5.0}
GRAPH_PERIOD_S = 2.0  # reading the ROS graph takes milliseconds
BOOT_S = 15.0  # the time allowed for PX4's estimator to start, from its first status
START_S = 60.0  # the time allowed for a simulated PX4, which starts with us, to send a status


class Readings:
    def __init__(self, bus: Bus, simulated: bool) -> None:
        self._bus, self._simulated = bus, simulated
        self._samples: dict[Topic, tuple[float, Any]] = {}
        self._looked: dict[Topic | None, tuple[float, str]] = {}
        self._silence = Silence(bus, simulated)
        self._starting_until: float | None = None
        self.rebooted_at = -math.inf
        self.formats = FormatCheck(bus)

    def take(self, now: float, topic: Topic) -> list[Any]:
        if topic not in self._bus.types or topic in self.formats.mismatched:
            return []
        samples = self._bus.take(topic)
        if samples:
            if topic is STATUS:
                self._note_status(now, samples[-1])
            self._samples[topic] = (now, samples[-1])
        return samples

    def _note_status(self, now: float, status: Any) -> None:
        self._silence.note_contact()
        if STATUS not in self._samples:
            self._starting_until = now + BOOT_S
        elif status.nav_state_timestamp < self._samples[STATUS][1].nav_state_timestamp:
            # The timestamp counts from PX4's boot, so PX4 has rebooted. Its firmware may have
            # changed, so the message formats are checked again.
            self.rebooted_at, self.formats = now, FormatCheck(self._bus)
            self._looked.clear()

    def is_starting(self, now: float) -> bool:
        """Whether a simulated PX4 may still be starting, so that not being ready is no fault."""
        if self._starting_until is None:
            self._starting_until = now + START_S
        return self._simulated and now < self._starting_until

    def note_ready(self) -> None:
        self._starting_until = -math.inf

    def fresh(self, now: float, topic: Topic) -> Any:
        at, sample = self._samples.get(topic, (-math.inf, None))
        usable = now - at <= FRESH_S[topic] and topic not in self.formats.mismatched
        return sample if usable else None

    def blindness(self, now: float) -> str:
        """Why the vehicle's state is not known; empty if it is."""
        mismatched = [topic for topic in self.formats.mismatched if topic.needed]
        if mismatched:
            return reasons.mismatch(mismatched)
        for topic in (STATUS, POSITION, ATTITUDE):
            if self.fresh(now, topic) is None:
                return self._why_silent(now, topic)
        self._silence.end()
        if not self.formats.settled:
            return "px4_msgs is being checked against the firmware"
        local = self.fresh(now, POSITION)
        if not (local.xy_valid and local.z_valid and local.v_xy_valid and local.v_z_valid):
            return "PX4 has no valid position"
        if not local.xy_global or not (abs(local.ref_lat) <= 90 and abs(local.ref_lon) <= 360):
            return "PX4's position has no global reference; it needs a GNSS fix"
        numbers = (local.x, local.y, local.z, local.vx, local.vy, local.vz, local.heading)
        if not all(map(math.isfinite, (*numbers, *self.fresh(now, ATTITUDE).q))):
            return "PX4's estimate is not finite"
        return ""

    def _why_silent(self, now: float, topic: Topic) -> str:
        if self.is_starting(now):
            return "waiting for PX4 to start"
        if self._due(now, topic):
            rebooted = now - self.rebooted_at < BOOT_S
            self._looked[topic] = (now, self._silence.explain(now, topic, rebooted))
        return self._looked[topic][1]

    def crowding(self, now: float) -> str:
        """A warning if several autopilots share our namespace; otherwise empty.

        They would all follow our setpoints.
        """
        if self._due(now, None):
            name = full_name(self._bus, STATUS)
            count = self._bus.publishers().get(name, 0)
            text = f"{count} autopilots publish {name}; give each a namespace of its own"
            self._looked[None] = (now, text if count > 1 else "")
        return self._looked[None][1]

    def _due(self, now: float, subject: Topic | None) -> bool:
        return subject not in self._looked or now - self._looked[subject][0] >= GRAPH_PERIOD_S
