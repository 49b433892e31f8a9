"""The `simulation` block of a mission: true wind, faults and orders. No vehicle reads it."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from pydantic import Field, PositiveFloat, model_validator

from uav_router.files.schema import Strict
from uav_router.mission.places import Goal, Obstacle

Node = Literal["planner", "energy_predictor", "goal_dispatcher"]

STRONGEST_WIND_M_S = 60


class Wind(Strict):
    """Steady (`speed`, `from`), the paper's pattern (`pattern`, `speed`), or a `file`."""

    speed: float = Field(default=0.0, ge=0, le=STRONGEST_WIND_M_S)
    from_deg: float = Field(default=270.0, alias="from", ge=0, le=360)
    pattern: Literal["paper"] | None = None
    file: str | None = None
    # The file's rows as seconds, east and north. Loading fills them in, so that a stored mission
    # needs nothing beside it; `file` then only says where they came from.
    samples: tuple[tuple[float, float, float], ...] | None = Field(default=None, repr=False)

    @model_validator(mode="after")
    def _one_kind(self) -> "Wind":
        recorded = self.file is not None or self.samples is not None
        if recorded and (self.pattern or self.speed or self.from_deg != 270):
            raise ValueError("a wind file sets the whole wind; remove pattern, speed and from")
        if self.pattern and self.from_deg != 270:
            raise ValueError("the pattern chooses its own directions; remove from")
        if self.samples is not None:
            if not self.samples or any(b[0] < a[0] for a, b in pairwise(self.samples)):
                raise ValueError("samples must be rows of [t, east, north] in order of time")
            if any(math.hypot(east, north) > STRONGEST_WIND_M_S for _, east, north in self.samples):
                raise ValueError(f"a sample is stronger than {STRONGEST_WIND_M_S} m/s")
        return self


class Fault(Strict):
    """One thing that goes wrong from `at` to `until`, or for good."""

    at: float = Field(default=0.0, ge=0)
    until: float | None = None
    lose: str | None = None
    split: tuple[tuple[str, ...], ...] | None = None  # vehicles not named form one more group
    loss: float | None = Field(default=None, ge=0, le=1)
    delay: float | None = Field(default=None, ge=0)
    mute: tuple[str, str] | None = None  # the second no longer hears the first
    absent: str | None = None  # switched off on its pad; joins at `until`
    crash: tuple[str, Node] | None = None  # a vehicle's node dies; restarts at `until`
    drain: tuple[str, float] | None = None  # a vehicle's battery loses this share at once

    @model_validator(mode="after")
    def _makes_sense(self) -> "Fault":
        kinds = [name for name in type(self).model_fields if name not in ("at", "until")]
        if all(getattr(self, kind) is None for kind in kinds):
            raise ValueError(f"nothing goes wrong in this fault; add one of {', '.join(kinds)}")
        if self.until is not None and self.until <= self.at:
            raise ValueError(f"until ({self.until:g}) must be later than at ({self.at:g})")
        if self.until is not None and self.lose is not None:
            raise ValueError("a vehicle is lost for good; remove until, or use split or absent")
        if self.drain and not 0 <= self.drain[1] <= 1:
            raise ValueError("drain takes a vehicle and a share of its battery from 0 to 1")
        grouped = [name for group in self.split or () for name in group]
        if len(set(grouped)) < len(grouped):
            raise ValueError("split names a vehicle twice; each belongs to one group")
        return self

    def vehicle_ids(self) -> list[str]:
        """Every vehicle that the fault names."""
        single = [self.lose, self.absent, *(pair[0] for pair in (self.crash, self.drain) if pair)]
        grouped = [name for group in (*(self.split or ()), self.mute or ()) for name in group]
        return [name for name in single if name is not None] + grouped


class Order(Strict):
    """One thing that the operator does. A vehicle is named by its id, or `all`."""

    at: float = Field(default=0.0, ge=0)
    pause: str | None = None
    resume: str | None = None
    return_: str | None = Field(default=None, alias="return")
    land: str | None = None
    down: str | None = None
    keep_out: Obstacle | None = None
    add_goal: Goal | None = None
    cancel_goal: str | None = None

    @model_validator(mode="after")
    def _one_thing(self) -> "Order":
        if len(self._given()) != 1:
            kinds = [field.alias or name for name, field in Order.model_fields.items()][1:]
            raise ValueError(f"an order is `at` and exactly one of {', '.join(kinds)}")
        if self.keep_out and self.keep_out.height:
            raise ValueError("a zone added in flight is closed at every height; remove its height")
        goal = self.add_goal
        if goal and (goal.photo or goal.speed or not goal.is_a_point):
            raise ValueError("a goal added in flight is a point, with no photo and no speed")
        return self

    @property
    def name(self) -> str:
        return self._given()[0].rstrip("_")

    @property
    def vehicle(self) -> str | None:
        """The id of the vehicle that the order is for, or `all`; None if it changes the mission."""
        return self.pause or self.resume or self.return_ or self.land or self.down

    def may_bring_work(self, goals_are_open: bool) -> bool:
        """Whether the order could give vehicles more to fly, so that an idle run waits for it."""
        return bool(self.add_goal or (goals_are_open and (self.resume or self.down)))

    def failure(self, name: str, why: str) -> str:
        """The event text for this order having failed. `name` is the vehicle's id, or empty."""
        return f"`{f'{self.name} {name}'.strip()}` was not carried out: {why}"

    def vehicles(self, ids: Sequence[str]) -> list[int]:
        """The indices in `ids` of the vehicles that the order is for.

        If a vehicle's id is `all`, then `all` means that vehicle alone.
        """
        named = [number for number, name in enumerate(ids) if name == self.vehicle]
        return named or list(range(len(ids) if self.vehicle == "all" else 0))

    def _given(self) -> list[str]:
        return [name for name in Order.model_fields if name != "at" and getattr(self, name)]


class Deviation(Strict):
    """How a simulated vehicle differs from its airframe file."""

    mass: float = Field(default=1.0, ge=0.1, le=10)  # mass, drag and battery are factors
    drag: float = Field(default=1.0, ge=0.1, le=10)
    battery: float = Field(default=1.0, gt=0, le=10)
    clock: float = 0.0  # seconds by which its clock is ahead


class Simulation(Strict):
    wind: Wind = Field(default_factory=Wind)
    gusts: float = Field(default=0.0, ge=0, le=20)  # standard deviation, m/s
    position_noise: float = Field(default=0.0, ge=0, le=20)  # standard deviation, m
    height_noise: float | None = Field(default=None, ge=0, le=20)  # standard deviation, m
    radio_range: PositiveFloat | None = None
    vehicles: dict[str, Deviation] = Field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
    orders: tuple[Order, ...] = ()
