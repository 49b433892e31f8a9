"""What dispatchers send by radio. Vehicles and goals are numbered; a set of goals is a bit mask."""

from dataclasses import dataclass

from uav_router.mission.edit import Edit


@dataclass(slots=True)
class Heartbeat:
    """A vehicle's whole state, broadcast best effort, so that any one copy is enough."""

    mission: int  # Mission.fingerprint()
    sender: int
    boot: int  # grows when the dispatcher restarts
    count: int  # grows with each heartbeat
    round: int  # the last round that the sender finished
    started: bool
    elapsed_s: float  # since the mission started
    standby: str  # why it can take no goals; empty if it can
    armed: bool
    airborne: bool  # in the air, and not landing
    settled: bool  # on the ground, and no goal is left that the team can take
    position: tuple[float, float]
    level: float
    velocity: tuple[float, float]
    home: tuple[float, float]
    wind_known: bool
    wind: tuple[float, float]
    mean_wind: tuple[float, float]
    budget_j: float  # modelled energy that it can spend before it touches its reserve
    route: tuple[int, ...]  # its goals
    due_s: float  # until it expects to have flown them, and to be back
    done: bytes  # goals that anyone has visited
    covered: bytes  # goals on the routes of the peers that it hears
    blocked: bytes  # goals that it cannot reach
    # The goals in `blocked` whose only obstacle is that it cannot be granted the air.
    refused: bytes
    hears: tuple[int, ...]
    edits: tuple[Edit, ...]
    spares: int = 0  # fresh batteries that it could still fly on
    fresh_budget_j: float = 0.0  # what `budget_j` would be on a fresh battery

    @property
    def available(self) -> bool:
        return not self.standby


@dataclass(slots=True)
class Round:
    """One vehicle's contribution to one step of a round, sent to one peer."""

    to: int
    number: int
    step: int
    reply: bool  # answers the peer's message, and is not itself answered
    state: Heartbeat  # the sender, as it entered the round
    values: tuple[int, ...]  # each fits in 64 bits
