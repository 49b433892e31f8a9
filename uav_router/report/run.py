"""What happened on one flight of a mission. Times are seconds since the mission's start."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uav_router.mission.edit import Edit
from uav_router.mission.model import Mission


@dataclass(frozen=True, slots=True)
class GoalResult:
    """A goal's outcome: `visited_by` and `at_s` of its first visit, or the `reason` it had none."""

    id: str
    number: int  # its index in the mission, or the key of the edit that added it
    x: float
    y: float
    visited_by: str | None = None
    at_s: float | None = None
    reason: str | None = None
    added_at_s: float | None = None
    cancelled_at_s: float | None = None
    # Only for a line or a survey, which counts as visited when its last stretch is flown.
    flown: float | None = None  # the share of its length that was flown
    covered: float | None = None  # the covered share of a survey's polygon, less obstacles


@dataclass(frozen=True, slots=True)
class VehicleResult:
    id: str
    energy_j: float
    distance_m: float  # along the track, climbs included
    flight_s: float
    visits: int
    battery_left: float | None = None
    stayed_on_pad: str | None = None  # why it never flew
    lost_at_s: float | None = None
    radio_bytes: int | None = None
    crashed_at_s: float | None = None  # when it crashed or tumbled
    in_air: str | None = None  # why it was, or may have been, still in the air at the end


class GoalVisit(NamedTuple):
    t: float
    vehicle: int
    goal: int


class StretchResult(NamedTuple):
    """A piece of a line or a survey.

    `vehicle` and `t` say who first flew it and when, or are None.
    """

    goal: int
    number: int  # its index in `parts_of(mission)`
    line: tuple[tuple[float, ...], ...]
    vehicle: int | None
    t: float | None


class PhotoTaken(NamedTuple):
    t: float
    vehicle: int
    goal: int
    position: tuple[float, float, float]
    heading: float


class RunEvent(NamedTuple):
    t: float
    vehicle: int | None  # None for an event of no vehicle, such as a radio fault
    kind: str
    text: str
    goals: tuple[int, ...] = ()


class TimedEdit(NamedTuple):
    t: float
    edit: Edit
    heard_s: tuple[float | None, ...] = ()  # when each vehicle learnt of the edit, where known


class HeldAir(NamedTuple):
    """Air that a vehicle was granted on request, or took without consent (`forced`).

    Standing grants are not recorded, since they follow from the mission.
    """

    since_s: float
    until_s: float
    vehicle: int
    forced: bool
    path: tuple[tuple[float, float, float], ...]  # x, y and level


class RouteChange(NamedTuple):
    t: float
    vehicle: int
    route: tuple[int, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    mission: Mission
    source: str  # what flew the mission, such as "built-in simulator"
    measured: bool  # the energy comes from a sensor, not from the model
    interrupted: bool
    duration_s: float  # until the last vehicle landed or parked
    goals: tuple[GoalResult, ...]
    vehicles: tuple[VehicleResult, ...]
    visits: tuple[GoalVisit, ...]
    events: tuple[RunEvent, ...]
    edits: tuple[TimedEdit, ...]
    routes: tuple[RouteChange, ...]
    tracks: list[np.ndarray]  # by vehicle; the columns are tracks.COLUMNS
    # Each vehicle's own estimates, a row for each row of its track; see tracks.BELIEF_COLUMNS.
    beliefs: list[np.ndarray]
    air: tuple[HeldAir, ...] = ()
    stretches: tuple[StretchResult, ...] = ()
    photos: tuple[PhotoTaken, ...] = ()

    @property
    def goals_left(self) -> tuple[GoalResult, ...]:
        """The goals that were neither visited nor cancelled."""
        return tuple(
            goal for goal in self.goals if goal.visited_by is None and goal.cancelled_at_s is None
        )

    @property
    def crashed(self) -> tuple[VehicleResult, ...]:
        return tuple(vehicle for vehicle in self.vehicles if vehicle.crashed_at_s is not None)

    @property
    def complete(self) -> bool:
        """No goal is left, no vehicle tumbled or crashed, and none may be in the air."""
        return not (self.goals_left or self.crashed or any(v.in_air for v in self.vehicles))

    @property
    def energy_j(self) -> float:
        return sum(vehicle.energy_j for vehicle in self.vehicles)

    @property
    def distance_m(self) -> float:
        return sum(vehicle.distance_m for vehicle in self.vehicles)

    @property
    def repeat_visits(self) -> int:
        return len(self.visits) - len({visit.goal for visit in self.visits})

    @property
    def deadline_missed(self) -> bool:
        return self.mission.deadline is not None and self.duration_s > self.mission.deadline

    def __repr__(self) -> str:
        visited = sum(goal.visited_by is not None for goal in self.goals)
        return (
            f"<Run: {visited} of {len(self.goals)} goals in {self.duration_s:.1f} s, "
            f"{self.energy_j:.0f} J {'measured' if self.measured else 'modelled'}>"
        )
