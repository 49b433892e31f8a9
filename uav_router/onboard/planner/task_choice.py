"""Whether the vehicle should work, hold, go home or land."""

from collections.abc import Sequence

from uav_router.mission.model import Mission
from uav_router.mission.places import Point3
from uav_router.onboard.messages import FRESHER, Estimate, Event, FlightPhase, FlightState, Task
from uav_router.onboard.planner.reach import Reach


class TaskChoice:
    def __init__(self, mission: Mission, vehicle: int) -> None:
        self._vehicle = vehicle
        # `tour` gives out only what a battery allows, so it may send the vehicle out again.
        self._may_fly_again = mission.strategy == "tour"
        self.turned_back = False  # the vehicle has turned back to keep its battery's reserve
        self._turned_back_with = 1.0

    def watch_reserve(
        self,
        now: float,
        flight: FlightState,
        estimate: Estimate,
        reach: Reach,
        has_goals: bool,
        only_way: Sequence[Point3],
    ) -> list[Event]:
        if not flight.airborne:
            self.turned_back &= flight.battery <= self._turned_back_with  # a fresh battery ends it
            self.turned_back &= not self._may_fly_again or flight.phase == FlightPhase.PARKED
        elif not (reach.cut_off or self.turned_back or flight.phase == FlightPhase.LANDING):
            self.turned_back = reach.reserve.must_turn_back(flight, estimate, only_way)
            self._turned_back_with = flight.battery + FRESHER
            if self.turned_back and has_goals:
                text = f"gives its goals back with {flight.battery:.0%} of its battery left"
                return [Event(now, self._vehicle, "battery", text)]
        return []

    def choose(
        self, now: float, flight: FlightState, reach: Reach, decided: bool, has_goals: bool
    ) -> Task:
        """The vehicle's task. `decided` says whether the goals have been divided yet."""
        if flight.airborne and reach.cut_off:
            return Task.HOLD if reach.may_reopen(now) else Task.LAND
        if self.turned_back:
            return Task.FINISH if reach.lands_anywhere else Task.RETURN
        if not decided:
            return Task.HOLD
        return Task.WORK if has_goals else Task.FINISH
