"""Handing trajectories to the pilot, and learning whether it took them."""

from dataclasses import dataclass

from uav_router.onboard.messages import ActiveTrajectory, PlannedTrajectory
from uav_router.onboard.planner.trajectory_builder import Stops
from uav_router.planning.performance import Wind
from uav_router.planning.trajectory import Trajectory

SHORTEST_LEAD_S, LONGEST_LEAD_S = 0.1, 3.0
ECHO_WAIT_S = 0.4
MOST_REFUSALS = 8


@dataclass(slots=True)
class Plan:
    """What a trajectory was planned for."""

    stops: Stops
    passes: dict[int, float]  # when it reaches each goal
    wind: Wind
    time_price_w: float


class Handover:
    """The pilot answers each trajectory with the one that it flies. A different id is a refusal."""

    def __init__(self) -> None:
        self.active: ActiveTrajectory | None = None
        self.plan: Plan | None = None  # of the last trajectory sent
        self.lead_s = SHORTEST_LEAD_S  # from planning a change until it takes effect
        self._sent_id, self._sent_at = 0, 0.0
        self._taken_id = self._refusals = 0

    def hear(self, active: ActiveTrajectory) -> None:
        self.active = active
        if active.id > self._taken_id:
            self._taken_id, self._refusals = active.id, 0
            self.lead_s = max(0.97 * self.lead_s, SHORTEST_LEAD_S)

    def send(self, now: float, plan: Plan, trajectory: Trajectory) -> PlannedTrajectory:
        self.plan, self._sent_at = plan, now
        self._sent_id = max(self._sent_id, self._taken_id) + 1
        return PlannedTrajectory(self._sent_id, plan.stops.goals, trajectory.flat())

    def forget(self) -> None:
        """Drops the last plan, which a change of the map has made invalid."""
        self.plan, self._sent_id = None, 0

    def ahead(self, now: float) -> Trajectory:
        """What the pilot has yet to fly."""
        assert self.active
        return Trajectory.from_flat(self.active.pieces).since(now)

    @property
    def flown_plan(self) -> Plan | None:
        """The last plan, if the pilot is flying it."""
        return self.plan if self.active and self.active.id == self._sent_id else None

    @property
    def untaken(self) -> bool:
        """The pilot has not taken the last trajectory, or not yet."""
        return self._sent_id > self._taken_id

    def awaits_answer(self, now: float) -> bool:
        return self.untaken and now < self._sent_at + self.lead_s + ECHO_WAIT_S

    def note_refusal(self, has_goal: bool) -> bool:
        """Counts a refusal, and returns whether the goal should be given up.

        Most refused trajectories reached the pilot too late, so the next is planned further ahead.
        """
        self.lead_s = min(2 * self.lead_s, LONGEST_LEAD_S)
        self._refusals += 1
        hopeless = has_goal and self._refusals >= MOST_REFUSALS
        if hopeless:
            self._refusals = 0
        return hopeless
