"""What the four nodes of one vehicle tell each other. Times are on that vehicle's clock."""

from dataclasses import dataclass
from enum import IntEnum

from uav_router.airspace.messages import Air
from uav_router.mission.edit import Edit
from uav_router.planning.way import WayNode

NODE_TIMEOUT_S = 3.0  # a node that says nothing for this long counts as dead
ORDERS = ("start", "pause", "resume", "return", "land")  # that the operator gives a pilot
STARTED = "started"  # the answer to the `start` that begins a flight
SHORT_OF_BATTERY = "has too little battery"
AWAITS_BATTERY = "waits for a fresh battery"
NO_POSITION = "has no valid position"
SILENT_PILOT = "has a silent pilot"
FRESHER = 0.05  # a battery whose share of charge has risen by this much has been changed


class FlightPhase(IntEnum):
    """What a vehicle is doing."""

    WAITING = 0  # for the autopilot, or for the operator's start
    GROUNDED = 1
    TAKEOFF = 2
    CRUISE = 3
    SHARED_AIR = 4  # visiting a goal in air that it holds only for that
    HOLDING = 5  # paused, or a node is silent
    RETURNING = 6
    LANDING = 7
    PARKED = 8  # idle under `finish: stop`
    MANUAL = 9  # a person or a failsafe has the vehicle
    SILENT = 10  # no telemetry


LEVEL_PHASES = (FlightPhase.CRUISE, FlightPhase.RETURNING, FlightPhase.HOLDING, FlightPhase.PARKED)
# The phases in which the pilot accepts trajectories from the planner.
STEERABLE = (FlightPhase.CRUISE, FlightPhase.RETURNING, FlightPhase.PARKED)
NOT_FLYING = (
    FlightPhase.WAITING,
    FlightPhase.GROUNDED,
    FlightPhase.PARKED,
    FlightPhase.MANUAL,
    FlightPhase.SILENT,
)


class Task(IntEnum):
    """What a vehicle should do. Where there are reasons for several, the highest wins."""

    WORK = 0  # fly to its goals
    FINISH = 1  # it has no goals: end as the mission's `finish` says
    HOLD = 2
    RETURN = 3
    LAND = 4  # on clear ground nearby


@dataclass(slots=True)
class FlightState:
    """From the pilot, at 10 Hz."""

    time: float
    phase: FlightPhase
    started: bool
    airborne: bool
    available: bool  # it would fly to goals if it had some
    position: tuple[float, float, float]
    velocity: tuple[float, float, float]
    thrust_axis: tuple[float, float, float]
    supplied_wind: tuple[float, float]  # the wind that the link reports; NaN if it reports none
    home: tuple[float, float]
    power_w: float
    used_j: float
    battery: float  # share left
    measured: bool  # power and battery come from a sensor, not from the model
    clear_of: tuple[int, ...]  # always empty; it remains because the interface is public
    done: bytes  # the goals that this vehicle has visited, as a packed bit mask


@dataclass(slots=True)
class Estimate:
    """From the energy predictor, at 2 Hz."""

    known: bool
    wind: tuple[float, float]
    mean_wind: tuple[float, float]
    too_windy: bool
    drain: float  # how many times faster than modelled the battery empties


NO_ESTIMATE = Estimate(False, (0.0, 0.0), (0.0, 0.0), False, 1.0)


@dataclass(slots=True)
class Assignment:
    """From the goal dispatcher, on change and at 1 Hz."""

    decided: bool  # a division has taken place
    route: tuple[int, ...]
    elapsed_s: float
    edits: tuple[Edit, ...]
    partners: tuple[int, ...]  # the peers with which it has a link both ways
    parked: tuple[float, ...]  # x and y of each peer that was last known to be on the ground
    team_started: bool
    objection: str  # why the team is not ready for a start; empty if it is
    dropped: int  # malformed or foreign messages so far


