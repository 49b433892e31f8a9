"""The interface between the pilot and an autopilot, real or simulated, in the mission's frame."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

Vector = tuple[float, float, float]


@dataclass(slots=True)
class Telemetry:
    position: Vector  # z counts from the ground at the origin
    velocity: Vector
    thrust_axis: Vector  # the body's up direction, a unit vector
    armed: bool  # false again only once it has landed
    engaged: bool  # armed, and following our setpoints
    problem: str = ""  # why it cannot take off now; empty if it can
    overridden: bool = False  # a person or a failsafe took over; stays set until `reclaim`
    power_w: float = math.nan  # NaN where not measured; the pilot then models it
    battery: float = math.nan  # the share of charge left; NaN if it is not measured
    wind: tuple[float, float] = (math.nan, math.nan)
    error_m: float = 0.0  # how far off the position may be
    age_s: float = 0.0  # since the position and velocity were sampled
    idling: bool = False  # armed, and standing on the ground
    heading: float = math.nan  # a compass bearing
    common_time: float = math.nan  # a clock that the team shares, such as UTC; NaN if `now` is one
    doubt: str = ""  # why its position in flight may be further off than the margins allow
    chosen: str = ""  # says so in words if a person steers it or the autopilot is landing it
    hands_off: str = ""  # why it must not be taken back from the autopilot now
    # An upper bound on `battery`, from a voltage or a warning, which are too rough to plan on.
    battery_at_most: float = 1.0
    battery_warning: str = ""  # the autopilot's warning in words; empty if there is none
    battery_is_critical: bool = False


class LinkMode(IntEnum):
    """What the pilot asks the link to do."""

    IDLE = 0  # send nothing
    FLY = 1  # arm and take control if need be, then follow the setpoint
    LAND = 2  # from just above the ground: touch down and disarm
    PARK = 3  # simulation only: hang still and draw no power


@dataclass(slots=True)
class Command:
    mode: LinkMode
    position: Vector = (0.0, 0.0, 0.0)
    velocity: Vector = (0.0, 0.0, 0.0)
    acceleration: Vector = (0.0, 0.0, 0.0)
    heading: float = math.nan  # a compass bearing; NaN keeps the present heading
    photo: bool = False  # fire the camera's trigger, once


class Link(Protocol):
    """The connection to one autopilot. No call blocks."""

    def read(self, now: float) -> Telemetry | None:
        """The latest state, or None while there is no fresh and valid position."""

    def write(self, now: float, command: Command) -> None: ...

    def reclaim(self) -> None:
        """The operator hands the vehicle back after an override."""

    def land(self) -> tuple[bool, str]:
        """Tells the autopilot to land by itself, whoever controls the vehicle.

        Returns whether that was accepted, and the answer for the operator.
        """

    def is_disarmed(self) -> bool:
        """Whether the autopilot reports that it is disarmed, even while `read` gives None."""

    def change_battery(self) -> bool:
        """Fits a fresh battery in a simulation. False for a real vehicle, which needs a person."""
