"""The mission, in metres and with every default filled in. Readers produce it; all else uses it."""

import hashlib
from typing import Annotated, Literal

from pydantic import Field, PositiveFloat, model_validator

from uav_router.files.schema import Strict
from uav_router.mission.simulation import Simulation
from uav_router.mission.tuning import Tuning
from uav_router.vehicle.airframe import Airframe, bundled_airframes

Point = tuple[float, float]
Ring = Annotated[tuple[Point, ...], Field(min_length=3)]
Strategy = Literal["tour", "paper", "greedy"]

HEIGHT_MARGIN_M = 1.0  # between cruise heights, on top of the separation
LONGEST_DWELL_S = 86_400


class Origin(Strict):
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)


class Circle(Strict):
    x: float
    y: float
    radius: PositiveFloat


class Obstacle(Strict):
    """Kept out of at every height. Exactly one of the two shapes is set."""

    polygon: Ring | None = None
    circle: Circle | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> "Obstacle":
        if (self.polygon is None) == (self.circle is None):
            raise ValueError("an obstacle is one polygon or one circle")
        return self


class Goal(Strict):
    id: str
    x: float
    y: float
    dwell: float = Field(default=0.0, ge=0, le=LONGEST_DWELL_S)


class Vehicle(Strict):
    id: str
    x: float
    y: float
    airframe: str = "x500"
    battery_wh: PositiveFloat | None = None


class Mission(Strict):
    format: Literal[1] = 1
    origin: Origin | None = None
    area: Ring | None = None
    obstacles: tuple[Obstacle, ...] = ()
    goals: tuple[Goal, ...]
    vehicles: tuple[Vehicle, ...]
    airframes: dict[str, Airframe] = Field(default_factory=dict)  # the user's own, by name
    altitude: float = Field(default=20.0, gt=0, le=5000)
    ceiling: PositiveFloat = 120.0
    max_speed: float = Field(default=12.0, ge=0.1, le=100)
    max_wind: float = Field(default=10.0, ge=0, le=60)  # the worst wind that plans allow for
    goal_radius: float = Field(default=1.0, gt=0, le=1000)
    clearance: float = Field(default=2.0, ge=0, le=1000)
    separation: float = Field(default=3.0, ge=0, le=1000)
    reserve: float = Field(default=0.2, ge=0, lt=1)
    finish: Literal["home", "land", "stop"] = "home"
    objective: Literal["energy", "time"] = "energy"
    deadline: PositiveFloat | None = None
    redivision: float = Field(default=10.0, ge=0)
    strategy: Strategy = "tour"
    seed: int = Field(default=0, ge=0, lt=2**63)
    tuning: Tuning = Field(default_factory=Tuning)
    simulation: Simulation = Field(default_factory=Simulation)

    def airframe(self, vehicle: int) -> Airframe:
        name = self.vehicles[vehicle].airframe
        return self.airframes.get(name) or bundled_airframes()[name]

    def battery_j(self, vehicle: int) -> float:
        return 3600 * (self.vehicles[vehicle].battery_wh or self.airframe(vehicle).battery_wh)

    def height(self, vehicle: int) -> float:
        """The vehicle's own cruise height. Later vehicles fly higher."""
        step = self.separation + HEIGHT_MARGIN_M if self.separation else 0.0
        return self.altitude + vehicle * step

    def on_board(self) -> "Mission":
        """What a vehicle may know: all but the simulated world."""
        return self.model_copy(update={"simulation": Simulation()})

    def fingerprint(self) -> int:
        """63 bits that differ unless two vehicles hold the same mission.

        Saved states carry it, so defaults are left out: a new key must not change it. Of the
        tuning, only what shapes the timetable of turns has to agree.
        """
        text = self.model_dump_json(exclude={"simulation", "tuning"}, exclude_defaults=True)
        text += repr(float(self.tuning.clock_tolerance))
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "big") >> 1
