"""How many batteries each vehicle would need for a whole mission, by the planner's model."""

from dataclasses import replace

from uav_router.files import limits
from uav_router.mission.model import Mission
from uav_router.mission.work import parts_of
from uav_router.planning.goal_distances import finished
from uav_router.planning.performance import Performance
from uav_router.team.division import View
from uav_router.team.flights.search import FlightSearch
from uav_router.team.messages import Heartbeat


def batteries_needed(
    mission: Mission, states: dict[int, Heartbeat], goals: list[int]
) -> tuple[int, tuple[int, ...]]:
    """The fewest batteries a vehicle with which the team serves as many goals as with any number.

    Also returns the `goals` that no number of batteries serves. `states` has the vehicles on their
    pads.
    """
    search = FlightSearch([Performance(mission, vehicle) for vehicle in states])

    def left_with(count: int) -> tuple[int, ...]:
        spared = {vehicle: replace(state, spares=count - 1) for vehicle, state in states.items()}
        view = View(mission, 0, 0, spared, goals, dict(enumerate(parts_of(mission))), ())
        return finished(search.propose(view)).left

    low, high, hopeless = 1, limits.BATTERIES, left_with(limits.BATTERIES)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if len(left_with(middle)) <= len(hopeless) else (middle + 1, high)
    return low, hopeless
