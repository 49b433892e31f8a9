"""Explains why one of PX4's topics is silent, naming only causes for which there is evidence."""

import math
import re

from uav_router.ros.px4.reasons import REBUILD
from uav_router.ros.px4.topics import SENSORS, STATUS, Bus, Topic, full_name
from uav_router.ros.security.names import is_secured

LISTEN_S = 1.5  # how long to wait for PX4's sensor data before it counts as absent
FREE_FALL_M_S2 = 3.0  # an accelerometer reads 9.8 at rest, and 0 in a fall


class Silence:
    def __init__(self, bus: Bus, simulated: bool) -> None:
        self._bus, self._simulated = bus, simulated
        self._agents_before: set[int] | None = None
        self._is_in_contact = False
        self._listening_since: float | None = None
        # Time and magnitude (m/s²) of the last accelerometer reading.
        self._force: tuple[float, float] = (-math.inf, 0.0)

    def note_contact(self) -> None:
        """Call it when PX4 is heard. Notes this host's agents, to tell later if one stops."""
        if not self._is_in_contact:
            self._agents_before, self._is_in_contact = self._bus.agents(), True

    def end(self) -> None:
        """Unsubscribes from PX4's sensor data, which is too frequent to receive all the time."""
        if self._listening_since is not None:
            self._listening_since = None
            self._bus.close(SENSORS)

    def explain(self, now: float, topic: Topic, rebooted: bool) -> str:
        """Says why `topic` is silent, in words for the operator.

        `topic` must be the first silent one of STATUS, POSITION and ATTITUDE, in that order.
        """
        if topic is STATUS and self._agents_before is not None:
            cause = self._why_contact_ended()
        else:
            cause = self._why_not_offered(topic)
        if not cause and topic is STATUS:
            cause = "the agent offers it, but nothing comes from PX4; check its power and its link"
        cause = cause or self._why_no_estimate(now, rebooted)
        return f"{full_name(self._bus, topic)} is silent: {cause}"

    def _why_contact_ended(self) -> str:
        self._is_in_contact = False
        if not self._agents_before:
            return "PX4, its link or the agent has stopped"
        if not (agents := self._bus.agents()):
            return "the agent has stopped; start MicroXRCEAgent again"
        gone, new = self._agents_before - agents, agents - self._agents_before
        if gone and new:
            return "one of this host's agents has stopped, and a new one runs; wait for PX4 to join"
        if gone:
            return "one of this host's agents has stopped; if it is this PX4's, start it again"
        return "the agent runs, so PX4 has stopped, is rebooting, or has lost its link to the agent"

    def _why_not_offered(self, topic: Topic) -> str:
        """Why the topic has no publisher, by the ROS graph; empty if it has or may yet get one."""
        bus = self._bus
        offered = {name for name, count in bus.publishers().items() if count}
        if full_name(bus, topic) in offered:
            return ""
        same_topic = re.compile(re.escape(f"{bus.namespace}/{topic.path}") + r"(_v\d+)?")
        if other_versions := sorted(filter(same_topic.fullmatch, offered)):
            return f"PX4 publishes {other_versions[0]} instead; {REBUILD}"
        namespaces = sorted({name.partition("/fmu/out/")[0] for name in offered})
        if bus.namespace in namespaces:
            # PX4 1.15 offers a topic only once it has had something to publish on it.
            return "" if topic is not STATUS else "PX4 does not bridge it; see its dds_topics.yaml"
        if namespaces:
            seen = ", ".join(name or "/" for name in namespaces[:5])
            return f"PX4 is only seen under {seen}; check the agent and px4_namespace"
        keys = ", the keys' agent.xml and UXRCE_DDS_PTCFG 2" * is_secured()
        return (
            f"no PX4 is seen; check that it and MicroXRCEAgent run, with this ROS_DOMAIN_ID{keys}"
        )

    def _why_no_estimate(self, now: float, rebooted: bool) -> str:
        if rebooted:
            return "PX4 has rebooted, and its estimator has not started yet"
        if SENSORS in self._bus.types:
            if self._listening_since is None:
                self._listening_since = now
            for sample in self._bus.take(SENSORS):
                self._force = now, math.hypot(*sample.accelerometer_m_s2)
            felt_at, force = self._force
            if felt_at == now and force < FREE_FALL_M_S2:
                return f"the vehicle is falling: its accelerometer reads {force:.1f} m/s²"
            if now - max(felt_at, self._listening_since) > LISTEN_S:
                remedy = "is its model in the world?" if self._simulated else "check its IMU"
                return f"PX4 runs, but sends no sensor data; {remedy}"
        return "PX4 runs, but its estimator has not started, or its dds_topics.yaml lacks this"
