"""The `simulation` block of a mission: the world's side, which no vehicle reads."""

from typing import Literal

from pydantic import Field, PositiveFloat

from uav_router.files.schema import Strict

Node = Literal["planner", "energy_predictor", "goal_dispatcher"]


class Wind(Strict):
    """Steady (`speed`, `from`), the paper's pattern (`pattern`, `speed`), or a `file`."""

    speed: float = Field(0.0, ge=0, le=60)
    from_deg: float = Field(270.0, alias="from", ge=0, le=360)
    pattern: Literal["paper"] | None = None
    file: str | None = None


class Fault(Strict):
    """One thing that goes wrong from `at` to `until`, or for good."""

    at: float = Field(0.0, ge=0)
    until: float | None = None
    lose: str | None = None
    split: tuple[tuple[str, ...], ...] | None = None  # vehicles not named form one more group
    loss: float | None = Field(None, ge=0, le=1)
    delay: float | None = Field(None, ge=0)
    mute: tuple[str, str] | None = None  # the second no longer hears the first
    absent: str | None = None  # switched off on its pad; joins at `until`
    crash: tuple[str, Node] | None = None  # a vehicle's node dies; restarts at `until`
    drain: tuple[str, float] | None = None  # a vehicle's battery loses this share at once


class Deviation(Strict):
    """How a simulated vehicle differs from its airframe file."""

    mass: PositiveFloat = 1.0  # factors
    drag: PositiveFloat = 1.0
    battery: PositiveFloat = 1.0
    clock: float = 0.0  # seconds ahead


class Simulation(Strict):
    wind: Wind = Field(default_factory=Wind)
    gusts: float = Field(0.0, ge=0, le=20)  # standard deviation, m/s
    position_noise: float = Field(0.0, ge=0, le=20)  # standard deviation, m
    radio_range: PositiveFloat | None = None
    vehicles: dict[str, Deviation] = Field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
