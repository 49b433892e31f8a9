"""Samples a vehicle's flight, and batches the samples into Track messages for the recorder."""

import math
import time
from array import array
from typing import Any

import uav_router.msg as msg
from uav_router.onboard.link import Command, Link, Telemetry
from uav_router.onboard.messages import FlightState

SAMPLE_PERIOD_S = 0.06  # every second tick of 25 Hz
STRETCH_S = 0.5


class TappedLink:
    """Implements `onboard.link.Link` by wrapping another link, and keeps the last telemetry."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self.telemetry: Telemetry | None = None

    def read(self, now: float) -> Telemetry | None:
        self.telemetry = self._link.read(now)
        return self.telemetry

    def write(self, now: float, command: Command) -> None:
        self._link.write(now, command)

    def reclaim(self) -> None:
        self._link.reclaim()

    def land(self) -> tuple[bool, str]:
        return self._link.land()

    def is_disarmed(self) -> bool:
        return self._link.is_disarmed()

    def change_battery(self) -> bool:
        return self._link.change_battery()


def sensed(sampled_at: float, telemetry: Telemetry, state: FlightState) -> tuple[float, ...]:
    """A sample from the autopilot's estimates, in msg/Track's order. The true wind is NaN."""
    used_j = state.used_j + state.power_w * (sampled_at - state.time)
    gauges = state.power_w, used_j, state.battery, telemetry.armed and not telemetry.idling
    return *telemetry.position, *telemetry.velocity, *gauges, math.nan, math.nan, telemetry.heading


class Track:
    def __init__(self, started_at: float) -> None:
        self._started_at, self._boot = started_at, time.time_ns()
        self._times, self._samples = array("d"), array("f")
        self._ticked_at, self._sampled_at = started_at, -math.inf
        self._longest_gap_s = 0.0
        self._is_urgent = False

    def hurry(self) -> None:
        """Makes the next tick take a sample and end the batch."""
        self._is_urgent = True

    def tick(
        self, now: float, sampled_at: float, sample: tuple[float, ...] | None, measured: bool
    ) -> Any | None:
        """Adds `sample` if one is due, and returns a msg/Track if a batch is ready, else None.

        A batch is ready when it spans about STRETCH_S, after `hurry`, or when `sample` is None and
        some are unsent.
        """
        self._longest_gap_s = max(self._longest_gap_s, now - self._ticked_at)
        self._ticked_at = now
        can_wait, self._is_urgent = bool(sample) and not self._is_urgent, False
        if can_wait and sampled_at - self._sampled_at < SAMPLE_PERIOD_S:
            return None
        if sample and sampled_at > self._sampled_at:
            self._sampled_at = sampled_at
            self._times.append(sampled_at)
            self._samples.extend(map(float, sample))
        if not self._times or (can_wait and now - self._times[0] < STRETCH_S - SAMPLE_PERIOD_S):
            return None
        stretch = msg.Track(
            boot=self._boot,
            started_at=self._started_at,
            measured=measured,
            longest_gap_s=self._longest_gap_s,
            times=self._times,
            samples=self._samples,
        )
        self._times, self._samples = array("d"), array("f")
        return stretch
