"""The `Mission`, in metres and with every default filled in. docs/missions.md lists its keys.

Loading produces it from a file, and the rest of the program works from it.
"""

import hashlib
import math
from typing import Literal

from pydantic import Field, PositiveFloat

from uav_router.files import limits
from uav_router.files.schema import Strict
from uav_router.mission.ground import Ground
from uav_router.mission.places import Goal, Obstacle, Ring
from uav_router.mission.position_error import PositionError
from uav_router.mission.simulation import Simulation
from uav_router.mission.surface import Surface, surface_over
from uav_router.mission.tuning import Tuning
from uav_router.vehicle.air import AIR_DENSITY, AIR_DENSITY_RANGE
from uav_router.vehicle.airframe import Airframe, bundled_airframes, in_air

Strategy = Literal["tour", "paper", "greedy"]

HEIGHT_MARGIN_M = 1.0  # between cruise heights, on top of the separation


class Origin(Strict):
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)


class Vehicle(Strict):
    id: str
    x: float
    y: float
    airframe: str = "x500"
    battery_wh: PositiveFloat | None = None
    batteries: int = Field(default=1, ge=1, le=limits.BATTERIES)


class Mission(Strict):
    format: Literal[1] = 1
    origin: Origin | None = None
    area: Ring | None = None
    ground: Ground | None = None  # None: the ground is flat
    obstacles: tuple[Obstacle, ...] = ()
    goals: tuple[Goal, ...]
    vehicles: tuple[Vehicle, ...]
    airframes: dict[str, Airframe] = Field(default_factory=dict)  # the user's own, by name
    altitude: float = Field(default=20.0, gt=0, le=5000)
    ceiling: PositiveFloat = 120.0
    max_speed: float = Field(default=12.0, ge=0.1, le=100)
    max_wind: float = Field(default=10.0, ge=0, le=60)  # the worst wind that plans allow for
    air_density: float = Field(
        default=AIR_DENSITY, ge=AIR_DENSITY_RANGE[0], le=AIR_DENSITY_RANGE[1]
    )
    goal_radius: float = Field(default=1.0, gt=0, le=1000)
    clearance: float = Field(default=2.0, ge=0, le=1000)
    separation: float = Field(default=3.0, ge=0, le=1000)
    position_error: PositionError = Field(default_factory=PositionError)
    reserve: float = Field(default=0.2, ge=0, lt=1)
    swap_time: float = Field(default=120.0, ge=0, le=86_400)
    finish: Literal["home", "land", "stop"] = "home"
    objective: Literal["energy", "time"] = "energy"
    deadline: PositiveFloat | None = None
    redivision: float = Field(default=10.0, ge=0)
    strategy: Strategy = "tour"
    seed: int = Field(default=0, ge=0, lt=2**63)
    tuning: Tuning = Field(default_factory=Tuning)
    simulation: Simulation = Field(default_factory=Simulation)

    def airframe(self, vehicle: int) -> Airframe:
        """The vehicle's airframe, adjusted to the mission's `air_density`."""
        name = self.vehicles[vehicle].airframe
        airframe = self.airframes.get(name) or bundled_airframes()[name]
        if self.air_density == AIR_DENSITY:
            return airframe
        return in_air(airframe, self.air_density / AIR_DENSITY)

    def battery_j(self, vehicle: int) -> float:
        return 3600 * (self.vehicles[vehicle].battery_wh or self.airframe(vehicle).battery_wh)

    @property
    def tracking_m(self) -> float:
        """How far any vehicle of the team may stray from its setpoint."""
        return max(self.airframe(vehicle).tracking_m for vehicle in range(len(self.vehicles)))

    def ground_at(self, x: float, y: float) -> float:
        """The ground's height at a position, in metres above the ground at the origin."""
        return float(self.ground.height_at(x, y)) if self.ground else 0.0

    @property
    def surface(self) -> Surface:
        """The smoothed ground that vehicles follow. A level is a height above this surface."""
        return surface_over(self.ground, self.area) if self.ground else surface_over(None, None)

    @property
    def height_error_m(self) -> float:
        """How far the true height above the ground may be from the sensed one."""
        return self.position_error.height + self.position_error.level * self.surface.steepest

    @property
    def top_level_m(self) -> float:
        """The highest level that is under the ceiling everywhere."""
        return self.ceiling - self.height_error_m - self.surface.greatest_lift_m

    @property
    def level_gap_m(self) -> float:
        """Two vehicles whose levels differ by this much are separated, wherever they are."""
        if not self.separation:
            return 0.0
        gap_m = self.separation + HEIGHT_MARGIN_M + 2 * self.height_error_m
        if slope := self.surface.steepest:
            gap_m += self.separation * (math.hypot(1, slope) - 1) + 2 * slope * self.tracking_m
        return gap_m

    def height(self, vehicle: int) -> float:
        """The vehicle's own level, in a mission that gives each one. Later vehicles fly higher."""
        return self.altitude + vehicle * self.level_gap_m

    def on_board(self) -> "Mission":
        """The mission as a vehicle may know it, which is without the `simulation` block."""
        return self.model_copy(update={"simulation": Simulation()})

    def fingerprint(self) -> int:
        """A 63-bit hash by which vehicles check that they hold the same mission.

        Saved states store it, so values at their defaults are left out: adding a key to the format
        must not change it. Of the tuning, only `clock_tolerance` has to agree, since it shapes the
        timetable for shared air.
        """
        text = self.model_dump_json(exclude={"simulation", "tuning"}, exclude_defaults=True)
        text += repr(float(self.tuning.clock_tolerance))
        if not all(goal.is_a_point for goal in self.goals):
            from uav_router.mission.work import parts_of  # imported late: it imports this module

            # If vehicles cut the lines differently, they would disagree on the parts' numbers.
            text += repr([getattr(part, "place", 0) for part in parts_of(self)])
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "big") >> 1


class ByIdentity:
    """Wraps a mission as a cache key that compares by identity. Hashing its content is too slow."""

    def __init__(self, mission: Mission) -> None:
        self.mission = mission

    def __hash__(self) -> int:
        return id(self.mission)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByIdentity) and other.mission is self.mission
