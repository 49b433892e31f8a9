"""What all parts of one dispatcher know. Sets of goals are bit masks."""

from dataclasses import dataclass

from uav_router.mission.edit import batteries_asked
from uav_router.mission.model import Mission
from uav_router.onboard.dispatcher.own_vehicle import OwnVehicle
from uav_router.onboard.messages import AWAITS_BATTERY, SHORT_OF_BATTERY
from uav_router.team.goal_set import mask_of, only
from uav_router.team.ledger import Ledger
from uav_router.team.membership import Membership

ROLL_CALL_S = 5.0  # the longest that the first division waits for peers that are not heard


@dataclass(slots=True)
class Workload:
    """This vehicle's share of the goals."""

    route: tuple[int, ...] = ()
    held: int = 0  # the goals on the route
    left: int = 0  # the goals that no vehicle takes
    put_off: int = 0  # the goals in `left` that the team is to fly on fresh batteries
    later: int = 0  # the goals in `put_off` that this vehicle is to fly
    decided: bool = False  # a division has taken place
    round: int = 0  # the last round that this vehicle finished
    settled: bool = False  # it has stopped flying, and the team can take no further goal

    def take(self, route: tuple[int, ...], allowed: int = -1) -> None:
        """Sets the route, leaving out the goals that are not in the mask `allowed`."""
        route = only(route, allowed)
        if route != self.route:
            self.route, self.held = route, mask_of(route)


@dataclass(slots=True)
class MissionClock:
    """Seconds since the mission started."""

    started_at: float | None = None

    @property
    def running(self) -> bool:
        return self.started_at is not None

    def elapsed_s(self, now: float) -> float:
        return 0.0 if self.started_at is None else now - self.started_at

    def catch_up(self, now: float, peers_elapsed_s: float) -> None:
        """A vehicle that joined late, or restarted, takes the time of a peer."""
        if self.running and peers_elapsed_s > self.elapsed_s(now) + 1:
            self.started_at = now - peers_elapsed_s


class Knowledge:
    def __init__(self, mission: Mission, vehicle: int) -> None:
        self.mission, self.vehicle, self.fingerprint = mission, vehicle, mission.fingerprint()
        self.ledger = Ledger(mission)
        self.team = Membership(vehicle, mission)
        self.own = OwnVehicle(mission, vehicle)
        self.clock = MissionClock()
        self.work = Workload()

    @property
    def takeable(self) -> int:
        """The open goals that this vehicle could take now."""
        return self.ledger.open & ~self.own.blocked

    @property
    def spares(self) -> int:
        """How many fresh batteries the vehicle could still fly on, counting one that it awaits."""
        count = self.mission.vehicles[self.vehicle].batteries
        if count == 1 or self.own.standby not in ("", SHORT_OF_BATTERY, AWAITS_BATTERY):
            return 0
        asked = batteries_asked(self.ledger.edits, self.vehicle)
        return max(min(count - 1 - asked + (self.own.standby == AWAITS_BATTERY), count - 1), 0)

    def may_divide(self, now: float) -> bool:
        """The first division waits until every peer is heard, or for `ROLL_CALL_S`."""
        if not self.clock.running:
            return False
        if self.work.decided or self.clock.elapsed_s(now) > ROLL_CALL_S:
            return True
        everyone = len(self.team.partners()) == len(self.mission.vehicles) - 1
        return everyone and self.own.planner is not None
