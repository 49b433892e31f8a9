"""The time slots in which vehicles may use shared air without asking.

Every vehicle derives the same timetable from the mission.
"""

import math

from uav_router.airspace.columns import LONGEST_SHARED_DWELL_S, Columns
from uav_router.airspace.crossing import TURNING_S, Crossings
from uav_router.airspace.volumes import end_of
from uav_router.mission.model import Mission
from uav_router.mission.places import Point
from uav_router.planning.performance import Performance
from uav_router.planning.site_map import site_map_of

VISITORS = -1
BOOKED_AHEAD_S = 30.0  # the furthest ahead that a vehicle asks for timed air
SPARE_S = 3.0  # added to each slot, for the vehicle to notice that it has begun


class Timetable:
    """A repeating cycle, with one slot for each vehicle that takes off and lands in shared air.

    The vehicles that only visit goals there share one more slot. They stay at their own levels, so
    they cannot meet.
    """

    def __init__(self, mission: Mission, columns: Columns) -> None:
        self._shared, self.users = columns.shared, columns.users
        stays: dict[Point | str, float] = {}
        for goal in mission.goals if self.users else ():
            aim = site_map_of(mission).cruise.aim((goal.x, goal.y))
            stay_s = min(goal.dwell, LONGEST_SHARED_DWELL_S) + TURNING_S * (
                goal.heading is not None
            )
            stays[aim] = max(stays.get(aim, 0.0), stay_s)
        needs: dict[int, float] = {}
        self._visits_s: dict[int, float] = {}
        for vehicle in self.users:
            crossings, level = (
                Crossings(mission, Performance(mission, vehicle)),
                mission.height(vehicle),
            )
            ways = {
                place: [(*point, level) for point in passage]
                for (owner, place), passage in columns.passages.items()
                if owner == vehicle
            }
            flights = [
                crossings.visit(way, stays[aim]) for aim, way in ways.items() if aim in stays
            ]
            self._visits_s[vehicle] = max((end_of(flight.air) for flight in flights), default=0.0)
            if vehicle in self._shared:
                way = ways.get(columns.pads[vehicle], [(*columns.pads[vehicle], level)])
                flights += [crossings.take_off(way[::-1]), crossings.landing(way)]
            longest_s = max(end_of(flight.air) for flight in flights)
            needs[self._slot_of(vehicle)] = max(needs.get(self._slot_of(vehicle), 0.0), longest_s)
        self._slots: dict[int, tuple[float, float]] = {}  # start and length
        self.cycle_s = 0.0
        for slot, need_s in sorted(needs.items(), reverse=True):
            # Whole seconds, so that rounding errors cannot give two computers different timetables.
            self._slots[slot] = (self.cycle_s, math.ceil(need_s + SPARE_S + 0.0137))
            self.cycle_s += self._slots[slot][1] + mission.tuning.clock_tolerance

    def slot(self, vehicle: int, after: float) -> tuple[float, float]:
        """The start and the end of the vehicle's first slot that ends after the time `after`."""
        start, length = self._slots[self._slot_of(vehicle)]
        start += self.cycle_s * (math.floor((after - start - length) / self.cycle_s) + 1)
        return start, start + length

    def slots(self, vehicle: int, start: float, end: float) -> list[tuple[float, float]]:
        """The start and the end of each of the vehicle's slots that overlaps `start`..`end`."""
        since, until = self.slot(vehicle, start)
        cycles = range(math.floor((end - since) / self.cycle_s) + 1)
        return [(since + n * self.cycle_s, until + n * self.cycle_s) for n in cycles]

    def longest_wait_s(self, vehicle: int) -> float:
        """The longest that the vehicle may have to wait to land on its pad, with no radio.

        At worst it has just let another vehicle have the air, and so misses its own slot.
        """
        if vehicle not in self._shared:
            return 0.0
        return BOOKED_AHEAD_S + max(length for _, length in self._slots.values()) + self.cycle_s

    def longest_visit_s(self, vehicle: int) -> float:
        """The vehicle's longest visit in shared air, during which it cannot head home."""
        return self._visits_s.get(vehicle, 0.0)

    def _slot_of(self, vehicle: int) -> int:
        return vehicle if vehicle in self._shared else VISITORS