@dataclass(slots=True)
class PlannerStatus:
    """From the planner, on change and at 1 Hz."""

    task: Task
    standby: str  # why it can take no goals; empty if it can
    budget_j: float
    blocked: bytes  # goals that it cannot reach
    # The goals in `blocked` whose only obstacle is that it cannot be granted the air.
    refused: bytes
    time_price_w: float  # what a second is worth, for choosing speeds
    due_s: float  # until it expects to have flown its route and any way home, without the landing
    predicted_j: float  # used so far, plus what the present plan will take
    fresh_budget_j: float = 0.0  # what `budget_j` would be with a full battery


@dataclass(slots=True)
class PlannedTrajectory:
    """From the planner: a trajectory that it asks the pilot to fly. It always ends at rest."""

    id: int
    goals: tuple[int, ...]  # in the order that it meets them
    pieces: tuple[float, ...]  # planning.trajectory.Trajectory.flat()


@dataclass(slots=True)
class ActiveTrajectory(PlannedTrajectory):
    """From the pilot, on change and at 1 Hz: the trajectory that it flies.

    The id is 0 if the pilot made the trajectory itself.
    """


@dataclass(frozen=True, slots=True)
class PlannedWay:
    """From the planner, where there are no standing grants: a way to hold the air for, and fly.

    It leads from where the vehicle is, through some goals, to a point with clear ground beneath.
    """

    id: int
    zones: int  # how many added zones it was planned round
    nodes: tuple[WayNode, ...]
    shared: int  # how many of the nodes lie on the way that it replaces
    ends_home: bool
    from_pad: tuple[WayNode, ...]  # from above the pad to the first node; empty in flight
    to_pad: tuple[WayNode, ...]  # from the last node to above the pad; empty if it descends there


NO_WAY = PlannedWay(0, 0, (), 0, False, (), ())


@dataclass(frozen=True, slots=True)
class PeerAir:
    vehicle: int
    forced: bool
    left_s: float  # until it lapses
    air: Air


@dataclass(frozen=True, slots=True)
class PilotStatus:
    """From the pilot, on change and at 1 Hz."""

    standby: str  # why it would not fly to goals; empty if it would
    stands_at: tuple[float, float]  # where it takes off
    taken: tuple[PeerAir, ...]  # the air that others hold, or are ahead in the queue for
    way: PlannedWay  # what is left of the way that it holds
    way_left_s: float  # until that air lapses
    asked_id: int  # of the way that it is asking for; 0 if none
    answered_id: int  # of the last way that it accepted or dropped


NO_PILOT_STATUS = PilotStatus("", (0.0, 0.0), (), NO_WAY, 0.0, 0, 0)


@dataclass(slots=True)
class PathQuery:
    """The planner asks the energy predictor what trajectories will cost."""

    id: int
    paths: tuple[PlannedTrajectory, ...]
    extremes: bool  # also in the worst and the best wind


@dataclass(slots=True)
class PathCosts:
    id: int
    present_j: tuple[float, ...]
    worst_j: tuple[float, ...]
    best_j: tuple[float, ...]


@dataclass(slots=True)
class Visit:
    """From the pilot, once the vehicle has reached a goal and stayed for its dwell, or has flown
    one stretch of a line."""

    time: float
    vehicle: int
    goal: int
    goal_id: str
    position: tuple[float, float, float]


@dataclass(slots=True)
class Photo:
    """From the pilot, as it fires the camera's trigger."""

    time: float
    vehicle: int
    goal: int
    goal_id: str
    position: tuple[float, float, float]
    heading: float


@dataclass(slots=True)
class Event:
    """From any node: something that the operator and the report should know.

    The run's record reads these kinds: `unvisited` gives the reason why `goals` are left, `idle`
    the reason why the vehicle stays on its pad, `crash` reports a tumble or a crash, and `forced`
    reports that the vehicle takes air without consent.
    """

    time: float
    vehicle: int
    kind: str
    text: str
    goals: tuple[int, ...] = ()
